package dev.interloop.executors;

import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Says;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** When a pool's workers are made, become idle and expire. */
class WorkerLifeTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    static class Fixture {
        final ThreadLocal<String> user = new ThreadLocal<>();
        final AtomicInteger made = new AtomicInteger();

        private String userAfterIdling(long minutes) throws Exception {
            ExecutorService pool = new ThreadPoolExecutor(0, 1, 5, MINUTES, new LinkedBlockingQueue<>());
            pool.submit(() -> user.set("ann")).get();
            new CountDownLatch(1).await(minutes, MINUTES);
            return pool.submit(user::get).get();
        }

        @EventDrivenExplore
        void bug_anIdleWorkerExpiresWithItsThreadLocals() throws Exception {
            assertEquals("ann", userAfterIdling(6));
        }

        @EventDrivenExplore
        void safe1_aWorkerStaysForItsKeepAliveTime() throws Exception {
            assertEquals("ann", userAfterIdling(4));
        }

        @EventDrivenExplore
        void safe1_anExpiredWorkerIsNotReused() throws Exception {
            assertNull(userAfterIdling(6));
        }

        @EventDrivenExplore
        void safe1_theCodeAroundAWorkerGoesOnWhenItExpires() throws Exception {
            CountDownLatch ended = new CountDownLatch(1);
            ThreadFactory factory = work -> new Thread(() -> {
                work.run();
                ended.countDown();
            });
            Executors.newCachedThreadPool(factory).execute(() -> {});
            ended.await();
        }

        @EventDrivenExplore
        void bug_aNewWorkerWithoutATaskCountsAsActive() {
            ThreadPoolExecutor pool = ThreadPoolTest.bounded(1, 1, 1);
            pool.prestartCoreThread();
            assertEquals(0, pool.getActiveCount());
        }

        @EventDrivenExplore
        void bug_aCachedPoolMayNotCallItsFactoryAgain() throws Exception {
            ExecutorService pool =
                    Executors.newCachedThreadPool(work -> new Thread(work, "w" + made.incrementAndGet()));
            for (int i = 0; i < 2; i++) pool.submit(() -> 1).get();
            assertEquals(2, made.get());
        }

        @EventDrivenExplore
        @Says("RejectedExecutionException")
        void bug_aWorkerThatIsNoLongerActiveIsNotYetIdle() throws Exception {
            ThreadPoolExecutor pool = new ThreadPoolExecutor(1, 1, 0, SECONDS, new SynchronousQueue<>());
            pool.submit(() -> 1).get();
            while (pool.getActiveCount() > 0) Thread.yield();
            pool.submit(() -> 2).get();
        }
    }
}
