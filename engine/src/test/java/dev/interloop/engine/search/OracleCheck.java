package dev.interloop.engine.search;

import dev.interloop.agent.trace.Runner;
import dev.interloop.engine.model.Behaviours;
import dev.interloop.engine.model.Generator;
import dev.interloop.engine.model.Generator.Feature;
import dev.interloop.engine.model.Interpreter;
import dev.interloop.engine.model.Oracle;
import dev.interloop.engine.model.Program;
import dev.interloop.engine.model.Shrinker;
import dev.interloop.engine.search.optimal.OptimalSearch;
import dev.interloop.engine.search.paper.DporSearch;
import dev.interloop.engine.search.paper.EmDporSearch;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Compares a search with the oracle on random programs, and shrinks what fails. The tests run a few thousand; for a
 * long run, pass {@link #main} a subject, a first seed and a number of programs.
 */
public final class OracleCheck {
    private static final int MAX_STATES = 10_000;
    private static final int MAX_EXECUTIONS = 20_000;
    private static final int FEW_CLASSES = 200;

    /** With these, what a step touches can change when it is moved, so among many classes one may be run again. */
    private static final Set<String> CHANGING_FOOTPRINTS =
            Set.of("cas", "deref", "probelock", "iacquire", "submit", "timer", "timeout", "fuse");

    public enum Subject {
        OPTIMAL,
        EM_DPOR,
        DPOR;

        public Search withSeed(long seed) {
            return switch (this) {
                case OPTIMAL -> new OptimalSearch(options(seed));
                case EM_DPOR -> new EmDporSearch();
                case DPOR -> new DporSearch();
            };
        }
    }

    private enum Result {
        TOO_LARGE,
        EACH_CLASS_ONCE,
        COVERED_WITH_AN_ORDERED_LOOP,
        COVERED,
        WRONG
    }

    private record Finding(Result result, String fault) {
        static Finding wrong(String fault) {
            return new Finding(Result.WRONG, fault);
        }

        static Finding of(Result result) {
            return new Finding(result, "");
        }
    }

    private final Subject subject;
    private final Map<Result, Integer> tally = new EnumMap<>(Result.class);
    private final List<String> failures = new ArrayList<>();

    public OracleCheck(Subject subject) {
        this.subject = subject;
    }

    public OracleCheck onRandomPrograms(Set<Feature> features, long firstSeed, int programs) {
        for (long seed = firstSeed; seed < firstSeed + programs && failures.size() < 5; seed++) {
            on(Generator.program(seed, features), seed);
        }
        return this;
    }

    public OracleCheck on(Program program, long seed) {
        Result result = check(program, seed).result;
        tally.merge(result, 1, Integer::sum);
        if (result == Result.WRONG) {
            Program small = Shrinker.shrink(program, each -> check(each, seed).result == Result.WRONG);
            failures.add(check(small, seed).fault + " with seed " + seed + " on " + small);
        }
        return this;
    }

    public List<String> failures() {
        return failures;
    }

    public int skipped() {
        return tally.getOrDefault(Result.TOO_LARGE, 0);
    }

    private Finding check(Program program, long seed) {
        Optional<Behaviours> expected = Oracle.enumerate(program, MAX_STATES);
        if (expected.isEmpty()) return Finding.of(Result.TOO_LARGE);
        try {
            Behaviours found = explore(subject.withSeed(seed), program, seed).behaviours();
            if (!found.sameOutcomes(expected.get())) return Finding.wrong("missed an outcome");
            return subject == Subject.OPTIMAL
                    ? checkClasses(program, seed, expected.get())
                    : Finding.of(Result.COVERED);
        } catch (Budget.Spent e) {
            return Finding.of(Result.TOO_LARGE);
        } catch (RuntimeException | AssertionError e) {
            return Finding.wrong(e.toString().lines().findFirst().orElseThrow() + " at " + List.of(e.getStackTrace()));
        }
    }

    /** The rule for locks merges classes, so they are counted without it. */
    private static Finding checkClasses(Program program, long seed, Behaviours expected) {
        OptimalSearch search = new OptimalSearch(options(seed).withLockRule(false));
        Interpreter interpreter = explore(search, program, seed);
        if (!interpreter.behaviours().equals(expected)) return Finding.wrong("missed a class");
        if (search.orderedLoops() > 0) return Finding.of(Result.COVERED_WITH_AN_ORDERED_LOOP);
        int classes = expected.classes().size() + expected.stuck().size();
        if (interpreter.executions() == classes) return Finding.of(Result.EACH_CLASS_ONCE);
        boolean mayRepeat = naming(seed) != Interpreter.Naming.STABLE
                || (classes > FEW_CLASSES
                        && program.instructions().anyMatch(each -> CHANGING_FOOTPRINTS.contains(each.verb())));
        return mayRepeat ? Finding.of(Result.COVERED) : Finding.wrong("ran a class twice");
    }

    private static Interpreter explore(Search search, Program program, long seed) {
        Interpreter interpreter = new Interpreter(program, naming(seed));
        SplittableRandom random = new SplittableRandom(seed);
        Runner wandering = schedule -> {
            schedule.thenSample(random.nextLong());
            return interpreter.run(schedule);
        };
        search.explore(new Budget(seed % 3 == 0 ? wandering : interpreter, MAX_EXECUTIONS), () -> {})
                .ifPresent(reason -> {
                    throw new AssertionError(reason);
                });
        return interpreter;
    }

    /** Scouts would hide a missed class by chancing on it, so most programs go without. */
    private static OptimalSearch.Options options(long seed) {
        return OptimalSearch.Options.withSeed(seed).withScouts(seed % 5 == 0);
    }

    private static Interpreter.Naming naming(long seed) {
        if (seed % 8 > 1) return Interpreter.Naming.STABLE;
        return seed % 8 == 0 ? Interpreter.Naming.BY_APPEARANCE : Interpreter.Naming.COLLIDING;
    }

    public static void main(String[] args) {
        Set<Feature> features = args.length == 3
                ? Feature.ALL
                : Stream.of(args).skip(3).map(Feature::valueOf).collect(Collectors.toSet());
        OracleCheck check = new OracleCheck(Subject.valueOf(args[0]))
                .onRandomPrograms(features, Long.parseLong(args[1]), Integer.parseInt(args[2]));
        check.failures.forEach(System.out::println);
        System.out.println(check.tally);
        if (!check.failures.isEmpty()) System.exit(1);
    }
}
