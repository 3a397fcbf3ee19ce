package dev.interloop.control;

import static dev.interloop.harness.Concurrently.run;
import static dev.interloop.harness.Concurrently.start;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Concurrently.Work;
import dev.interloop.harness.Says;
import java.time.InstantSource;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** A thread that never waits keeps neither the clock still nor the execution from ending. */
class BusyWorkerTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class, Map.of("interloop.maxSteps", "40000", "interloop.maxExecutions", "12"));
    }

    static class Fixture {
        final AtomicInteger work = new AtomicInteger();
        volatile boolean stop;
        int plain;

        private Thread worker() {
            return start(() -> {
                while (!stop) work.incrementAndGet();
            });
        }

        private static Work forTenMilliseconds(Runnable job) {
            long end = InstantSource.system().millis() + 10;
            return () -> {
                while (System.currentTimeMillis() < end) job.run();
            };
        }

        @EventDrivenExplore
        @Says("made to pause")
        void incomplete_aTimeOutExpiresBesideABusyWorker() throws Exception {
            Thread worker = worker();
            worker.join(100);
            stop = true;
            worker.join();
        }

        @EventDrivenExplore
        @Says("made to pause")
        void incomplete_aBusyWorkerOutlivesTheTest() {
            worker();
        }

        @EventDrivenExplore
        @Says("made to pause")
        void incomplete_aHandlerThatPostsItselfOutlivesTheTest() {
            keepPosting(Executors.newSingleThreadExecutor());
        }

        private void keepPosting(Executor loop) {
            loop.execute(() -> keepPosting(loop));
        }

        @EventDrivenExplore
        @Says("made to pause")
        void incomplete_workingUntilADeadline() throws Exception {
            Work work = forTenMilliseconds(this.work::incrementAndGet);
            run(work, work);
        }

        @EventDrivenExplore
        @Says("expected")
        void bug_aLostUpdateWhileWorkingUntilADeadline() throws Exception {
            Work work = forTenMilliseconds(() -> {
                plain++;
                this.work.incrementAndGet();
            });
            run(work, work);
            assertEquals(this.work.get(), plain);
        }

        @EventDrivenExplore
        @Says("raise maxSteps")
        void error_aLongJobIsNotTakenForOneThatTimedOut() throws Exception {
            Thread job = start(() -> {
                for (int i = 0; i < 200_000; i++) work.incrementAndGet();
            });
            job.join(5_000);
            assertFalse(job.isAlive());
        }
    }
}
