package dev.interloop.sync;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Concurrently.Work;
import dev.interloop.harness.Explored;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.junit.jupiter.api.Test;

/** A thread from before the test cannot be woken by a model. The verdict says so, and is never a pass or a deadlock. */
class RealWaiterTest {
    private static Work wake = () -> {};

    private static void assertNoticed(Work waits, Work wakes, String note) throws Exception {
        Thread outsider = new Thread(() -> {
            try {
                waits.run();
            } catch (Exception expected) {
                // The test has ended.
            }
        });
        outsider.start();
        try {
            while (outsider.getState() != Thread.State.WAITING) Thread.sleep(1);
            wake = wakes;
            Explored.run(Fixture.class, "wakes").is("incomplete").says(note, "Test.java:");
            Explored.run(Fixture.class, "wakesAndAwaitsAnAnswer").is("error").says(note);
        } finally {
            outsider.interrupt();
            outsider.join();
        }
    }

    @Test
    @SuppressWarnings("WaitNotInLoop")
    void onAMonitor() throws Exception {
        Object monitor = new Object();
        Work waits = () -> {
            synchronized (monitor) {
                monitor.wait();
            }
        };
        Work wakes = () -> {
            synchronized (monitor) {
                monitor.notify();
            }
        };
        assertNoticed(waits, wakes, "notified a thread that was started before the test");
    }

    @Test
    void onACondition() throws Exception {
        Lock lock = new ReentrantLock();
        Condition condition = lock.newCondition();
        assertNoticed(
                () -> LockTest.holding(lock, condition::await),
                () -> LockTest.holding(lock, condition::signal),
                "signalled a thread that was started before the test");
    }

    @Test
    void onALatch() throws Exception {
        CountDownLatch latch = new CountDownLatch(1);
        assertNoticed(latch::await, latch::countDown, "released something that another thread waits for");
    }

    static class Fixture {
        @EventDrivenExplore
        void wakes() throws Exception {
            wake.run();
        }

        @EventDrivenExplore
        void wakesAndAwaitsAnAnswer() throws Exception {
            wake.run();
            new CountDownLatch(1).await();
        }
    }
}
