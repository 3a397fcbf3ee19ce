package dev.interloop.scenarios;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;

/** Code shared by the scenarios. Plain JDK only. */
final class Util {
    private Util() {}

    static void startAndJoin(Thread... threads) throws InterruptedException {
        for (Thread t : threads) t.start();
        for (Thread t : threads) t.join();
    }

    /** Runs what is queued, then stops. A premature time-out is NOT an AssertionError. */
    static void stop(ExecutorService executor) throws InterruptedException {
        executor.shutdown();
        if (!executor.awaitTermination(1, TimeUnit.HOURS)) {
            throw new IllegalStateException("awaitTermination(1 h) timed out");
        }
    }

    static void check(boolean ok, String message) {
        if (!ok) throw new AssertionError(message);
    }
}
