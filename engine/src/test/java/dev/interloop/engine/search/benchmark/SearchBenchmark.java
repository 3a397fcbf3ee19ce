package dev.interloop.engine.search.benchmark;

import dev.interloop.engine.model.Families;
import dev.interloop.engine.model.Program;
import dev.interloop.engine.search.PlantedBug;
import dev.interloop.engine.search.RandomSearch;
import dev.interloop.engine.search.Search;
import dev.interloop.engine.search.optimal.OptimalSearch;
import dev.interloop.engine.search.paper.DporSearch;
import dev.interloop.engine.search.paper.EmDporSearch;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Prints the tables of {@code docs/search.md}. Arguments choose among them; without any, all are printed. */
public final class SearchBenchmark {
    private static final int TABLE_BUDGET = 20_000;
    private static final int SEEDS = 20;
    private static final int SHORT_RUN_REPEATS = 5;

    private SearchBenchmark() {}

    public static void main(String[] args) {
        Map<String, Runnable> tables = new LinkedHashMap<>();
        tables.put("strategies", SearchBenchmark::strategies);
        tables.put("scaling", SearchBenchmark::scaling);
        tables.put("sizes", SearchBenchmark::sizes);
        tables.put("length", SearchBenchmark::length);
        tables.put("bugs", SearchBenchmark::bugs);
        tables.put("memory", SearchBenchmark::memory);
        List<String> chosen = args.length == 0 ? List.copyOf(tables.keySet()) : List.of(args);
        if (!tables.keySet().containsAll(chosen)) {
            throw new IllegalArgumentException("the tables are " + tables.keySet() + ", not " + chosen);
        }
        System.out.printf(
                "Java %s, heap %d MB%n", Runtime.version(), Runtime.getRuntime().maxMemory() >> 20);
        for (Program program : List.of(Families.counter(3, 3), Families.flag(14), Families.writers(8))) {
            Measurement.of(optimal(1), program, Long.MAX_VALUE);
        }
        chosen.forEach(name -> tables.get(name).run());
    }

    private static OptimalSearch optimal(long seed) {
        return new OptimalSearch(OptimalSearch.Options.withSeed(seed));
    }

    private static void strategies() {
        heading("Executions / steps / seconds", "Program", "DPOR", "EM_DPOR", "OPTIMAL");
        Stream<Program> named = Stream.of(
                        "independent-7", "pairs-4", "streams-3x3", "readers-6", "flag-5", "ring-5", "threads-3")
                .map(Program::named);
        Stream<Program> apps = Stream.of(
                Families.app(444, 4, 9, 1),
                Families.app(480, 5, 14, 2),
                Families.app(520, 6, 20, 3),
                Families.app(560, 8, 25, 4),
                Families.app(600, 10, 30, 5));
        Stream.concat(named, apps)
                .forEach(program -> row(
                        program.name(),
                        cell(new DporSearch(), program),
                        cell(new EmDporSearch(), program),
                        cell(optimal(1), program)));
    }

    private static String cell(Search search, Program program) {
        Measurement run = Measurement.of(search, program, TABLE_BUDGET);
        String counts = format("%,d / %,d / %.2f", run.executions(), run.steps(), run.totalNanos() / 1e9);
        return run.complete() ? counts : "stopped at " + counts;
    }

    private static void scaling() {
        heading(
                "One program, stopped early",
                "Program",
                "µs at 4,000",
                "µs at 400,000",
                "Ratio",
                "Collector, µs",
                "MB");
        List<Program> programs = List.of(
                Families.pairs(19),
                Families.flag(19),
                Families.writers(10),
                Families.counter(4, 4),
                Families.readers(20),
                Families.pollers(10),
                Families.racyCounter(4, 3),
                Families.twoLoops(8),
                Families.claims(6, 4),
                Families.neighbours(13));
        for (Program program : programs) {
            OptimalSearch search = optimal(1);
            Measurement large = Measurement.of(search, program, 400_000);
            if (large.complete()) throw new IllegalStateException(program.name() + " has too few classes");
            long megabytes = search.bytes() >> 20;
            compare(program.name(), typical(program, 4_000), large, Long.toString(megabytes));
        }
    }

