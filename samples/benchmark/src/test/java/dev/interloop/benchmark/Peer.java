package dev.interloop.benchmark;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.concurrent.TimeUnit;
import org.jetbrains.lincheck.Lincheck;

/** Runs a workload under Lincheck, and counts its executions, since it may stop early without a word. */
final class Peer {
    private static final Workload WORKLOAD = Workload.chosen();

    /** Lincheck undoes a write to a field or an atomic, but leaves alone what happens inside a print stream. */
    private static final PrintStream TALLY = new PrintStream(new OutputStream() {
        @Override
        public void write(int ignored) {
            if (++executions == 2) secondBegan = System.nanoTime();
        }
    });

    private static volatile long executions;
    /** Lincheck rewrites classes during its first execution, so its rate is taken from the second on. */
    private static volatile long secondBegan;

    private Peer() {}

    /** The system properties {@code peer.invocations} and {@code peer.seconds} limit it. */
    static void run() {
        Thread limit = new Thread(Peer::stopInTime);
        limit.setDaemon(true);
        limit.start();
        try {
            Lincheck.runConcurrentTest(Integer.getInteger("peer.invocations", Lincheck.DEFAULT_INVOCATIONS), () -> {
                TALLY.write(0);
                try {
                    WORKLOAD.run();
                } catch (Exception e) {
                    throw new IllegalStateException(e);
                }
            });
        } finally {
            report();
        }
    }

    private static void stopInTime() {
        try {
            TimeUnit.SECONDS.sleep(Long.getLong("peer.seconds"));
            report();
            Child.finish("stopped");
        } catch (InterruptedException | IOException e) {
            e.printStackTrace();
        }
        Runtime.getRuntime().halt(0);
    }

    private static void report() {
        Child.report("executions", executions);
        Child.report(
                "perSecond", executions < 2 ? Double.NaN : (executions - 1) * 1e9 / (System.nanoTime() - secondBegan));
    }
}
