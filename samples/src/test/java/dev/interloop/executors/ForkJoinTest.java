package dev.interloop.executors;

import static dev.interloop.executors.Differential.outcome;
import static dev.interloop.harness.Concurrently.drain;
import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Says;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CountedCompleter;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RecursiveAction;
import java.util.concurrent.RecursiveTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class ForkJoinTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    @TestFactory
    Stream<DynamicTest> agreesWithTheJdk() {
        return Differential.of(Scripts.class);
    }

    @SuppressWarnings("serial")
    static final class Fibonacci extends RecursiveTask<Integer> {
        private final int number;

        Fibonacci(int number) {
            this.number = number;
        }

        @Override
        protected Integer compute() {
            if (number < 2) return number;
            Fibonacci first = new Fibonacci(number - 1);
            first.fork();
            return new Fibonacci(number - 2).compute() + first.join();
        }
    }

    /** Does some work a number of times, by halving. */
    @SuppressWarnings("serial")
    static final class Repeat extends RecursiveAction {
        private final int times;
        private final Runnable work;

        Repeat(int times, Runnable work) {
            this.times = times;
            this.work = work;
        }

        @Override
        protected void compute() {
            if (times == 1) work.run();
            else invokeAll(new Repeat(times / 2, work), new Repeat(times - times / 2, work));
        }
    }

    @SuppressWarnings("serial")
    static final class Countdown extends CountedCompleter<Void> {
        private final int times;
        private final Runnable work;

        Countdown(Countdown parent, int times, Runnable work) {
            super(parent);
            this.times = times;
            this.work = work;
        }

        @Override
        public void compute() {
            for (int i = 1; i < times; i++) {
                addToPendingCount(1);
                new Countdown(this, 1, work).fork();
            }
            work.run();
            tryComplete();
        }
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

        @EventDrivenExplore
        void safe1_recursionOnTheCommonPool() {
            assertEquals(21, new Fibonacci(8).invoke());
        }

        @EventDrivenExplore
        void safe1_recursionOnItsOwnPool() throws Exception {
            ForkJoinPool pool = new ForkJoinPool(4);
            assertEquals(21, pool.invoke(new Fibonacci(8)));
            drain(pool);
        }

        @EventDrivenExplore
        void safe1_recursionOnOneWorker() {
            assertEquals(5, new ForkJoinPool(1).invoke(new Fibonacci(5)));
        }

        @EventDrivenExplore
        void bug_subtasksLoseAnUpdate() {
            new ForkJoinPool(2).invoke(new Repeat(8, () -> count++));
            assertEquals(8, count);
        }

        @EventDrivenExplore
        void safe1_subtasksCountAtomically() {
            new ForkJoinPool(2).invoke(new Repeat(8, this::add));
            assertEquals(8, atomic.get());
        }

        @EventDrivenExplore
        void safe_subtasksTakeALock() {
            new ForkJoinPool(2).invoke(new Repeat(4, this::addLocked));
            assertEquals(4, count);
        }

        @EventDrivenExplore
        void safe1_oneWorkerRunsSubtasksInTurn() {
            new ForkJoinPool(1).invoke(new Repeat(4, () -> count++));
            assertEquals(4, count);
        }

        @EventDrivenExplore
        void bug_aForkedTaskIsNotJoined() {
            new Repeat(1, this::add).fork();
            assertEquals(1, atomic.get());
        }

        @EventDrivenExplore
        void safe1_waitingForQuiescence() {
            for (int i = 0; i < 5; i++) ForkJoinPool.commonPool().execute(new Repeat(2, this::add));
            assertTrue(ForkJoinPool.commonPool().awaitQuiescence(1, HOURS));
            assertEquals(10, atomic.get());
        }

        @EventDrivenExplore
        void bug_completersLoseAnUpdate() {
            new Countdown(null, 3, () -> count++).invoke();
            assertEquals(3, count);
        }

        @EventDrivenExplore
        void safe8_completersCountAtomically() {
            new Countdown(null, 3, this::add).invoke();
            assertEquals(3, atomic.get());
        }

        @EventDrivenExplore
        void bug_workStealingPoolLosesAnUpdate() throws Exception {
            Executors.newWorkStealingPool().invokeAll(Collections.nCopies(3, () -> count++));
            assertEquals(3, count);
        }

        @EventDrivenExplore
        void safe1_workStealingPool() throws Exception {
            ExecutorService pool = Executors.newWorkStealingPool();
            pool.invokeAll(Collections.nCopies(6, Executors.callable(this::add)));
            drain(pool);
            assertEquals(6, atomic.get());
        }

        @EventDrivenExplore
        void deadlock_anUnmanagedWaitTakesTheOnlyWorker() throws Exception {
            ForkJoinPool pool = new ForkJoinPool(1);
            Gate gate = Gate.occupy(pool);
            pool.submit(gate::open).join();
        }

        @EventDrivenExplore
        void deadlock_unmanagedWaitsTakeBothWorkers() {
            ForkJoinPool pool = new ForkJoinPool(2);
            pool.execute(new Gate());
            pool.execute(new Gate());
            pool.submit(this::add).join();
        }

        @EventDrivenExplore
        void safe4_aManagedWaitGetsASpareWorker() throws Exception {
            ForkJoinPool pool = new ForkJoinPool(1);
            CountDownLatch latch = new CountDownLatch(1);
            Future<?> waiter = pool.submit(() -> {
                ForkJoinPool.managedBlock(new ForkJoinPool.ManagedBlocker() {
                    @Override
                    public boolean block() throws InterruptedException {
                        latch.await();
                        return true;
                    }

                    @Override
                    public boolean isReleasable() {
                        return latch.getCount() == 0;
                    }
                });
                return null;
            });
            pool.execute(latch::countDown);
            waiter.get();
        }

        @EventDrivenExplore
        void bug_theJoiningThreadMayRunTheSubtask() {
            ThreadLocal<String> user = new ThreadLocal<>();
            user.set("ann");
            new Repeat(1, user::remove).fork().join();
            assertEquals("ann", user.get());
        }

        @EventDrivenExplore
        void safe3_aSubtaskPutsBackWhatItFinds() {
            ThreadLocal<String> user = new ThreadLocal<>();
            user.set("ann");
            new Repeat(1, () -> user.set(user.get())).fork().join();
            assertEquals("ann", user.get());
        }

        @EventDrivenExplore
        void bug_threadLocalLeaksOnTheCommonPool() {
            CompletableFuture.runAsync(() -> user.set("ann")).join();
            assertNull(CompletableFuture.supplyAsync(user::get).join());
        }

        @EventDrivenExplore
        @Says("boom")
        void bug_anExecutedTaskThrows() {
            ForkJoinPool.commonPool().execute(ThreadPoolTest::explode);
        }
    }

    static final class Scripts {
        private Scripts() {}

        public static Object results() throws Exception {
            ForkJoinPool pool = new ForkJoinPool(2);
            List<Object> seen = List.of(
                    pool.submit(() -> 1).get(),
                    pool.invoke(new Fibonacci(4)),
                    outcome(pool.submit(ThreadPoolTest::explode)::get),
                    outcome(pool.submit(ThreadPoolTest::explode)::join),
                    outcome(() -> pool.submit((ForkJoinTask<?>) null)),
                    pool.invokeAll(List.<Callable<Integer>>of(() -> 1, () -> 2))
                            .get(1)
                            .get(1, HOURS),
                    pool.getParallelism());
            drain(pool);
            return List.of(seen, pool.isShutdown(), pool.isTerminated(), outcome(() -> pool.submit(() -> 1)));
        }

        public static Object subtasksThatThrow() {
            return outcome(() -> new ForkJoinPool(2).invoke(new Repeat(2, ThreadPoolTest::explode)));
        }

        public static Object invokeAny() throws Exception {
            return new ForkJoinPool(2).invokeAny(List.of(Executors.callable(ThreadPoolTest::explode), () -> 2));
        }

        public static Object workerThreads() throws Exception {
            ForkJoinPool pool = new ForkJoinPool(2);
            Callable<Object> look = () -> List.of(
                    Thread.currentThread().getName().replaceAll("\\d+", "N"),
                    Thread.currentThread().isDaemon(),
                    ForkJoinTask.inForkJoinPool(),
                    ForkJoinTask.getPool() == pool);
            FutureTask<Object> common = new FutureTask<>(look);
            ForkJoinPool.commonPool().execute(common);
            return List.of(pool.submit(look).get(), common.get(), ForkJoinTask.inForkJoinPool());
        }

        public static Object commonPoolIgnoresShutdown() throws Exception {
            ForkJoinPool pool = ForkJoinPool.commonPool();
            pool.shutdown();
            return List.of(
                    pool.shutdownNow(),
                    pool.isShutdown(),
                    pool.submit(() -> 1).get(),
                    pool.awaitTermination(1, SECONDS));
        }

        public static Object waitsForAQueuedTask() throws Exception {
            ForkJoinPool pool = new ForkJoinPool(1);
            Gate gate = Gate.occupy(pool);
            ForkJoinTask<Integer> queued = pool.submit(() -> 1);
            List<Object> seen = new ArrayList<>(List.of(
                    outcome(() -> queued.get(1, MILLISECONDS)),
                    pool.isQuiescent(),
                    pool.getActiveThreadCount(),
                    pool.getQueuedSubmissionCount(),
                    pool.getPoolSize()));
            Thread.currentThread().interrupt();
            seen.addAll(List.of(outcome(queued::get), Thread.interrupted()));
            pool.shutdown();
            seen.addAll(List.of(pool.isTerminating(), pool.awaitTermination(1, MILLISECONDS)));
            gate.open();
            Thread.currentThread().interrupt();
            return List.of(seen, queued.join(), Thread.interrupted());
        }

        public static Object shutdownNow() throws Exception {
            ForkJoinPool pool = new ForkJoinPool(1);
            Gate gate = Gate.occupy(pool);
            ForkJoinTask<Integer> queued = pool.submit(() -> 1);
            List<Runnable> returned = pool.shutdownNow();
            drain(pool);
            return List.of(returned, gate.interrupted, queued.isCancelled(), outcome(queued::join));
        }

        public static Object completingByHand() {
            Fibonacci task = new Fibonacci(3);
            task.complete(7);
            List<Object> seen = new ArrayList<>(List.of(task.join(), task.cancel(true)));
            task.reinitialize();
            seen.add(task.fork().join());
            task.reinitialize();
            return List.of(seen, task.cancel(true), outcome(task::get));
        }

        public static Object unforking() {
            return new ForkJoinPool(1)
                    .submit(() -> {
                        ForkJoinTask<Integer> task = new Fibonacci(1).fork();
                        return List.of(task.tryUnfork(), task.tryUnfork(), task.isDone());
                    })
                    .join();
        }

        public static Object submissionsOfOneThreadKeepTheirOrder() throws Exception {
            ForkJoinPool pool = new ForkJoinPool(1);
            StringBuilder order = new StringBuilder();
            for (char each : "abc".toCharArray()) pool.execute(() -> order.append(each));
            drain(pool);
            return order;
        }

        public static Object factoryAndHandler() throws Exception {
            List<String> calls = new ArrayList<>();
            ForkJoinPool.ForkJoinWorkerThreadFactory factory = owner -> new ForkJoinWorkerThread(owner) {
                @Override
                protected void onStart() {
                    calls.add("start");
                }

                @Override
                protected void onTermination(Throwable thrown) {
                    calls.add("end " + thrown);
                }
            };
            ForkJoinPool pool = new ForkJoinPool(1, factory, (thread, thrown) -> calls.add(thrown.getMessage()), false);
            pool.execute(ThreadPoolTest::explode);
            drain(pool);
            return calls;
        }

        public static Object bulkOperations() {
            ConcurrentHashMap<Integer, Integer> map = new ConcurrentHashMap<>(Map.of(1, 10, 2, 20));
            int[] sums = {1, 2, 3};
            Arrays.parallelPrefix(sums, Integer::sum);
            int[] squares = new int[3];
            Arrays.parallelSetAll(squares, i -> i * i);
            return List.of(map.reduceValues(1, Integer::sum), Arrays.toString(sums), Arrays.toString(squares));
        }

        public static Object workersHaveDifferentIndexes() throws Exception {
            ForkJoinPool pool = new ForkJoinPool(2);
            CountDownLatch both = new CountDownLatch(2);
            Callable<Integer> index = () -> {
                both.countDown();
                both.await();
                return ((ForkJoinWorkerThread) Thread.currentThread()).getPoolIndex();
            };
            List<CompletableFuture<String>> indexes = Stream.generate(
                            () -> CompletableFuture.supplyAsync(() -> outcome(index), pool))
                    .limit(2)
                    .toList();
            return indexes.get(0).get().equals(indexes.get(1).get());
        }
    }
}
