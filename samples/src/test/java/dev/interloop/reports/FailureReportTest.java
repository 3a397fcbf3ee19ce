package dev.interloop.reports;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import android.os.Handler;
import android.os.Looper;
import dev.interloop.EventDrivenExplore;
import dev.interloop.Strategy;
import dev.interloop.harness.Concurrently;
import dev.interloop.harness.Explored;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mockito.InOrder;
import org.mockito.Mockito;
import org.opentest4j.AssertionFailedError;

class FailureReportTest {
    @TempDir
    static Path folder = Path.of("");

    /** A file, because nothing restores files between executions. */
    private static Path firstFailure() {
        return folder.resolve("first failure");
    }

    private static boolean recordFirst() throws IOException {
        if (Files.exists(firstFailure())) return false;
        Files.createFile(firstFailure());
        return true;
    }

    @AfterEach
    void forgetFirstFailure() throws IOException {
        Files.deleteIfExists(firstFailure());
    }

    private static String says(String method) {
        return Report.of(Fixture.class, method).flowing();
    }

    @Test
    void leadsWithTheTwoHandlersAndShowsWhoPostedEach() {
        assertThat(says("useAfterClose"))
                .containsSubsequence(
                        "`close` ran before `use`; both touch `Connection.open`.",
                        "ui runs `close` posted by main",
                        "> writes Connection.open = false Connection.close(Connection.java:",
                        "ui runs `use` posted by `deliver` on io Connection.deliver(Connection.java:",
                        "which was posted by main",
                        "> reads Connection.open = false",
                        "! throws IllegalStateException");
    }

    @Test
    void blamesNoRaceWhoseOrderDoesNotMatter() {
        assertThat(says("harmlessRaceBeforeTheBug"))
                .contains("read `Fixture.count`, then")
                .doesNotContain(
                        "`Fixture.hits`", "> reads Fixture.hits", "* reads Fixture.hits", "* writes Fixture.hits");
    }

    @Test
    void namesTheStepThatHadNotHappenedYet() {
        assertThat(says("useBeforeInitialisation"))
                .contains("`greet` on main read `Fixture.name` before `initialise` on Thread-0 wrote it");
    }

    @Test
    void blamesWholeCallsOfAThreadSafeCollection() {
        assertThat(says("checkThenAct"))
                .containsPattern("called `ConcurrentLinkedQueue.\\w+`.*called `ConcurrentLinkedQueue.\\w+`")
                .doesNotContain("Node", ".head", ".item");
    }

    @Test
    void showsWhereAThrowableBeganThatAFuturePassedOn() {
        assertThat(says("earlyTimer")).contains("The NullPointerException comes from Fixture.greet(");
    }

    @Test
    void blamesACancellationThatCameTooLate() {
        assertThat(says("lateCancel")).contains("before main called `FutureTask.cancel`");
    }

    @Test
    void namesTheMethodsThatWereCalledOnAMock() {
        assertThat(says("callsOnAMock")).contains("Listener.stopped", "Listener.started");
    }

    @Test
    void showsTheHandlersWhoseOrderAQueueHasChanged() {
        assertThat(says("jumpedQueue"))
                .contains("`Fixture.name`", "posted by test through Handler", "writes Fixture.name = null")
                .containsPattern("`forget` ran before `greet`");
    }

    @Test
    void saysSoIfNoOrderIsToBlame() {
        assertThat(says("failsInAnyOrder"))
                .contains("simply runs until it blocks")
                .doesNotContain("the cause");
    }

    @Test
    void shrinkingKeepsTheFailureThatWasFoundThoughAnotherIsSimpler() {
        Explored explored =
                Explored.run(Fixture.class, "failsInTwoWays").is("failed").says("-Dinterloop.replay=");
        assertThat(explored.result().getThrowable().orElseThrow()).cause().hasMessage("lost");
    }

    @Test
    void theCauseIsTheProgramsOwnThrowable() {
        Throwable failure = Explored.run(Fixture.class, "harmlessRaceBeforeTheBug")
                .result()
                .getThrowable()
                .orElseThrow();
        assertThat(failure.getCause()).isInstanceOfSatisfying(AssertionFailedError.class, cause -> {
            assertThat(cause.getExpected().getValue()).isEqualTo(2);
            assertThat(cause.getActual().getValue()).isEqualTo(1);
        });
    }

    @Test
    void namesTheAttributeBehindAnEarlyTimerOrTimeOut() {
        assertThat(says("earlyTimer"))
                .contains("`timersRace = false`", "scheduled by main")
                .doesNotContain("timeoutsRace");
        assertThat(says("earlyTimeOut"))
                .contains("`timeoutsRace = false`", "times out waiting for")
                .doesNotContain("timersRace");
        assertThat(says("timerThatNeedNotBeEarly")).doesNotContain("early");
    }

    @Test
    void callsNoMethodOfTheProgramsObjects() {
        assertThat(says("touchyValues")).contains("writes Fixture.value = Touchy#", "its message cannot be read");
    }

    @Test
    void fitsOneScreenWhateverTheNamesAndMessages() {
        assertThat(says("longNamesAndMessages")).contains("line\\nbreak\\u001b", "the rest is in this failure's cause");
        assertThat(says("longChainOfPosts")).contains("posts earlier by main");
    }

    @Test
    void aLongScheduleHasAShortToken() {
        Report report = Report.of(Fixture.class, "longSchedule");
        assertThat(report.token()).hasSizeLessThan(70);
        Explored replayed = Explored.run(Fixture.class, "longSchedule", Map.of("interloop.replay", report.token()));
        assertThat(replayed.is("failed").executions()).isOne();
    }

