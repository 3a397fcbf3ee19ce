package dev.interloop.executors;

import static dev.interloop.executors.Differential.outcome;
import static dev.interloop.harness.Concurrently.drain;
import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Concurrently;
import java.util.List;
import java.util.TimerTask;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class TimerTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    @TestFactory
    Stream<DynamicTest> agreesWithTheJdk() {
        return Differential.of(Scripts.class);
    }

    static TimerTask task(Runnable work) {
        return new TimerTask() {
            @Override
            public void run() {
                work.run();
            }
        };
    }

    static class Fixture {
        volatile int count;

        @EventDrivenExplore
        void bug_aTimerFiresBeforeItIsCancelled() {
            java.util.Timer timer = new java.util.Timer();
            timer.schedule(task(() -> count = 1), 1000);
            timer.cancel();
            assertEquals(0, count);
        }

        @EventDrivenExplore
        void safe18_aTaskThatWasCancelledInTimeNeverRuns() throws Exception {
            java.util.Timer timer = new java.util.Timer();
            TimerTask task = task(() -> count = 1);
            timer.schedule(task, 1000);
            boolean inTime = task.cancel();
            Thread.sleep(2000);
            assertFalse(inTime && count == 1);
        }

        @EventDrivenExplore
        void bug_schedulingRacesWithCancel() throws Exception {
            java.util.Timer timer = new java.util.Timer();
            Concurrently.run(() -> timer.schedule(task(() -> {}), 10), timer::cancel);
        }

        @EventDrivenExplore
        void safe4_aPeriodicTimerTask() throws Exception {
            java.util.Timer timer = new java.util.Timer();
            CountDownLatch runs = new CountDownLatch(3);
            timer.schedule(task(runs::countDown), 0, 100);
            runs.await();
            timer.cancel();
        }

        @EventDrivenExplore
        void safe2_aTimeOutInATimerTaskDoesNotExpireEarly() throws Exception {
            CountDownLatch ready = new CountDownLatch(1);
            FutureTask<Boolean> wait = new FutureTask<>(() -> ready.await(1, HOURS));
            new java.util.Timer().schedule(task(wait), 0);
            ready.countDown();
            assertTrue(wait.get());
        }

        @EventDrivenExplore
        void bug_scheduledTasksOfTwoWorkersOverlap() throws Exception {
            ScheduledExecutorService pool = Executors.newScheduledThreadPool(2);
            Future<?> later = pool.schedule(() -> count, 20, MILLISECONDS);
            pool.schedule(() -> count = 1, 10, MILLISECONDS);
            assertEquals(1, later.get());
        }

        @EventDrivenExplore
        void safe3_scheduledTasksOfOneWorkerKeepTheirOrder() throws Exception {
            ScheduledExecutorService pool = Executors.newScheduledThreadPool(1);
            pool.schedule(() -> count = 1, 10, MILLISECONDS);
            assertEquals(1, pool.schedule(() -> count, 20, MILLISECONDS).get());
        }

        @EventDrivenExplore
        void safe24_aFixedRateTaskCatchesUpBeforeALaterOne() throws Exception {
            ScheduledExecutorService pool = Executors.newScheduledThreadPool(1);
            AtomicInteger runs = new AtomicInteger();
            pool.scheduleAtFixedRate(runs::incrementAndGet, 10, 10, MILLISECONDS);
            assertTrue(pool.schedule(runs::get, 25, MILLISECONDS).get() >= 2);
        }

        @EventDrivenExplore
        void safe_aPeriodicTaskIsCancelledAfterASleep() throws Exception {
            ScheduledExecutorService pool = Executors.newScheduledThreadPool(1);
            Future<?> ticking = pool.scheduleAtFixedRate(() -> count = 1, 0, 10, MILLISECONDS);
            Thread.sleep(35);
            assertTrue(ticking.cancel(false));
            drain(pool);
        }
    }

    static final class Scripts {
        private Scripts() {}

        public static Object cancellingEndsTheThread() throws Exception {
            java.util.Timer timer = new java.util.Timer("mine", true);
            FutureTask<Thread> asked = new FutureTask<>(Thread::currentThread);
            TimerTask task = task(asked);
            timer.schedule(task, 1);
            Thread thread = asked.get();
            timer.cancel();
            thread.join();
            return List.of(thread.getName(), thread.isDaemon(), task.cancel(), outcome(() -> {
                timer.schedule(task(asked), 1);
                return "";
            }));
        }
    }
}
