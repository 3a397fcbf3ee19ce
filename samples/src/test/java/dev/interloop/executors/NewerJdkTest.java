package dev.interloop.executors;

import static dev.interloop.executors.Differential.outcome;
import static dev.interloop.executors.NewerJdk.call;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Says;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAccumulator;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Virtual threads, {@code close}, and the scheduling methods of ForkJoinPool. */
@org.junit.jupiter.api.condition.EnabledForJreRange(minVersion = 25)
class NewerJdkTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    @TestFactory
    Stream<DynamicTest> agreesWithTheJdk() {
        return Differential.of(Scripts.class);
    }

    private static ScheduledExecutorService schedulingPool() {
        return (ScheduledExecutorService) new ForkJoinPool(2);
    }

    static class Fixture {
        final AtomicInteger atomic = new AtomicInteger();
        int count;

        void add() {
            atomic.incrementAndGet();
        }

        synchronized void addLocked() {
            count++;
        }

        private void onTwoVirtualThreads(Runnable work) throws Exception {
            for (Thread thread : List.of(NewerJdk.startVirtual(work), NewerJdk.startVirtual(work))) thread.join();
        }

        @EventDrivenExplore
        void bug_virtualThreadsLoseAnUpdate() throws Exception {
            onTwoVirtualThreads(() -> count++);
            assertEquals(2, count);
        }

        @EventDrivenExplore
        void safe2_virtualThreadsTakeALock() throws Exception {
            onTwoVirtualThreads(this::addLocked);
            assertEquals(2, count);
        }

        @EventDrivenExplore
        void bug_aThreadPerTaskLosesAnUpdate() throws Exception {
            ExecutorService executor = NewerJdk.virtualThreadPerTask();
            for (int i = 0; i < 2; i++) executor.submit(() -> count++);
            call(executor, "close");
            assertEquals(2, count);
        }

        @EventDrivenExplore
        void safe1_closeWaitsForEveryVirtualThread() throws Exception {
            ExecutorService executor = NewerJdk.virtualThreadPerTask();
            for (int i = 0; i < 20; i++) executor.submit(this::add);
            call(executor, "close");
            assertEquals(20, atomic.get());
        }

        @EventDrivenExplore
        @Says("does not support StructuredTaskScope")
        void error_aStructuredTaskScope() throws Exception {
            NewerJdk.call(Class.forName("java.util.concurrent.StructuredTaskScope"), "open");
        }

        @EventDrivenExplore
        void safe1_closeWaitsForAPool() throws Exception {
            for (ExecutorService pool :
                    List.of(Executors.newSingleThreadExecutor(), Executors.newFixedThreadPool(2), new ForkJoinPool())) {
                for (int i = 0; i < 3; i++) pool.execute(this::add);
                call(pool, "close");
            }
            assertEquals(9, atomic.get());
        }

        @EventDrivenExplore
        void deadlock_closeWaitsForATaskThatNeverEnds() throws Exception {
            ExecutorService executor = NewerJdk.virtualThreadPerTask();
            executor.execute(new Gate());
            call(executor, "close");
        }

        @EventDrivenExplore
        void bug_aDelayedTaskOfAForkJoinPoolComesEarly() throws Exception {
            Future<Integer> later = schedulingPool().schedule(atomic::get, 1, SECONDS);
            add();
            assertEquals(1, later.get());
        }

        @EventDrivenExplore
        void safe1_aForkJoinPoolRunsItsDelayedTasksBeforeItTerminates() throws Exception {
            ScheduledExecutorService pool = schedulingPool();
            pool.schedule(this::add, 1, SECONDS);
            call(pool, "close");
            assertEquals(1, atomic.get());
        }
    }

    static final class Scripts {
        private Scripts() {}

        public static Object virtualThread() throws Exception {
            ThreadLocal<String> local = ThreadLocal.withInitial(() -> "fresh");
            FutureTask<Object> look = new FutureTask<>(() -> {
                Thread self = Thread.currentThread();
                Thread.sleep(1);
                return List.of(call(self, "isVirtual"), self.getName(), self.isDaemon(), self.isAlive(), local.get());
            });
            Thread thread = (Thread) call(call(call(Thread.class, "ofVirtual"), "name", "mine"), "unstarted", look);
            String unstarted = thread.getState() + outcome(() -> call(thread, "join", Duration.ZERO));
            thread.start();
            return List.of(
                    unstarted,
                    look.get(),
                    call(thread, "join", Duration.ofHours(1)),
                    thread.getState(),
                    outcome(() -> call(thread, "start")));
        }

        public static Object parkingAndInterrupts() throws Exception {
            AtomicBoolean go = new AtomicBoolean();
            Gate gate = new Gate();
            Thread thread = NewerJdk.startVirtual(() -> {
                LockSupport.parkNanos(1);
                while (!go.get()) LockSupport.park();
                gate.run();
            });
            go.set(true);
            LockSupport.unpark(thread);
            gate.awaitEntry();
            thread.interrupt();
            thread.join();
            return List.of(gate.interrupted, thread.isInterrupted());
        }

        public static Object threadPerTask() throws Exception {
            ExecutorService executor = NewerJdk.virtualThreadPerTask();
            List<Object> seen = List.of(
                    executor.invokeAll(List.<Callable<Integer>>of(() -> 1, () -> 2))
                            .get(1)
                            .get(),
                    outcome(executor.submit(ThreadPoolTest::explode)::get));
            Gate gate = Gate.occupy(executor);
            executor.shutdown();
            List<Object> closing = List.of(
                    executor.isShutdown(),
                    executor.awaitTermination(1, MILLISECONDS),
                    outcome(() -> executor.submit(() -> 1)));
            Thread.currentThread().interrupt();
            call(executor, "close");
            return List.of(seen, closing, gate.interrupted, Thread.interrupted(), executor.isTerminated());
        }

        public static Object invokeAny() throws Exception {
            return NewerJdk.virtualThreadPerTask().invokeAny(List.of(Executors.callable(new Gate()), () -> 2));
        }

        public static Object poolOfVirtualThreads() throws Exception {
            ExecutorService pool =
                    Executors.newFixedThreadPool(2, (ThreadFactory) call(call(Thread.class, "ofVirtual"), "factory"));
            Object virtual =
                    pool.submit(() -> call(Thread.currentThread(), "isVirtual")).get();
            call(pool, "close");
            return virtual;
        }

        public static Object scopedValues() throws Exception {
            Class<?> type = Class.forName("java.lang.ScopedValue");
            Object user = call(type, "newInstance");
            FutureTask<Object> other = new FutureTask<>(() -> call(user, "isBound"));
            FutureTask<Object> own = new FutureTask<>(() -> {
                NewerJdk.startVirtual(other).join();
                return call(user, "get");
            });
            call(call(type, "where", user, "ann"), "run", own);
            return List.of(own.get(), other.get(), call(user, "isBound"));
        }

        public static Object stripedCounters() throws Exception {
            LongAccumulator highest = new LongAccumulator(Math::max, 0);
            Thread thread = NewerJdk.startVirtual(() -> highest.accumulate(1));
            highest.accumulate(2);
            thread.join();
            return highest.get();
        }

        public static Object forkJoinDelays() throws Exception {
            ScheduledExecutorService pool = schedulingPool();
            Future<Integer> never = pool.schedule(() -> 2, 1000, TimeUnit.DAYS);
            Future<?> periodic = pool.scheduleAtFixedRate(() -> {}, 1000, 1, TimeUnit.DAYS);
            List<Object> seen = List.of(pool.schedule(() -> 1, 1, MILLISECONDS).get(), never.cancel(false));
            pool.shutdown();
            // About once in 300 runs, JDK 25 sees that such a pool may end only when it is asked again.
            while (!pool.awaitTermination(100, MILLISECONDS)) Thread.yield();
            return List.of(seen, periodic.isCancelled(), outcome(() -> pool.schedule(() -> 1, 1, SECONDS)));
        }

        public static Object forkJoinPeriodicTask() {
            AtomicInteger runs = new AtomicInteger();
            Runnable work = () -> {
                if (runs.incrementAndGet() == 3) ThreadPoolTest.explode();
            };
            return outcome(schedulingPool().scheduleWithFixedDelay(work, 0, 1, MILLISECONDS)::get) + runs.get();
        }

        public static Object forkJoinTimeOut() throws Exception {
            Object future = call(
                    new ForkJoinPool(2), "submitWithTimeout", Executors.callable(new Gate()), 1L, MILLISECONDS, null);
            return outcome(((Future<?>) future)::get);
        }
    }
}
