package dev.interloop.benchmark;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/** What Interloop costs a JVM: time at its start, time in other tests, and memory. */
final class Costs {
    private Costs() {}

    static Table startUp(List<Jdk> jdks) throws IOException, InterruptedException {
        Table table = new Table("JDK", "As a plain test, s", "Explored, s", "Added, s", "Added without the cache, s");
        String workload = Workload.INDEPENDENT_POSTS.option();
        for (Jdk jdk : jdks) {
            double plain = jdk.median("Plain", workload).seconds();
            double warm = Comparison.expect(jdk.median("Explored", workload), "complete")
                    .seconds();
            double cold =
                    jdk.median("Explored", workload, "-Dinterloop.cache=off").seconds();
            table.row(jdk, plain, warm, warm - plain, cold - plain);
        }
        return table;
    }

    /** Each figure is a time divided by that of the same pass in a JVM that never explores. */
    static Table ordinaryTests(List<Jdk> jdks) throws IOException, InterruptedException {
        List<String> headings = new ArrayList<>(List.of("JDK", "Pass", "Whole pass, s", "Ratio"));
        for (OrdinaryCode kind : OrdinaryCode.values())
            headings.add("Settled: " + kind.name().toLowerCase(Locale.ROOT));
        Table table = new Table(headings.toArray(String[]::new));
        for (Jdk jdk : jdks) {
            Run without = jdk.run("Ordinary");
            Run with = Comparison.expect(jdk.run("Ordinary", Workload.SAFE_COUNTER.option()), "complete");
            for (String when : List.of("before", "after")) {
                List<Object> cells = new ArrayList<>(
                        List.of(jdk, when, with.number(when), with.number(when) / without.number(when)));
                for (OrdinaryCode kind : OrdinaryCode.values()) {
                    cells.add(with.number(when + kind) / without.number(when + kind));
                }
                table.row(cells.toArray());
            }
        }
        return table;
    }

    /** On the newest JDK alone: the memory is the search's, and the same on each. */
    static Table millionExecutions(List<Jdk> jdks) throws IOException, InterruptedException {
        Table table = new Table("Workload", "JDK", "Heap limit", "Executions", "Seconds", "Peak MB of the process");
        Jdk jdk = Collections.max(jdks, Comparator.comparingInt(Jdk::feature));
        Workload workload = Workload.LARGE_COUNTER;
        Run run = jdk.run(
                "Explored",
                workload.option(),
                "-Xmx1g",
                "-Dinterloop.maxExecutions=1000000",
                "-Dinterloop.maxSeconds=600");
        Comparison.expect(run, "incomplete");
        // Sampling needs no memory, and would prove nothing.
        if (run.output().contains("sampling")) throw new IllegalStateException("out of memory:\n" + run.output());
        table.row(
                workload, jdk, "1 GB", Table.count(run.executions()), run.searchSeconds(), run.number("peakMegabytes"));
        return table;
    }

    static Table manyTests(List<Jdk> jdks) throws IOException, InterruptedException {
        Table table = new Table(
                "JDK", "Tests", "Each, with JUnit, ms", "Threads before", "After", "Heap before, MB", "After");
        for (Jdk jdk : jdks) {
            Run run = jdk.run("Many", Workload.INDEPENDENT_POSTS.option());
            table.row(
                    jdk,
                    Subjects.Many.TESTS,
                    run.number("millisEach"),
                    run.text("beforeThreads"),
                    run.text("afterThreads"),
                    run.number("beforeMegabytes"),
                    run.number("afterMegabytes"));
        }
        return table;
    }
}
