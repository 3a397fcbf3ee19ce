package dev.interloop.speed;

import static dev.interloop.harness.Concurrently.run;
import static org.assertj.core.api.Assertions.assertThat;

import dev.interloop.EventDrivenExplore;
import dev.interloop.agent.runtime.Session;
import dev.interloop.harness.Concurrently;
import dev.interloop.harness.Explored;
import dev.interloop.scenarios.PostOrderBug;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a user sees under each value of {@code interloop.carrier}. */
class CarrierSettingTest {
    private static final Duration PATIENCE = Duration.ofMinutes(1);
    private static final Pattern TOKEN = Pattern.compile("-Dinterloop\\.replay=(\\S+)");

    static class Fixture {
        private int count;

        @EventDrivenExplore(maxSeconds = 600)
        void manyHandovers() throws InterruptedException {
            Concurrently.Work work = () -> {
                for (int i = 0; i < 3; i++) increment();
            };
            run(work, work, work);
        }

        private synchronized void increment() {
            count++;
        }

        @EventDrivenExplore
        void fails() throws Exception {
            PostOrderBug.run();
        }

        @EventDrivenExplore
        void leavesAThreadWaiting() throws InterruptedException {
            Concurrently.start(() -> {
                synchronized (this) {
                    wait();
                }
            });
            run(this::increment, this::increment);
        }
    }

    /** Long enough for pooled threads to try yielding. */
    @ParameterizedTest
    @ValueSource(strings = {"auto", "threads"})
    void aLongSearchRunsEachClassOnce(String carrier) {
        assertThat(explore("manyHandovers", carrier).is("complete").executions())
                .isEqualTo(1_680);
    }

    @Test
    @EnabledForJreRange(minVersion = 25)
    void aFailureOnOneCarrierIsFoundAndReplayedOnTheOther() {
        Explored onThreads = explore("fails", "threads").is("failed");
        Explored onContinuations = explore("fails", "continuations").is("failed");
        assertThat(onContinuations.executions()).isEqualTo(onThreads.executions());
        assertThat(token(onContinuations)).isEqualTo(token(onThreads));

        Map<String, String> replay = Map.of("interloop.carrier", "threads", "interloop.replay", token(onContinuations));
        assertThat(Explored.run(Fixture.class, "fails", replay).is("failed").executions())
                .isOne();
    }

    @Test
    @EnabledForJreRange(maxVersion = 23)
    void continuationsAreRefusedWhereTheyDoNotWork() {
        explore("fails", "continuations").is("error").says("interloop.carrier", "JDK 24");
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "threads"})
    void noCarrierOutlivesItsTest(String carrier) throws InterruptedException {
        Set<Thread> before = Thread.getAllStackTraces().keySet();
        explore("leavesAThreadWaiting", carrier).is("complete");
        for (Thread thread : Thread.getAllStackTraces().keySet()) {
            if (!Session.isCarrier(thread) || before.contains(thread)) continue;
            thread.join(PATIENCE.toMillis());
            assertThat(thread.isAlive()).isFalse();
        }
    }

    private static Explored explore(String method, String carrier) {
        return Explored.run(Fixture.class, method, Map.of("interloop.carrier", carrier));
    }

    private static String token(Explored failure) {
        Matcher option = TOKEN.matcher(failure.message());
        assertThat(option.find()).as(failure.message()).isTrue();
        return option.group(1);
    }
}
