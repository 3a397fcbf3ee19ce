package dev.interloop.benchmark;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Interloop with its default settings beside Lincheck, on the same bodies. */
final class Comparison {
    /** Interloop's default budget. */
    private static final int PEER_SECONDS_FOR_A_RATE = 20;

    private static final int PEER_SECONDS = 8;

    private Comparison() {}

    static Table throughput(List<Jdk> jdks) throws IOException, InterruptedException {
        Table table = new Table(
                "Workload",
                "JDK",
                "Executions",
                "Per second",
                "Lincheck's executions",
                "Lincheck's per second",
                "Ratio",
                "Peak MB",
                "Lincheck's peak MB");
        for (Workload workload : List.of(Workload.COUNTER, Workload.POSTS)) {
            for (Jdk jdk : jdks) {
                Run ours = expect(jdk.run("Explored", workload.option()), "complete", "incomplete");
                Run peer = peer(jdk, workload, PEER_SECONDS_FOR_A_RATE, "-Dpeer.invocations=" + Integer.MAX_VALUE);
                double rate = ours.executions() / ours.searchSeconds();
                double peerRate = peer.number("perSecond");
                table.row(
                        workload,
                        jdk,
                        Table.count(ours.executions()),
                        rate,
                        Table.count(peer.number("executions")) + (failed(peer) ? ", then a false alarm" : ""),
                        peerRate,
                        rate / peerRate,
                        ours.number("peakMegabytes"),
                        peer.number("peakMegabytes"));
            }
        }
        return table;
    }

    static Table firstBug(List<Jdk> jdks) throws IOException, InterruptedException {
        Table table = new Table(
                "Scenario",
                "JDK",
                "Executions",
                "JVM start to report, s",
                "Lincheck's executions",
                "Lincheck, s",
                "Ratio");
        for (Workload workload : Workload.BUGGY) {
            for (Jdk jdk : jdks) {
                List<Run> ourRuns = new ArrayList<>();
                List<Run> peerRuns = new ArrayList<>();
                for (int i = 0; i < Run.REPEATS; i++) {
                    ourRuns.add(expect(jdk.run("Explored", workload.option()), "failed", "deadlock"));
                    // A run that has to be stopped takes as long each time.
                    if (i == 0 || failed(peerRuns.get(0))) peerRuns.add(peer(jdk, workload, PEER_SECONDS));
                }
                Run ours = Run.median(ourRuns);
                Run peer = Run.median(peerRuns);
                // The scenarios throw this when a wait of one hour ends at once, which is not their bug.
                boolean falseAlarm = peer.output().contains("timed out");
                boolean found = failed(peer) && !falseAlarm;
                table.row(
                        workload,
                        jdk,
                        Table.count(ours.executions()),
                        ours.seconds(),
                        Table.count(peer.number("executions")),
                        Table.number(peer.seconds()) + (found ? "" : falseAlarm ? ", a false alarm" : ", not found"),
                        (found ? "" : "under ") + Table.number(ours.seconds() / peer.seconds()));
            }
        }
        return table;
    }

    static Table complete(List<Jdk> jdks) throws IOException, InterruptedException {
        Table table = new Table(
                "Scenario", "JDK", "Executions", "JVM start to `complete`, s", "Lincheck's executions", "Lincheck, s");
        for (Workload workload : Workload.SAFE) {
            for (Jdk jdk : jdks) {
                Run ours = expect(jdk.run("Explored", workload.option()), "complete");
                Run peer = peer(jdk, workload, PEER_SECONDS);
                String ending = failed(peer) ? "a false alarm" : peer.text("result");
                table.row(
                        workload,
                        jdk,
                        Table.count(ours.executions()),
                        ours.seconds(),
                        Table.count(peer.number("executions")),
                        Table.number(peer.seconds()) + ", " + ending);
            }
        }
        return table;
    }

    private static Run peer(Jdk jdk, Workload workload, int seconds, String... more)
            throws IOException, InterruptedException {
        List<String> options = new ArrayList<>(List.of(more));
        options.addAll(List.of(workload.option(), "-Dpeer.seconds=" + seconds));
        return jdk.run("UnderLincheck", options.toArray(String[]::new));
    }

    private static boolean failed(Run run) {
        return run.text("result").equals("failed");
    }

    /** A quick wrong answer must not pass for speed. */
    static Run expect(Run run, String... verdicts) {
        if (!List.of(verdicts).contains(run.verdict())) throw new IllegalStateException("unexpected:\n" + run.output());
        return run;
    }
}
