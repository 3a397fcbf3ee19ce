package dev.interloop.executors;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;

/** A task that keeps its worker busy until the test opens it. */
final class Gate implements Runnable {
    private final CountDownLatch entered = new CountDownLatch(1);
    private final CountDownLatch opened = new CountDownLatch(1);
    volatile boolean interrupted;

    /** Returns once a worker of the executor is inside. */
    static Gate occupy(Executor executor) throws InterruptedException {
        Gate gate = new Gate();
        executor.execute(gate);
        gate.awaitEntry();
        return gate;
    }

    @Override
    public void run() {
        entered.countDown();
        try {
            opened.await();
        } catch (InterruptedException e) {
            interrupted = true;
        }
    }

    void awaitEntry() throws InterruptedException {
        entered.await();
    }

    void open() {
        opened.countDown();
    }
}
