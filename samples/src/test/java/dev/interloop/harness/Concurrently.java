package dev.interloop.harness;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;

/** Plain JDK code that most cases need. */
public final class Concurrently {
    /** A thread's code, which may throw. */
    public interface Work {
        void run() throws Exception;
    }

    private Concurrently() {}

    public static Thread start(Work work) {
        Thread thread = new Thread(() -> {
            try {
                work.run();
            } catch (RuntimeException e) {
                throw e;
            } catch (Exception e) {
                throw new IllegalStateException(e);
            }
        });
        thread.start();
        return thread;
    }

    /** Runs each piece of work on a thread of its own, and waits for all. */
    public static void run(Work... works) throws InterruptedException {
        Thread[] threads = new Thread[works.length];
        for (int i = 0; i < works.length; i++) threads[i] = start(works[i]);
        for (Thread thread : threads) thread.join();
    }

    /** Runs what is queued, and waits for the executor to end. */
    public static void drain(ExecutorService executor) throws InterruptedException {
        executor.shutdown();
        if (!executor.awaitTermination(1, TimeUnit.HOURS)) throw new IllegalStateException("still running");
    }
}