    @Test
    void aFailureThatDoesNotRepeatIsStillAFailure() {
        Explored.run(Fixture.class, "failsOnce")
                .is("failed")
                .says("only once", "no replay token", "outlives an execution");
    }

    static class Fixture {

        int hits;
        int count;

        @Nullable
        String name;

        @Nullable
        Object value;

        void initialise() {
            name = "world";
        }

        void greet() {
            Objects.requireNonNull(name);
        }

        void visit() {
            hits++;
            count++;
        }

        void loseAnUpdate() throws InterruptedException {
            Concurrently.run(() -> count++, () -> count++);
        }

        @EventDrivenExplore
        void useAfterClose() throws Exception {
            Connection.loadAndLeave();
        }

        @EventDrivenExplore
        void harmlessRaceBeforeTheBug() throws Exception {
            Concurrently.run(this::visit, this::visit);
            assertEquals(2, count);
        }

        @EventDrivenExplore
        void useBeforeInitialisation() {
            Concurrently.start(this::initialise);
            greet();
        }

        @EventDrivenExplore
        void checkThenAct() throws Exception {
            Queue<String> queue = new ConcurrentLinkedQueue<>(List.of("only"));
            Concurrently.Work take = () -> {
                if (!queue.isEmpty()) Objects.requireNonNull(queue.poll());
            };
            Concurrently.run(take, take);
        }

        @EventDrivenExplore
        void lateCancel() throws Exception {
            ExecutorService loop = Executors.newSingleThreadExecutor();
            loop.submit(this::visit).cancel(false);
            Concurrently.drain(loop);
            assertEquals(0, count);
        }

        @EventDrivenExplore
        void callsOnAMock() throws Exception {
            Listener listener = Mockito.mock(Listener.class);
            Concurrently.run(listener::started, listener::stopped);
            InOrder order = Mockito.inOrder(listener);
            order.verify(listener).started();
            order.verify(listener).stopped();
        }

        void forget() {
            name = null;
        }

        @EventDrivenExplore
        void jumpedQueue() {
            initialise();
            Handler main = new Handler(Looper.getMainLooper());
            main.post(this::greet);
            main.postAtFrontOfQueue(this::forget);
        }

        @EventDrivenExplore
        void failsInAnyOrder() throws Exception {
            loseAnUpdate();
            assertEquals(3, count);
        }

        /** Once the lost update has been found, the simplest order fails too. */
        @EventDrivenExplore
        void failsInTwoWays() throws Exception {
            loseAnUpdate();
            if (count == 1) {
                recordFirst();
                throw new AssertionError("lost");
            }
            if (Files.exists(firstFailure())) throw new AssertionError("whole");
        }

        @EventDrivenExplore
        void failsOnce() throws IOException {
            if (recordFirst()) throw new AssertionError("only once");
        }

        @EventDrivenExplore
        void earlyTimer() throws Exception {
            ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
            Future<?> greeting = timer.schedule(this::greet, 100, TimeUnit.MILLISECONDS);
            initialise();
            greeting.get();
        }

        @EventDrivenExplore(timeoutsRace = true)
        void earlyTimeOut() throws Exception {
            CountDownLatch done = new CountDownLatch(1);
            Concurrently.start(done::countDown);
            assertTrue(done.await(1, TimeUnit.SECONDS));
        }

        @EventDrivenExplore(strategy = Strategy.RANDOM)
        void timerThatNeedNotBeEarly() throws Exception {
            Thread sleeper = Concurrently.start(() -> Thread.sleep(10));
            loseAnUpdate();
            sleeper.join();
            assertEquals(2, count);
        }

        @EventDrivenExplore
        void touchyValues() throws Exception {
            Object mine = new Touchy();
            Concurrently.run(() -> value = new Touchy(), () -> value = mine);
            if (value != mine) throw new Speechless();
        }

        @EventDrivenExplore
        void longNamesAndMessages() throws Exception {
            Concurrently.run(() -> {
                Thread.currentThread().setName("line\nbreak\u001b" + "x".repeat(500));
                name = "y".repeat(500);
                throw new AssertionError(("z".repeat(700) + "\n").repeat(200));
            });
        }

        void relay(Executor loop, int left) {
            if (left == 0) greet();
            else loop.execute(() -> relay(loop, left - 1));
        }

        @EventDrivenExplore
        void longChainOfPosts() {
            relay(Executors.newSingleThreadExecutor(), 500);
        }

        @EventDrivenExplore
        void longSchedule() throws Exception {
            Semaphore ping = new Semaphore(0);
            Semaphore pong = new Semaphore(0);
            Thread partner = Concurrently.start(() -> {
                for (int round = 0; round < 300; round++) {
                    ping.acquire();
                    pong.release();
                }
                count++;
            });
            for (int round = 0; round < 300; round++) {
                ping.release();
                pong.acquire();
            }
            for (int i = 0; i < 15_000; i++) hits++;
            count++;
            partner.join();
            assertEquals(2, count);
        }
    }

    interface Listener {
        void started();

        void stopped();
    }

    static final class Speechless extends RuntimeException {
        private static final long serialVersionUID = 1;

        @Override
        public String getMessage() {
            throw new UnsupportedOperationException();
        }
    }

    /** Every method that a report might be tempted to call throws. */
    static final class Touchy {
        @Override
        public String toString() {
            throw new UnsupportedOperationException();
        }

        @Override
        public boolean equals(@Nullable Object other) {
            throw new UnsupportedOperationException();
        }

        @Override
        public int hashCode() {
            throw new UnsupportedOperationException();
        }
    }
}
