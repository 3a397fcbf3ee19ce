package dev.interloop.executors;

import static dev.interloop.executors.Differential.outcome;
import static dev.interloop.harness.Concurrently.drain;
import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class ThreadPoolDifferentialTest {
    @TestFactory
    Stream<DynamicTest> agreesWithTheJdk() {
        return Differential.of(Scripts.class);
    }

    private static String state(ExecutorService pool) {
        return pool.isShutdown() + " " + pool.isTerminated();
    }

    private static String finish(ExecutorService pool, Object... results) throws InterruptedException {
        drain(pool);
        return Arrays.toString(results) + state(pool);
    }

    static final class Scripts {
        private static final Callable<Integer> FAILS = () -> {
            throw new IOException();
        };

        private Scripts() {}

        public static Object results() throws Exception {
            ExecutorService pool = Executors.newFixedThreadPool(2);
            return finish(
                    pool,
                    pool.submit(() -> 1).get(),
                    pool.submit(() -> {}, "given").get(1, HOURS),
                    outcome(pool.submit(FAILS)::get),
                    outcome(() -> pool.submit((Runnable) null)),
                    outcome(() -> pool.invokeAny(List.of())),
                    outcome(() -> pool.invokeAll(List.of(FAILS)).get(0).get()));
        }

        public static Object invokeAnySkipsFailures() throws Exception {
            ExecutorService pool = Executors.newSingleThreadExecutor();
            return finish(pool, pool.invokeAny(List.of(FAILS, () -> 2)));
        }

        public static Object invokeAllCancelsWhatTimesOut() throws Exception {
            ExecutorService pool = Executors.newCachedThreadPool();
            List<Future<Object>> futures = pool.invokeAll(List.of(Executors.callable(new Gate())), 5, MILLISECONDS);
            return finish(pool, futures.get(0).isCancelled());
        }

        public static Object unusedPoolTerminatesAtOnce() {
            ExecutorService pool = Executors.newFixedThreadPool(2);
            String before = state(pool);
            pool.shutdown();
            return List.of(before, state(pool), outcome(() -> pool.submit(() -> 1)), pool.shutdownNow());
        }

        public static Object shutdownWhileBusy() throws Exception {
            ThreadPoolExecutor pool = (ThreadPoolExecutor) Executors.newFixedThreadPool(1);
            Gate gate = Gate.occupy(pool);
            Future<Integer> queued = pool.submit(() -> 1);
            pool.shutdown();
            List<Object> seen = List.of(
                    state(pool),
                    pool.isTerminating(),
                    pool.awaitTermination(1, MILLISECONDS),
                    outcome(() -> queued.get(1, MILLISECONDS)));
            gate.open();
            return finish(pool, seen, queued.get()) + pool.isTerminating() + gate.interrupted;
        }

        public static Object interruptedWaits() throws Exception {
            ExecutorService pool = Executors.newSingleThreadExecutor();
            Future<Integer> done = pool.submit(() -> 1);
            Gate gate = Gate.occupy(pool);
            Future<Integer> queued = pool.submit(() -> 2);
            Thread.currentThread().interrupt();
            List<Object> seen = new ArrayList<>(
                    List.of(done.get(), pool.awaitTermination(0, SECONDS), outcome(queued::get), Thread.interrupted()));
            Thread.currentThread().interrupt();
            seen.add(outcome(() -> pool.awaitTermination(1, HOURS)));
            gate.open();
            return finish(pool, seen, Thread.interrupted());
        }

        public static Object shutdownNow() throws Exception {
            ExecutorService pool = Executors.newFixedThreadPool(2);
            Gate first = Gate.occupy(pool);
            Gate second = Gate.occupy(pool);
            List<Future<Integer>> queued = List.of(pool.submit(() -> 1), pool.submit(() -> 2));
            boolean returned = pool.shutdownNow().equals(queued);
            return finish(pool, returned, queued.get(0).isDone()) + first.interrupted + second.interrupted;
        }

        public static Object cancelling() throws Exception {
            ExecutorService pool = Executors.newSingleThreadExecutor();
            Gate gate = new Gate();
            Future<?> running = pool.submit(gate);
            Future<?> queued = pool.submit(() -> 1);
            gate.awaitEntry();
            List<Boolean> cancels = List.of(queued.cancel(false), running.cancel(true), running.cancel(true));
            return finish(pool, cancels, outcome(running::get), queued.isCancelled()) + gate.interrupted;
        }

        public static Object growsWhenTheQueueIsFull() throws Exception {
            ThreadPoolExecutor pool = ThreadPoolTest.bounded(1, 2, 1);
            Gate core = Gate.occupy(pool);
            Future<Integer> queued = pool.submit(() -> 1);
            int before = pool.getPoolSize();
            Gate extra = Gate.occupy(pool);
            List<Object> seen = List.of(
                    before,
                    outcome(() -> pool.submit(() -> 2)),
                    pool.getPoolSize(),
                    pool.getActiveCount(),
                    pool.getTaskCount(),
                    pool.getQueue().size(),
                    pool.getQueue().remainingCapacity());
            core.open();
            extra.open();
            return finish(pool, seen, queued.get())
                    + pool.getCompletedTaskCount()
                    + pool.getLargestPoolSize()
                    + pool.getPoolSize();
        }

        public static Object rejectionPolicies() throws Exception {
            ThreadPoolExecutor pool = ThreadPoolTest.bounded(1, 1, 1);
            List<String> ran = new CopyOnWriteArrayList<>();
            Gate gate = Gate.occupy(pool);
            pool.execute(() -> ran.add("oldest"));
            pool.setRejectedExecutionHandler(new ThreadPoolExecutor.DiscardPolicy());
            pool.execute(() -> ran.add("discarded"));
            pool.setRejectedExecutionHandler(new ThreadPoolExecutor.CallerRunsPolicy());
            pool.execute(() -> ran.add("by the caller"));
            pool.setRejectedExecutionHandler(new ThreadPoolExecutor.DiscardOldestPolicy());
            pool.execute(() -> ran.add("newest"));
            gate.open();
            return finish(pool) + ran;
        }

        public static Object handOverOnly() throws Exception {
            ExecutorService pool = new ThreadPoolExecutor(0, 1, 60, SECONDS, new SynchronousQueue<>());
            Gate gate = Gate.occupy(pool);
            String second = outcome(() -> pool.submit(() -> 1));
            gate.open();
            return finish(pool, second);
        }

        public static Object noCoreWorkers() throws Exception {
            ExecutorService pool = new ThreadPoolExecutor(0, 1, 60, SECONDS, new LinkedBlockingDeque<>());
            StringBuilder order = new StringBuilder();
            for (char each : "abc".toCharArray()) pool.execute(() -> order.append(each));
            return finish(pool) + order;
        }

        public static Object removingAndPurging() throws Exception {
            BlockingQueue<Runnable> queue = new LinkedBlockingQueue<>();
            ThreadPoolExecutor pool = new ThreadPoolExecutor(1, 1, 0, SECONDS, queue);
            Gate gate = Gate.occupy(pool);
            Runnable removed = ThreadPoolTest::explode;
            pool.execute(removed);
            pool.submit(() -> 1).cancel(false);
            Future<Integer> kept = pool.submit(() -> 2);
            List<Object> seen = List.of(queue.size(), pool.remove(removed), pool.remove(removed), queue.size());
            pool.purge();
            int purged = queue.size();
            gate.open();
            return finish(pool, seen, purged, kept.get(), queue.isEmpty());
        }

        public static Object lookingThroughTheQueue() throws Exception {
            ThreadPoolExecutor pool = ThreadPoolTest.bounded(1, 1, 2);
            Gate gate = Gate.occupy(pool);
            Future<Integer> queued = pool.submit(() -> 1);
            boolean found = pool.getQueue().peek() == queued;
            gate.open();
            return List.of(found, queued.get());
        }

        public static Object prestarting() throws Exception {
            ThreadPoolExecutor pool = (ThreadPoolExecutor) Executors.newFixedThreadPool(3);
            return finish(
                    pool,
                    pool.prestartCoreThread(),
                    pool.prestartAllCoreThreads(),
                    pool.prestartCoreThread(),
                    pool.getPoolSize(),
                    pool.submit(() -> 1).get());
        }

        public static Object configuringBeforeUse() throws Exception {
            ThreadPoolExecutor pool = (ThreadPoolExecutor) Executors.newFixedThreadPool(1);
            pool.setMaximumPoolSize(2);
            pool.setCorePoolSize(2);
            pool.setThreadFactory(work -> new Thread(work, "mine"));
            Gate gate = Gate.occupy(pool);
            String name = pool.submit(() -> Thread.currentThread().getName()).get();
            gate.open();
            return finish(pool, name);
        }

        public static Object workerThreads() throws Exception {
            ExecutorService pool = Executors.newSingleThreadExecutor();
            Thread worker = pool.submit(Thread::currentThread).get();
            List<Object> seen = List.of(
                    worker.getName().replaceFirst("\\d+", "N"),
                    worker.isDaemon(),
                    worker.getPriority(),
                    worker.getContextClassLoader() == Thread.currentThread().getContextClassLoader(),
                    worker.isAlive());
            pool.shutdown();
            worker.join();
            return List.of(seen, state(pool), worker.getState());
        }

        public static Object callbacks() throws Exception {
            List<String> calls = new ArrayList<>();
            ExecutorService pool = new ThreadPoolExecutor(1, 1, 0, SECONDS, new LinkedBlockingQueue<>()) {
                @Override
                protected void beforeExecute(Thread thread, Runnable task) {
                    calls.add("before " + (thread == Thread.currentThread()));
                }

                @Override
                protected void afterExecute(Runnable task, Throwable thrown) {
                    calls.add("after " + thrown);
                }

                @Override
                protected void terminated() {
                    calls.add("terminated " + isTerminated());
                }
            };
            pool.execute(() -> calls.add("task"));
            pool.submit(FAILS);
            return finish(pool) + calls;
        }

        public static Object aKilledWorkerIsReplaced() throws Exception {
            CompletableFuture<String> caught = new CompletableFuture<>();
            AtomicInteger made = new AtomicInteger();
            ExecutorService pool = Executors.newSingleThreadExecutor(work -> new Thread(
                    () -> {
                        try {
                            work.run();
                        } catch (IllegalStateException e) {
                            caught.complete(Thread.currentThread().getName() + ": " + e.getMessage());
                        }
                    },
                    "worker " + made.incrementAndGet()));
            pool.execute(ThreadPoolTest::explode);
            return finish(
                    pool, pool.submit(() -> Thread.currentThread().getName()).get(), caught.get());
        }

        public static Object aThreadThatOverridesStart() throws Exception {
            AtomicInteger starts = new AtomicInteger();
            ExecutorService pool = Executors.newSingleThreadExecutor(work -> new Thread(work) {
                @Override
                public synchronized void start() {
                    starts.incrementAndGet();
                    super.start();
                }
            });
            return finish(pool, pool.submit(() -> 1).get(), starts.get());
        }

        public static Object aFactoryThatRefuses() {
            ExecutorService pool = Executors.newCachedThreadPool(work -> null);
            return outcome(() -> pool.submit(() -> 1));
        }

        public static Object workersInheritFromTheirFirstPoster() throws Exception {
            InheritableThreadLocal<String> user = new InheritableThreadLocal<>();
            ExecutorService pool = Executors.newSingleThreadExecutor();
            user.set("ann");
            String first = pool.submit(user::get).get();
            user.set("bob");
            String second = pool.submit(user::get).get();
            user.remove();
            return finish(pool, first, second);
        }

        public static Object delayedTasks() throws Exception {
            ScheduledExecutorService pool = Executors.newSingleThreadScheduledExecutor();
            ScheduledFuture<Integer> soon = pool.schedule(() -> 1, 2, MILLISECONDS);
            ScheduledFuture<Integer> never = pool.schedule(() -> 2, 1000, TimeUnit.DAYS);
            return finish(
                    pool,
                    soon.get(),
                    soon.getDelay(MILLISECONDS) <= 0,
                    never.getDelay(TimeUnit.DAYS) >= 999,
                    never.cancel(false),
                    outcome(never::get),
                    outcome(() -> pool.scheduleAtFixedRate(() -> {}, 0, 0, SECONDS)));
        }

        public static Object periodicTaskEndsWhenItThrows() throws Exception {
            ScheduledExecutorService pool = Executors.newScheduledThreadPool(2);
            AtomicInteger runs = new AtomicInteger();
            Runnable work = () -> {
                if (runs.incrementAndGet() == 3) ThreadPoolTest.explode();
            };
            return finish(pool, outcome(pool.scheduleWithFixedDelay(work, 0, 1, MILLISECONDS)::get), runs.get());
        }

        public static Object shutdownPolicies() throws Exception {
            ScheduledThreadPoolExecutor pool = new ScheduledThreadPoolExecutor(1);
            Future<?> delayed = pool.schedule(() -> 1, 1000, TimeUnit.DAYS);
            Future<?> periodic = pool.scheduleAtFixedRate(() -> {}, 1000, 1, TimeUnit.DAYS);
            pool.shutdown();
            List<Object> seen = List.of(delayed.isCancelled(), periodic.isCancelled(), state(pool));
            pool.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
            return finish(pool, seen, delayed.isCancelled());
        }

        public static Object shutdownNowReturnsDelayedTasks() throws Exception {
            ScheduledExecutorService pool = Executors.newScheduledThreadPool(2);
            Future<?> delayed = pool.schedule(() -> 1, 1000, TimeUnit.DAYS);
            return finish(pool, pool.shutdownNow().equals(List.of(delayed)), delayed.isDone());
        }
    }
}
