package dev.interloop.executors;

import static dev.interloop.harness.Concurrently.drain;
import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Concurrently;
import dev.interloop.harness.Says;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class ThreadPoolTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    static ThreadPoolExecutor bounded(int core, int maximum, int capacity) {
        return new ThreadPoolExecutor(core, maximum, 60, SECONDS, new ArrayBlockingQueue<>(capacity));
    }

    static class Fixture {
        final AtomicInteger atomic = new AtomicInteger();
        final ThreadLocal<String> user = new ThreadLocal<>();
        int count;

        void add() {
            atomic.incrementAndGet();
        }

        synchronized void addLocked() {
            count++;
        }

        private void repeat(ExecutorService pool, int times, Runnable work) throws InterruptedException {
            for (int i = 0; i < times; i++) pool.execute(work);
            drain(pool);
        }

        @EventDrivenExplore
        void bug_fixedPoolLosesAnUpdate() throws Exception {
            repeat(Executors.newFixedThreadPool(2), 6, () -> count++);
            assertEquals(6, count);
        }

        @EventDrivenExplore
        void safe1_manyIndependentTasksOnAFixedPool() throws Exception {
            repeat(Executors.newFixedThreadPool(4), 50, this::add);
            assertEquals(50, atomic.get());
        }

        @EventDrivenExplore
        void safe37_lockedTasksOnAFixedPool() throws Exception {
            repeat(Executors.newFixedThreadPool(2), 4, this::addLocked);
            assertEquals(4, count);
        }

        @EventDrivenExplore
        void safe31_noMoreTasksRunAtOnceThanThereAreWorkers() throws Exception {
            repeat(Executors.newFixedThreadPool(2), 3, () -> {
                assertTrue(atomic.incrementAndGet() <= 2);
                atomic.decrementAndGet();
            });
        }

        @EventDrivenExplore
        void safe4_aPoolHasNoMoreThreadsThanItsSize() throws Exception {
            ExecutorService pool = Executors.newFixedThreadPool(2);
            Set<Thread> threads = new HashSet<>();
            for (int i = 0; i < 3; i++)
                threads.add(pool.submit(Thread::currentThread).get());
            assertEquals(2, threads.size());
        }

        @EventDrivenExplore
        void deadlock_tasksWaitForOneThatIsQueuedBehindThem() throws Exception {
            ExecutorService pool = Executors.newFixedThreadPool(2);
            Callable<Integer> outer = () -> pool.submit(() -> 1).get();
            for (Future<Integer> each : pool.invokeAll(List.of(outer, outer))) each.get();
        }

        @EventDrivenExplore
        void deadlock_idleConsumersTakeEveryWorker() throws Exception {
            ExecutorService pool = Executors.newFixedThreadPool(2);
            pool.execute(new Gate());
            pool.execute(new Gate());
            pool.submit(this::add).get();
        }

        private void leaveUserOnAWorker(ExecutorService pool, boolean cleanUp) throws Exception {
            pool.submit(() -> {
                        user.set("ann");
                        if (cleanUp) user.remove();
                    })
                    .get();
            pool.submit(this::add).get();
            assertNull(pool.submit(user::get).get());
        }

        @EventDrivenExplore
        void bug_threadLocalLeaksInAFixedPool() throws Exception {
            leaveUserOnAWorker(Executors.newFixedThreadPool(2), false);
        }

        @EventDrivenExplore
        void bug_threadLocalLeaksInACachedPool() throws Exception {
            leaveUserOnAWorker(Executors.newCachedThreadPool(), false);
        }

        @EventDrivenExplore
        void safe5_threadLocalIsRemoved() throws Exception {
            leaveUserOnAWorker(Executors.newCachedThreadPool(), true);
        }

        @EventDrivenExplore
        void bug_theYoungerOfTwoFreeWorkersTakesATask() throws Exception {
            ExecutorService pool = Executors.newFixedThreadPool(2);
            pool.submit(this::add).get();
            pool.submit(() -> user.set("ann")).get();
            assertNull(pool.submit(user::get).get());
        }

        @EventDrivenExplore
        void bug_aRenamedWorkerIsReused() throws Exception {
            ExecutorService pool = Executors.newCachedThreadPool();
            pool.submit(() -> Thread.currentThread().setName("ann")).get();
            assertNotEquals(
                    "ann", pool.submit(() -> Thread.currentThread().getName()).get());
        }

        @EventDrivenExplore
        void bug_cachedPoolLosesAnUpdate() throws Exception {
            repeat(Executors.newCachedThreadPool(), 2, () -> count++);
            assertEquals(2, count);
        }

        @EventDrivenExplore
        void safe6_lockedTasksOnACachedPool() throws Exception {
            repeat(Executors.newCachedThreadPool(), 3, this::addLocked);
            assertEquals(3, count);
        }

        @EventDrivenExplore
        void safe1_aFactoryIsCalledOnceForEachWorker() throws Exception {
            ThreadFactory factory = work -> new Thread(work, "worker-" + ++count);
            repeat(Executors.newFixedThreadPool(2, factory), 8, this::add);
            assertEquals(List.of(2, 8), List.of(count, atomic.get()));
        }

        @EventDrivenExplore
        void safe1_invokeAll() throws Exception {
            int sum = 0;
            List<Callable<Integer>> tasks = Collections.nCopies(8, () -> 1);
            for (Future<Integer> each : Executors.newFixedThreadPool(3).invokeAll(tasks, 1, HOURS)) sum += each.get();
            assertEquals(8, sum);
        }

        @EventDrivenExplore
        void bug_invokeAnyMayReturnTheSecond() throws Exception {
            assertEquals(1, Executors.newFixedThreadPool(2).<Integer>invokeAny(List.of(() -> 1, () -> 2)));
        }

        @EventDrivenExplore
        void safe109_invokeAnyReturnsEither() throws Exception {
            assertTrue(Executors.newFixedThreadPool(2).<Integer>invokeAny(List.of(() -> 1, () -> 2)) > 0);
        }

        private List<Integer> inOrderOfCompletion() throws Exception {
            CompletionService<Integer> service = new ExecutorCompletionService<>(Executors.newFixedThreadPool(2));
            service.submit(() -> 1);
            service.submit(() -> 2);
            return List.of(service.take().get(), service.take().get());
        }

        @EventDrivenExplore
        void bug_completionServiceKeepsNoOrder() throws Exception {
            assertEquals(List.of(1, 2), inOrderOfCompletion());
        }

        @EventDrivenExplore
        void safe2_completionServiceLosesNothing() throws Exception {
            assertEquals(Set.of(1, 2), Set.copyOf(inOrderOfCompletion()));
        }

        @EventDrivenExplore
        void safe1_aBoundedQueueThatNeverFills() throws Exception {
            repeat(bounded(2, 4, 100), 10, this::add);
            assertEquals(10, atomic.get());
        }

        @EventDrivenExplore
        @Says("RejectedExecutionException")
        void bug_aBurstOverflowsTheQueue() throws Exception {
            repeat(bounded(1, 1, 1), 3, this::add);
        }

        @EventDrivenExplore
        void safe32_theCallerRunsTheOverflow() throws Exception {
            ThreadPoolExecutor pool = bounded(1, 2, 1);
            pool.setRejectedExecutionHandler(new ThreadPoolExecutor.CallerRunsPolicy());
            repeat(pool, 4, this::add);
            assertEquals(4, atomic.get());
        }

        @EventDrivenExplore
        void bug_theCallerRacesWithTheOnlyWorker() throws Exception {
            ThreadPoolExecutor pool = bounded(1, 1, 1);
            pool.setRejectedExecutionHandler(new ThreadPoolExecutor.CallerRunsPolicy());
            repeat(pool, 3, () -> count++);
            assertEquals(3, count);
        }

        @EventDrivenExplore
        @Says("RejectedExecutionException")
        void bug_aWorkerIsNotYetIdleWhenItsFutureIsDone() throws Exception {
            ExecutorService pool = new ThreadPoolExecutor(1, 1, 0, SECONDS, new SynchronousQueue<>());
            pool.submit(this::add).get();
            pool.submit(this::add).get();
        }

        @EventDrivenExplore
        void bug_aCancelledTaskMayHaveRun() throws Exception {
            ExecutorService pool = Executors.newSingleThreadExecutor();
            boolean cancelled = pool.submit(this::add).cancel(true);
            drain(pool);
            assertEquals(cancelled ? 0 : 1, atomic.get());
        }

        @EventDrivenExplore
        void safe19_aCancelDoesNotInterruptTheNextTask() throws Exception {
            ExecutorService pool = Executors.newSingleThreadExecutor();
            pool.submit(new Gate()).cancel(true);
            assertFalse(pool.submit(Thread::interrupted).get());
        }

        private List<Runnable> stopWithWorkLeft(ExecutorService pool) throws InterruptedException {
            for (int i = 0; i < 4; i++) pool.execute(new FutureTask<>(this::add, i));
            List<Runnable> left = pool.shutdownNow();
            drain(pool);
            return left;
        }

        @EventDrivenExplore
        void bug_shutdownNowDropsWork() throws Exception {
            stopWithWorkLeft(Executors.newFixedThreadPool(2));
            assertEquals(4, atomic.get());
        }

        @EventDrivenExplore
        void safe105_shutdownNowReturnsWhatItDrops() throws Exception {
            int left = stopWithWorkLeft(Executors.newFixedThreadPool(2)).size();
            assertTrue(left <= 2);
            assertEquals(4, left + atomic.get());
        }

        @EventDrivenExplore
        void safe105_shutdownNowDropsOnlyTheEndOfTheQueue() throws Exception {
            ExecutorService pool = Executors.newFixedThreadPool(2);
            List<Future<?>> futures = new ArrayList<>();
            for (int i = 0; i < 4; i++) futures.add(pool.submit(this::add));
            List<Runnable> left = pool.shutdownNow();
            assertEquals(futures.subList(4 - left.size(), 4), left);
        }

        @EventDrivenExplore
        @Says("RejectedExecutionException")
        void bug_aPostRacesWithShutdown() throws Exception {
            ExecutorService pool = Executors.newFixedThreadPool(2);
            Concurrently.run(() -> pool.execute(this::add), pool::shutdown);
        }

        @EventDrivenExplore
        void bug_terminationComesAfterTheLastResult() throws Exception {
            ExecutorService pool = Executors.newSingleThreadExecutor();
            pool.submit(this::add).get();
            pool.shutdown();
            assertTrue(pool.isTerminated());
        }

        @EventDrivenExplore
        void safe2_spinningUntilTermination() throws Exception {
            ExecutorService pool = Executors.newFixedThreadPool(4);
            for (int i = 0; i < 10; i++) pool.execute(this::add);
            pool.shutdown();
            while (!pool.isTerminated()) Thread.yield();
            assertEquals(10, atomic.get());
        }

        private ExecutorService countingAfterwards() {
            return new ThreadPoolExecutor(2, 2, 0, SECONDS, new LinkedBlockingQueue<>()) {
                @Override
                protected void afterExecute(Runnable task, Throwable thrown) {
                    add();
                }
            };
        }

        @EventDrivenExplore
        void bug_afterExecuteComesAfterTheResult() throws Exception {
            countingAfterwards().submit(() -> 1).get();
            assertEquals(1, atomic.get());
        }

        @EventDrivenExplore
        void safe1_afterExecuteComesBeforeTermination() throws Exception {
            repeat(countingAfterwards(), 3, () -> {});
            assertEquals(3, atomic.get());
        }

        @EventDrivenExplore
        void bug_theCountOfCompletedTasksLags() throws Exception {
            ThreadPoolExecutor pool = bounded(2, 2, 10);
            pool.submit(this::add).get();
            assertEquals(1, pool.getCompletedTaskCount());
        }

        @EventDrivenExplore
        @Says("boom")
        void bug_anExecutedTaskThrows() {
            Executors.newSingleThreadExecutor(Thread::new).execute(ThreadPoolTest::explode);
        }

        @EventDrivenExplore
        void bug_aDyingWorkersHandlerMayComeAfterTermination() throws Exception {
            ExecutorService pool = Executors.newSingleThreadExecutor(work -> {
                Thread thread = new Thread(work);
                thread.setUncaughtExceptionHandler((dead, thrown) -> add());
                return thread;
            });
            repeat(pool, 1, ThreadPoolTest::explode);
            assertEquals(1, atomic.get());
        }

        @EventDrivenExplore
        void bug_aPriorityQueueRunsAsRealCode() throws Exception {
            Comparator<Runnable> anyOrder = (first, second) -> 0;
            ExecutorService pool = new ThreadPoolExecutor(2, 2, 0, SECONDS, new PriorityBlockingQueue<>(4, anyOrder));
            repeat(pool, 2, () -> count++);
            assertEquals(2, count);
        }
    }

    static void explode() {
        throw new IllegalStateException("boom");
    }
}
