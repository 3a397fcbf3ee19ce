package dev.interloop.junit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTimeout;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import dev.interloop.EventDrivenExplore;
import dev.interloop.Strategy;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Launched;
import dev.interloop.harness.Race;
import dev.interloop.harness.Says;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code @Timeout} counts the real time of the whole exploration, and the assertions count virtual time. */
class TimeoutTest {
    static class Fixture {
        @EventDrivenExplore
        @Timeout(120)
        void safe1_virtualTimeDoesNotCount() throws Exception {
            Thread.sleep(3_600_000);
        }

        @EventDrivenExplore
        @Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
        void bug_inASeparateThread() throws Exception {
            Race.lostUpdate();
        }

        @EventDrivenExplore
        @Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
        void safe2_preemptively() {
            assertTimeoutPreemptively(Duration.ofMillis(1), Race::benign);
        }

        @EventDrivenExplore
        @Says("an update was lost")
        void bug_insideAPreemptiveTimeout() {
            assertTimeoutPreemptively(Duration.ofSeconds(1), Race::lostUpdate);
        }

        @EventDrivenExplore
        @Says("timed out after 3600000 ms")
        void bug_blockedPastAPreemptiveTimeout() {
            assertTimeoutPreemptively(Duration.ofHours(1), () -> new CountDownLatch(1).await());
        }

        @EventDrivenExplore
        @Says("exceeded timeout of 1000 ms by 1000 ms")
        void bug_sleepsPastATimeout() {
            assertTimeout(Duration.ofSeconds(1), () -> Thread.sleep(2_000));
        }
    }

    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    @TestMethodOrder(MethodOrderer.MethodName.class)
    static class Endless {
        static int state;

        @EventDrivenExplore(strategy = Strategy.RANDOM, maxExecutions = Long.MAX_VALUE, maxSeconds = 3_600)
        @Timeout(value = 300, unit = TimeUnit.MILLISECONDS)
        void first() throws Exception {
            state++;
            Race.benign();
        }

        @Test
        void second() {
            assertEquals(0, state);
        }

        @EventDrivenExplore
        void third() throws Exception {
            Race.benign();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"same_thread", "separate_thread"})
    void aTimeoutEndsTheSearchAndLaterTestsAreUnharmed(String mode) {
        Launched run = Launched.of(Endless.class, "junit.jupiter.execution.timeout.thread.mode.default=" + mode);
        assertThat(run.thrownBy("first()")).isInstanceOf(TimeoutException.class);
        assertThat(run.results().get("second()").getThrowable()).isEmpty();
        assertThat(run.summaries()).containsExactly("Endless#first: incomplete", "Endless#third: complete");
        assertThat(run.output()).contains("@Timeout", "maxSeconds");
    }
}
