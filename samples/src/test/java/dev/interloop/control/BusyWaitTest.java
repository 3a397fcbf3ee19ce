package dev.interloop.control;

import static dev.interloop.harness.Concurrently.run;
import static dev.interloop.harness.Concurrently.start;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assertions.fail;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Concurrently;
import dev.interloop.harness.Says;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class BusyWaitTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    static class Fixture {
        volatile boolean flag;
        volatile int turn;
        int count;
        int limit = 200;
        final AtomicBoolean lock = new AtomicBoolean();

        @EventDrivenExplore
        void safe2_aSpinOnAFlagEnds() throws Exception {
            run(
                    () -> {
                        while (!flag) Thread.onSpinWait();
                        assertEquals(1, count);
                    },
                    () -> {
                        count = 1;
                        flag = true;
                    });
        }

        @EventDrivenExplore
        void bug_aSpinOnAFlagThatIsSetTooEarly() throws Exception {
            run(
                    () -> {
                        while (!flag) Thread.onSpinWait();
                        assertEquals(1, count);
                    },
                    () -> {
                        flag = true;
                        count = 1;
                    });
        }

        @EventDrivenExplore
        void safe2_aSpinThatCountsItsTurns() throws Exception {
            run(
                    () -> {
                        long spins = 0;
                        while (!flag) spins++;
                        assertTrue(spins >= 0);
                    },
                    () -> flag = true);
        }

        @EventDrivenExplore
        void safe_aSpinThatBacksOff() throws Exception {
            run(
                    () -> {
                        int spins = 0;
                        while (!flag) {
                            if (++spins > 100) Thread.yield();
                            else Thread.onSpinWait();
                        }
                    },
                    () -> flag = true);
        }

        @EventDrivenExplore
        void safe_aSpinThatBacksOffExponentially() throws Exception {
            run(
                    () -> {
                        long pause = 1;
                        while (!flag) {
                            LockSupport.parkNanos(pause);
                            pause = Math.min(2 * pause, 1_000);
                        }
                    },
                    () -> flag = true);
        }

        @EventDrivenExplore
        void safe_aSpinLock() throws Exception {
            Concurrently.Work increment = () -> {
                while (!lock.compareAndSet(false, true)) Thread.yield();
                count++;
                lock.set(false);
            };
            run(increment, increment, increment);
            assertEquals(3, count);
        }

        @EventDrivenExplore
        void safe_takingTurns() throws Exception {
            run(
                    () -> {
                        for (int i = 0; i < 3; i++) {
                            while (turn != 0) Thread.yield();
                            count++;
                            turn = 1;
                        }
                    },
                    () -> {
                        for (int i = 0; i < 3; i++) {
                            while (turn != 1) Thread.yield();
                            count++;
                            turn = 0;
                        }
                    });
            assertEquals(6, count);
        }

        @EventDrivenExplore
        void safe_pollingUnderALock() throws Exception {
            run(
                    () -> {
                        while (read() == 0) Thread.yield();
                    },
                    () -> {
                        synchronized (this) {
                            count = 1;
                        }
                    });
        }

        synchronized int read() {
            return count;
        }

        @EventDrivenExplore
        void safe_pollingWithASleep() throws Exception {
            start(() -> flag = true);
            while (!flag) Thread.sleep(10);
        }

        @EventDrivenExplore
        void safe_pollingThatAllocates() throws Exception {
            List<String> items = new CopyOnWriteArrayList<>();
            start(() -> items.add("a"));
            while (!items.iterator().hasNext()) Thread.onSpinWait();
        }

        @EventDrivenExplore
        void safe_pollingAQueue() throws Exception {
            Queue<String> queue = new ConcurrentLinkedQueue<>();
            start(() -> queue.add("a"));
            String item;
            while ((item = queue.poll()) == null) Thread.onSpinWait();
            assertEquals("a", item);
        }

        @EventDrivenExplore
        void safe_retryingALock() throws Exception {
            ReentrantLock mutex = new ReentrantLock();
            Concurrently.Work increment = () -> {
                while (!mutex.tryLock()) Thread.yield();
                count++;
                mutex.unlock();
            };
            run(increment, increment);
            assertEquals(2, count);
        }

        @EventDrivenExplore
        void safe_waitingForAThreadToBlock() throws Exception {
            CountDownLatch release = new CountDownLatch(1);
            Thread waiter = start(release::await);
            while (waiter.getState() != Thread.State.WAITING) Thread.yield();
            release.countDown();
            waiter.join();
        }

        @EventDrivenExplore
        void safe1_aSpinOnTheClockEnds() {
            long deadline = System.nanoTime() + TimeUnit.HOURS.toNanos(1);
            while (System.nanoTime() < deadline) Thread.onSpinWait();
        }

        @EventDrivenExplore
        void safe_aSpinWithADeadlineWaitsForTheFlag() {
            start(() -> flag = true);
            long deadline = System.currentTimeMillis() + 5_000;
            while (!flag && System.currentTimeMillis() < deadline) Thread.yield();
            assertTrue(flag);
        }

        @EventDrivenExplore(maxExecutions = 300)
        void passes_aSpinWithSideEffectsDoesNotStarveTheWriter() throws Exception {
            run(
                    () -> {
                        while (!flag) count++;
                    },
                    () -> flag = true);
        }

        @EventDrivenExplore
        void livelock_aSpinThatNothingEnds() {
            while (!flag) Thread.onSpinWait();
        }

        @EventDrivenExplore
        void livelock_aSleepingPollThatNothingEnds() throws Exception {
            while (!flag) Thread.sleep(10);
        }

        @EventDrivenExplore
        void livelock_aTimedWaitThatIsRetriedForEver() throws Exception {
            CountDownLatch never = new CountDownLatch(1);
            while (!never.await(1, TimeUnit.SECONDS)) Thread.yield();
        }

        @EventDrivenExplore
        void livelock_twoThreadsSpinOnEachOther() throws Exception {
            run(
                    () -> {
                        while (!flag) Thread.yield();
                        turn = 1;
                    },
                    () -> {
                        while (turn == 0) Thread.yield();
                        flag = true;
                    });
        }

        @EventDrivenExplore
        void livelock_aPulseThatTheSpinnerCanMiss() throws Exception {
            run(
                    () -> {
                        while (!flag) Thread.yield();
                    },
                    () -> {
                        flag = true;
                        flag = false;
                    });
        }

        @EventDrivenExplore
        void safe1_aDaemonThatStillSpinsIsNoFailure() {
            start(() -> {
                while (!flag) Thread.yield();
            });
        }

        @EventDrivenExplore
        void safe201_aFiniteLoopOf200TurnsIsExploredInFull() throws Exception {
            run(
                    () -> {
                        for (int i = 0; i < limit; i++) {
                            if (flag) count++;
                        }
                    },
                    () -> flag = true);
        }

        @EventDrivenExplore
        void bug_aRetryLoopCanRunOutOfAttempts() throws Exception {
            start(() -> flag = true);
            int attempts = 0;
            while (!flag) {
                if (++attempts > 50) fail("gave up");
                Thread.yield();
            }
        }

        @EventDrivenExplore
        void bug_theWriteCanLandLateInAFiniteLoop() throws Exception {
            run(
                    () -> {
                        int i = 0;
                        while (i < limit && !flag) i++;
                        assertNotEquals(150, i);
                    },
                    () -> flag = true);
        }

        @EventDrivenExplore
        void safe1_aStreamOverAStringIsNoBusyWait() {
            assertTrue("a".repeat(1_000).chars().allMatch(Character::isLetter));
        }

        @EventDrivenExplore
        void safe1_aLoopThatAdvancesUnseenDoesNotLetATimeOutExpire() throws Exception {
            CountDownLatch done = new CountDownLatch(1);
            start(() -> {
                advanceUnseen();
                done.countDown();
            });
            assertTrue(done.await(1, TimeUnit.SECONDS));
        }

        @EventDrivenExplore
        void bug_aLoopThatAdvancesUnseenGoesOnAfterTheTest() {
            start(() -> {
                advanceUnseen();
                throw new IllegalStateException("reached");
            });
        }

        /** Polling a reference queue is no step. */
        private void advanceUnseen() {
            ReferenceQueue<Object> queue = new ReferenceQueue<>();
            for (int i = 0; i < 500; i++) new WeakReference<>(this, queue).enqueue();
            while (!flag && queue.poll() != null) Thread.onSpinWait();
        }

        @EventDrivenExplore
        void safe1_aLongFiniteLoopIsNoHang() {
            long sum = 0;
            for (int i = 0; i < 200_000; i++) sum += limit;
            assertEquals(40_000_000, sum);
        }

        @Says({"maxSteps", "BusyWaitTest.java"})
        @EventDrivenExplore(maxSteps = 10_000)
        void error_anEndlessTestEndsAtMaxSteps() {
            while (limit > 0) count++;
        }

        @Says("maxSteps")
        @EventDrivenExplore(maxSteps = 10_000)
        void error_anEndlessLoopWithoutStepsEndsToo() {
            int state = 1;
            while (state != 0) state = state * 5 | 1;
        }

        @EventDrivenExplore
        void safe1_aWorkerThatCatchesEverythingIsUnwound() {
            Semaphore work = new Semaphore(0);
            start(() -> {
                while (true) {
                    try {
                        work.acquire();
                    } catch (Throwable e) {
                        count++;
                    }
                }
            });
        }
    }
}
