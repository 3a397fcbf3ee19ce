package dev.interloop.executors;

import static dev.interloop.harness.Concurrently.run;
import static dev.interloop.harness.Concurrently.start;
import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Concurrently.Work;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.DelayQueue;
import java.util.concurrent.Delayed;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Delays race and time-outs do not, also where one call has both. Cancelled delays stay queued for a while. */
class DelayedWorkTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    record Item(long due) implements Delayed {
        @Override
        public long getDelay(TimeUnit unit) {
            return unit.convert(due - System.nanoTime(), NANOSECONDS);
        }

        @Override
        public int compareTo(Delayed other) {
            return Long.compare(due, ((Item) other).due);
        }
    }

    static class Fixture {
        final DelayQueue<Item> queue = new DelayQueue<>();
        volatile boolean ready;

        @EventDrivenExplore
        void bug_aPolledDelayComesDueEarly() throws Exception {
            queue.put(new Item(System.nanoTime() + 1_000));
            start(() -> {
                queue.poll(1, HOURS);
                assertTrue(ready);
            });
            ready = true;
        }

        @EventDrivenExplore
        void safe_theTimeOutOfAPollDoesNotExpireEarly() throws Exception {
            run(() -> assertNotNull(queue.poll(1, HOURS)), () -> queue.put(new Item(System.nanoTime())));
        }

        @EventDrivenExplore
        void safe3_aTimeOutAfterAnInterruptedTakeDoesNotRace() throws Exception {
            CountDownLatch latch = new CountDownLatch(1);
            Thread taker = start(() -> {
                try {
                    queue.take();
                } catch (InterruptedException expected) {
                    assertTrue(latch.await(5, SECONDS));
                }
            });
            taker.interrupt();
            latch.countDown();
            taker.join();
        }

        @EventDrivenExplore
        void safe_aConditionsCountDownIgnoresAnEarlyTimer() throws Exception {
            BlockingQueue<Integer> deque = new LinkedBlockingDeque<>();
            start(() -> Thread.sleep(500));
            Work poll = () -> assertNotNull(deque.poll(200, MILLISECONDS));
            run(poll, poll, () -> deque.addAll(List.of(1, 2)));
        }

        @EventDrivenExplore
        void bug_aTaskCancelledAfterTheShutdownHoldsUpTheTermination() throws Exception {
            ScheduledExecutorService pool = Executors.newScheduledThreadPool(1);
            Future<?> task = pool.schedule(() -> {}, 1, HOURS);
            pool.shutdown();
            task.cancel(false);
            assertTrue(pool.awaitTermination(1, SECONDS));
        }

        @EventDrivenExplore(timersRace = false, maxExecutions = 50)
        void passes_aShutdownClearsCancelledTasksOut() {
            ScheduledExecutorService pool = Executors.newScheduledThreadPool(1);
            pool.schedule(() -> {}, 1, HOURS).cancel(false);
            pool.shutdown();
            assertEquals(List.of(), pool.shutdownNow());
        }
    }
}