    /** The first executions of a large search are mostly scouts, which cost more. These searches have few. */
    private static void sizes() {
        heading("Two sizes, each run to its end", "Programs (executions)", "µs", "µs", "Ratio", "Collector, µs");
        compareWhole(Families.writers(7), Families.writers(9));
        compareWhole(Families.counter(4, 2), Families.counter(4, 3));
        compareWhole(Families.flag(12), Families.flag(19));
        compareWhole(Families.pollers(6), Families.pollers(9));
    }

    private static void compareWhole(Program small, Program large) {
        Measurement first = typical(small, Long.MAX_VALUE);
        Measurement second = Measurement.of(optimal(1), large, Long.MAX_VALUE);
        String label =
                format("%s (%,d), %s (%,d)", small.name(), first.executions(), large.name(), second.executions());
        compare(label, first, second);
    }

    private static void length() {
        heading("A trace ten times as long", "Programs (steps)", "µs", "µs", "Ratio", "Collector, µs");
        compareLengths(Families.privateWork(500), Families.privateWork(5_000));
        compareLengths(Families.handOvers(100), Families.handOvers(1_000));
        compareLengths(Families.hops(100), Families.hops(1_000));
    }

    private static void compareLengths(Program brief, Program lengthy) {
        Measurement first = typical(brief, Long.MAX_VALUE);
        Measurement second = typical(lengthy, Long.MAX_VALUE);
        long steps = first.steps() / first.executions();
        long moreSteps = second.steps() / second.executions();
        compare(format("%s (%,d), %s (%,d)", brief.name(), steps, lengthy.name(), moreSteps), first, second);
    }

    /** A short search is noisy, so this is the median of several. */
    private static Measurement typical(Program program, long maxExecutions) {
        return Stream.generate(() -> Measurement.of(optimal(1), program, maxExecutions))
                .limit(SHORT_RUN_REPEATS)
                .sorted(Comparator.comparing(Measurement::ownNanos))
                .toList()
                .get(SHORT_RUN_REPEATS / 2);
    }

    private static void compare(String label, Measurement small, Measurement large, String... more) {
        if (!large.systematic()) throw new IllegalStateException(label + " went on by sampling; raise -Xmx");
        Stream<String> cells = Stream.of(
                label,
                format("%.1f", small.ownMicrosEach()),
                format("%.1f", large.ownMicrosEach()),
                format("%.2f", large.ownMicrosEach() / small.ownMicrosEach()),
                format("%.1f", large.collectorNanos() / 1e3 / large.executions()));
        row(Stream.concat(cells, Stream.of(more)).toArray(String[]::new));
    }

    private static void bugs() {
        heading("Executions to a planted bug, median of " + SEEDS + " seeds", "Program", "RANDOM", "OPTIMAL", "Ratio");
        List<Program> programs = List.of(
                Families.planted(0),
                Families.planted(3),
                Families.planted(6),
                Families.plantedBehindAGate(3),
                Families.plantedInHandlers(0),
                Families.plantedInHandlers(5),
                Families.plantedInHandlers(10));
        for (Program program : programs) {
            double random = PlantedBug.medianExecutions(program, RandomSearch::new, SEEDS);
            double optimal = PlantedBug.medianExecutions(program, SearchBenchmark::optimal, SEEDS);
            row(program.name(), format("%.1f", random), format("%.1f", optimal), format("%.2f", optimal / random));
        }
    }

    private static void memory() {
        heading("A million executions", "Program", "Still systematic", "Bytes held for each", "µs");
        for (Program program : List.of(Families.writers(11), Families.counter(4, 4), Families.flag(21))) {
            OptimalSearch search = optimal(1);
            Measurement run = Measurement.of(search, program, 1_000_000);
            row(
                    program.name(),
                    run.systematic() ? "yes" : "no",
                    format("%,d", search.bytes() / run.executions()),
                    format("%.1f", run.ownMicrosEach()));
        }
    }

    private static void heading(String title, String... columns) {
        System.out.printf("%n%s%n%n", title);
        row(columns);
        System.out.println("|" + " --- |".repeat(columns.length));
    }

    private static void row(String... cells) {
        System.out.println("| " + String.join(" | ", cells) + " |");
    }

    private static String format(String pattern, Object... values) {
        return String.format(Locale.ROOT, pattern, values);
    }
}
