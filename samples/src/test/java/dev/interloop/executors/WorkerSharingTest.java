package dev.interloop.executors;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotSame;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Concurrently.Work;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Phaser;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** What shows when tasks share a pool's few workers: their threads, their waits and their counts. */
class WorkerSharingTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    static class Fixture {
        volatile boolean done;

        private static ThreadPoolExecutor pool(int size) {
            return new ThreadPoolExecutor(size, size, 0, SECONDS, new LinkedBlockingQueue<>());
        }

        /** Waits on a latch, so that the caller runs none of the work itself. */
        private static void runOn(Executor pool, Work... works) throws InterruptedException {
            CountDownLatch left = new CountDownLatch(works.length);
            for (Work work : works) {
                pool.execute(() -> {
                    try {
                        work.run();
                    } catch (Exception e) {
                        throw new IllegalStateException(e);
                    }
                    left.countDown();
                });
            }
            left.await();
        }

        @EventDrivenExplore
        void bug_aThreadLocalLeaksBelowTheParallelism() throws Exception {
            ForkJoinPool pool = new ForkJoinPool(4);
            ThreadLocal<String> user = new ThreadLocal<>();
            runOn(pool, () -> user.set("someone"));
            runOn(pool, () -> assertNull(user.get()));
        }

        @EventDrivenExplore
        void bug_aLeakedLockIsEnteredByTheWorkersNextTask() throws Exception {
            ReentrantLock lock = new ReentrantLock();
            AtomicInteger entered = new AtomicInteger();
            Work work = () -> {
                if (lock.tryLock()) entered.incrementAndGet();
            };
            runOn(pool(2), work, work, work);
            assertEquals(1, entered.get());
        }

        @EventDrivenExplore
        void bug_beforeExecuteSeesAThreadAgain() throws Exception {
            List<Thread> seen = new ArrayList<>();
            ThreadPoolExecutor pool = new ThreadPoolExecutor(0, 8, 60, SECONDS, new SynchronousQueue<>()) {
                @Override
                protected void beforeExecute(Thread thread, Runnable task) {
                    seen.add(thread);
                }
            };
            runOn(pool, () -> {});
            runOn(pool, () -> {});
            assertNotSame(seen.get(0), seen.get(1));
        }

        @EventDrivenExplore
        void safe4_forkJoinMakesUpForAWorkerThatTakes() throws Exception {
            BlockingQueue<Integer> queue = new LinkedBlockingQueue<>();
            runOn(new ForkJoinPool(1), queue::take, () -> queue.put(1));
        }

        @EventDrivenExplore
        void safe4_forkJoinMakesUpForAHandOver() throws Exception {
            BlockingQueue<Integer> queue = new SynchronousQueue<>();
            runOn(new ForkJoinPool(1), queue::take, () -> queue.put(1));
        }

        @EventDrivenExplore
        void safe_forkJoinMakesUpForABarrier() throws Exception {
            CyclicBarrier barrier = new CyclicBarrier(3);
            runOn(new ForkJoinPool(2), barrier::await, barrier::await, barrier::await);
        }

        @EventDrivenExplore
        void safe_forkJoinMakesUpForAPhaser() throws Exception {
            Work meet = new Phaser(3)::arriveAndAwaitAdvance;
            runOn(new ForkJoinPool(2), meet, meet, meet);
        }

        @EventDrivenExplore
        void bug_aTaskIsNeitherQueuedNorActive() throws Exception {
            ThreadPoolExecutor pool = pool(1);
            runOn(pool, () -> {});
            pool.execute(() -> done = true);
            while (!pool.getQueue().isEmpty() || pool.getActiveCount() > 0) Thread.yield();
            assertTrue(done);
        }

        @EventDrivenExplore
        void bug_theTaskCountMissesATask() {
            ThreadPoolExecutor pool = pool(1);
            pool.execute(() -> done = true);
            while (pool.getTaskCount() != pool.getCompletedTaskCount()) Thread.yield();
            assertTrue(done);
        }
    }
}
