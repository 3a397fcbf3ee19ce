package dev.interloop.control;

import static dev.interloop.harness.Concurrently.start;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** A poller that is taken to be idle still behaves as one that goes on polling. */
class PollingTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    static class Fixture {
        volatile boolean stop;
        volatile int value;

        private Thread poller() {
            return start(() -> {
                while (!stop) Thread.sleep(300);
                assertEquals(1, value);
            });
        }

        @EventDrivenExplore
        void bug_aLateInterruptIsSwallowedInsideTheWait() throws Exception {
            BlockingQueue<Integer> queue = new LinkedBlockingQueue<>();
            Thread worker = start(() -> {
                while (!Thread.currentThread().isInterrupted()) {
                    try {
                        queue.poll(300, MILLISECONDS);
                    } catch (InterruptedException swallowed) {
                        // The flag is now clear.
                    }
                }
            });
            worker.join(1_000);
            worker.interrupt();
            worker.join(1_000);
            assertFalse(worker.isAlive());
        }

        @EventDrivenExplore(timersRace = false)
        void safe1_aChangeIsNoticedAtTheNextPoll() throws Exception {
            long start = System.currentTimeMillis();
            Thread poller = poller();
            Thread.sleep(1_000);
            stop = true;
            value = 1;
            poller.join();
            assertEquals(1_200, System.currentTimeMillis() - start);
        }

        @EventDrivenExplore
        void passes_aTurnSeesALockFreeAndThenTaken() throws Exception {
            ReentrantLock lock = new ReentrantLock();
            Thread taker = start(() -> {
                while (lock.isLocked() || !lock.tryLock()) Thread.sleep(10);
                lock.unlock();
            });
            lock.lock();
            lock.unlock();
            taker.join(5_000);
            assertFalse(taker.isAlive());
        }

        @EventDrivenExplore
        void bug_codeAfterTheLoopKnowsThatItHasTurned() {
            start(() -> {
                value = 1;
                stop = true;
            });
            boolean waited = false;
            int seen;
            while (true) {
                seen = value;
                if (stop) break;
                waited = true;
            }
            if (waited) assertEquals(1, seen);
        }
    }
}
