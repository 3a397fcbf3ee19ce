package dev.interloop.executors;

import static dev.interloop.harness.Concurrently.drain;
import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ScheduledExecutorService;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Executors that outlive a test. Each must start every execution afresh, and still work for ordinary tests. */
class SharedExecutorTest {
    static final class MadeByAnInitialiser {
        static final ExecutorService POOL = Executors.newFixedThreadPool(2);
        static final ExecutorService LOOP = Executors.newSingleThreadExecutor();
        static final ForkJoinPool STEALING = new ForkJoinPool(2);
    }

    static final class UsedBefore {
        static final ExecutorService POOL = Executors.newFixedThreadPool(2);
        static final ScheduledExecutorService SCHEDULER = Executors.newScheduledThreadPool(1);
    }

    static final class StartedByAnInitialiser {
        static final java.util.Timer TIMER = new java.util.Timer(true);
    }

    static final class GivesWorkToAPool {
        static final Future<Integer> ANSWER =
                Executors.newSingleThreadExecutor(SharedExecutorTest::daemon).submit(() -> 1);
    }

    static final class GivesWorkToAForkJoinPool {
        static final ForkJoinPool POOL = new ForkJoinPool(2);
        static final Future<Integer> ANSWER = POOL.submit(() -> 1);
    }

    static final class RunsAParallelStream {
        static final int SUM = IntStream.range(0, 10).parallel().sum();
    }

    static final class SchedulesHousekeeping {
        static final ScheduledExecutorService POOL = Executors.newScheduledThreadPool(1, SharedExecutorTest::daemon);
        static final Future<?> PURGE = POOL.scheduleAtFixedRate(() -> {}, 1, 1, HOURS);
    }

    private static Thread daemon(Runnable work) {
        Thread thread = new Thread(work);
        thread.setDaemon(true);
        return thread;
    }

    @BeforeAll
    static void startRealWorkers() throws Exception {
        UsedBefore.POOL.submit(() -> 1).get();
        UsedBefore.SCHEDULER.schedule(() -> 1, 1, MILLISECONDS).get();
        ForkJoinPool.commonPool().submit(() -> 1).get();
        new CompletableFuture<>().completeOnTimeout(1, 1, MILLISECONDS).get();
    }

    @AfterAll
    static void ordinaryCodeCanStillUseThem() throws Exception {
        for (ExecutorService each : List.of(
                UsedBefore.POOL, UsedBefore.SCHEDULER, MadeByAnInitialiser.LOOP, MadeByAnInitialiser.STEALING)) {
            assertEquals(1, each.submit(() -> 1).get());
            drain(each);
        }
        assertEquals(45, IntStream.range(0, 10).parallel().sum());
    }

    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    static class Fixture {
        static ExecutorService lazy;
        static ExecutorService fromBeforeAll;
        int count;

        @BeforeAll
        static void makePool() {
            fromBeforeAll = Executors.newCachedThreadPool();
        }

        @AfterAll
        static void endPool() throws Exception {
            drain(fromBeforeAll);
        }

        static synchronized ExecutorService lazyPool() {
            if (lazy == null) lazy = Executors.newFixedThreadPool(2);
            return lazy;
        }

        synchronized void addLocked() {
            count++;
        }

        private void twice(ExecutorService pool, Runnable work) throws Exception {
            for (Future<?> each : List.of(pool.submit(work), pool.submit(work))) each.get();
            assertEquals(2, count);
        }

        @EventDrivenExplore
        void bug_poolOfAnInitialiser() throws Exception {
            twice(MadeByAnInitialiser.POOL, () -> count++);
        }

        @EventDrivenExplore
        void safe2_poolOfAnInitialiser() throws Exception {
            twice(MadeByAnInitialiser.POOL, this::addLocked);
        }

        @EventDrivenExplore
        void safe2_aShutdownIsUndone() throws Exception {
            twice(MadeByAnInitialiser.STEALING, this::addLocked);
            drain(MadeByAnInitialiser.STEALING);
            MadeByAnInitialiser.LOOP.execute(() -> {});
            drain(MadeByAnInitialiser.LOOP);
        }

        @EventDrivenExplore(maxExecutions = 200)
        void passes_anInitialiserGivesWorkToAPool() throws Exception {
            assertEquals(1, GivesWorkToAPool.ANSWER.get());
        }

        @EventDrivenExplore(maxExecutions = 200)
        void passes_anInitialiserGivesWorkToAForkJoinPool() throws Exception {
            assertEquals(1, GivesWorkToAForkJoinPool.ANSWER.get());
            twice(GivesWorkToAForkJoinPool.POOL, this::addLocked);
        }

        @EventDrivenExplore
        void safe2_anInitialiserRunsAParallelStream() throws Exception {
            assertEquals(45, RunsAParallelStream.SUM);
            twice(ForkJoinPool.commonPool(), this::addLocked);
        }

        @EventDrivenExplore
        void bug_anInitialiserSchedulesHousekeeping() throws Exception {
            Future<?> work = SchedulesHousekeeping.POOL.submit(() -> count++);
            count++;
            work.get();
            assertEquals(2, count);
        }

        @EventDrivenExplore
        void bug_lazyPool() throws Exception {
            twice(lazyPool(), () -> count++);
        }

        @EventDrivenExplore
        void safe2_lazyPool() throws Exception {
            twice(lazyPool(), this::addLocked);
        }

        @EventDrivenExplore
        void bug_poolFromBeforeAll() throws Exception {
            twice(fromBeforeAll, () -> count++);
        }

        @EventDrivenExplore
        void safe2_poolFromBeforeAll() throws Exception {
            twice(fromBeforeAll, this::addLocked);
        }

        @EventDrivenExplore
        void bug_poolWithRealWorkers() throws Exception {
            twice(UsedBefore.POOL, () -> count++);
        }

        @EventDrivenExplore
        void safe2_poolWithRealWorkers() throws Exception {
            twice(UsedBefore.POOL, this::addLocked);
        }

        @EventDrivenExplore
        void safe2_commonPoolWithRealWorkers() throws Exception {
            twice(ForkJoinPool.commonPool(), this::addLocked);
        }

        @EventDrivenExplore
        void safe_schedulersWithRealWorkers() throws Exception {
            assertEquals(1, UsedBefore.SCHEDULER.schedule(() -> 1, 1, HOURS).get());
            assertEquals(
                    1, new CompletableFuture<>().completeOnTimeout(1, 1, HOURS).get());
        }

        @EventDrivenExplore
        void safe_timerOfAnInitialiser() throws Exception {
            FutureTask<Integer> work = new FutureTask<>(() -> ++count);
            StartedByAnInitialiser.TIMER.schedule(TimerTest.task(work), 10);
            assertEquals(1, work.get());
        }
    }
}
