package dev.interloop.benchmark;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Prints the tables of docs/performance.md. Every figure comes from a JVM of its own, and only one runs at a time. */
public final class Main {
    private interface Part {
        Table measure(List<Jdk> jdks) throws Exception;
    }

    private static final Map<String, Part> PARTS = new LinkedHashMap<>();

    static {
        PARTS.put("throughput", Comparison::throughput);
        PARTS.put("bugs", Comparison::firstBug);
        PARTS.put("complete", Comparison::complete);
        PARTS.put("startup", Costs::startUp);
        PARTS.put("ordinary", Costs::ordinaryTests);
        PARTS.put("million", Costs::millionExecutions);
        PARTS.put("many", Costs::manyTests);
        PARTS.put("hooks", HookBenchmarks::measure);
    }

    private Main() {}

    /** Takes the parts, or {@code all} or {@code none}, and then the JDKs' homes; both with commas between. */
    public static void main(String[] arguments) throws Exception {
        if (arguments[0].equals("none")) return;
        Collection<String> parts = arguments[0].equals("all") ? PARTS.keySet() : List.of(arguments[0].split(","));
        for (String part : parts) {
            if (!PARTS.containsKey(part)) {
                throw new IllegalArgumentException("unknown part \"" + part + "\"; the parts are " + PARTS.keySet());
            }
        }
        if (Run.REPEATS < 1) throw new IllegalArgumentException("repeats must be at least 1");
        List<Jdk> jdks = new ArrayList<>();
        for (String home : arguments[1].split(",")) jdks.add(Jdk.at(Path.of(home)));
        System.out.println(
                "\n" + hardware() + "; JDKs " + jdks.stream().map(Jdk::version).toList());
        for (Jdk jdk : jdks) jdk.warmCache();
        for (String part : parts) {
            long start = System.nanoTime();
            Table table = PARTS.get(part).measure(jdks);
            long seconds = TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - start);
            System.out.println("\n### " + part + " (took " + seconds + " s)\n\n" + table);
        }
    }

    private static String hardware() throws IOException {
        return String.format(
                Locale.ROOT,
                "%s, %d cores, %s, load %.1f at the start",
                Linux.value("/proc/cpuinfo", "model name").orElse(System.getProperty("os.arch")),
                Runtime.getRuntime().availableProcessors(),
                System.getProperty("os.name"),
                ManagementFactory.getOperatingSystemMXBean().getSystemLoadAverage());
    }
}
