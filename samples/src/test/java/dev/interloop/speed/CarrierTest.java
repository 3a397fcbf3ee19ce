package dev.interloop.speed;

import static dev.interloop.harness.Concurrently.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import dev.interloop.agent.Agent;
import dev.interloop.agent.runtime.CarrierKind;
import dev.interloop.agent.runtime.Session;
import dev.interloop.agent.runtime.Settings;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Watchdog;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;
import dev.interloop.harness.Concurrently;
import dev.interloop.scenarios.Debounce;
import dev.interloop.scenarios.LockOrderDeadlock;
import dev.interloop.scenarios.LostWakeup;
import dev.interloop.scenarios.PostOrderBug;
import dev.interloop.scenarios.RacyArrayList;
import dev.interloop.scenarios.SafeCounter;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class CarrierTest {
    private static final int SAMPLES = 40;
    private static final Settings SETTINGS = new Settings(1, 100_000, true, false);

    private static int shared;

    @AfterEach
    void forgetTheChoice() {
        Agent.tune(CarrierKind.AUTO, "");
    }

    static Stream<Named<Task.Action>> programs() {
        return Stream.of(
                Named.of("monitors", SafeCounter::run),
                Named.of("an executor", PostOrderBug::run),
                Named.of("timers", Debounce::run),
                Named.of("wait and notify", LostWakeup::run),
                Named.of("a deadlock", LockOrderDeadlock::run),
                Named.of("a collection", RacyArrayList::run),
                Named.of("many nested monitors", () -> twice(() -> nest(12, () -> {}))),
                Named.of("thread-locals", CarrierTest::useThreadLocals),
                Named.of("a switch under a native frame", () -> twice(() -> natively(() -> shared++))),
                Named.of("blocking under a native frame", CarrierTest::blockNatively),
                Named.of("scoped values", CarrierTest::useScopedValues));
    }

    @ParameterizedTest
    @MethodSource("programs")
    @EnabledForJreRange(minVersion = 25)
    void bothCarriersGiveTheSameTraces(Task.Action program) throws InterruptedException {
        // The first run may load classes and fill caches.
        traces(CarrierKind.THREADS, program);
        List<String> onThreads = traces(CarrierKind.THREADS, program);

        assertThat(traces(CarrierKind.CONTINUATIONS, program)).isEqualTo(onThreads);
        assertThat(Set.copyOf(onThreads)).hasSizeGreaterThan(1);
        assertThat(onThreads).anyMatch(trace -> trace.startsWith("FINISHED"));
    }

    @Test
    @EnabledForJreRange(minVersion = 25)
    void continuationsNeedNoThreadButTheSearchs() throws InterruptedException {
        assertThat(realThreadsUsed(CarrierKind.CONTINUATIONS, SafeCounter::run)).isOne();
        assertThat(realThreadsUsed(CarrierKind.THREADS, SafeCounter::run)).isGreaterThan(1);
    }

    @Test
    @EnabledForJreRange(minVersion = 25)
    void aPinnedContinuationMakesTheSessionUseThreads() throws InterruptedException {
        assertThat(realThreadsUsed(CarrierKind.CONTINUATIONS, CarrierTest::blockNatively))
                .isGreaterThan(1);
    }

    @Test
    void aStackOverflowFailsTheExecutionAndNothingElse() throws InterruptedException {
        List<String> endings = sample(
                CarrierKind.AUTO,
                () -> twice(CarrierTest::overflow),
                3,
                trace -> trace.ending() + " " + trace.thrown());

        assertThat(endings).containsOnly("FAILED java.lang.StackOverflowError");
    }

    @Test
    void aLockInsideTheJdkIsFreeAgainAfterTheSearchIsGivenUp() throws InterruptedException {
        StringBuffer buffer = new StringBuffer();
        Task.Action program = () -> {
            Object pausing = new Object() {
                @Override
                public String toString() {
                    nest(12, () -> assertDoesNotThrow(() -> run(buffer::length)));
                    return "";
                }
            };
            buffer.append(pausing);
        };

        assertThatThrownBy(() -> traces(CarrierKind.AUTO, program))
                .isInstanceOf(Watchdog.Stuck.class)
                .hasMessageContainingAll("StringBuffer.length", "waits for a lock");
        assertTimeoutPreemptively(Duration.ofMinutes(1), buffer::length);
        assertThat(traces(CarrierKind.AUTO, SafeCounter::run)).allMatch(trace -> trace.startsWith("FINISHED"));
    }

    private static List<String> traces(CarrierKind kind, Task.Action program) throws InterruptedException {
        return sample(kind, program, SAMPLES, CarrierTest::describe);
    }

    private static long realThreadsUsed(CarrierKind kind, Task.Action program) throws InterruptedException {
        Set<Thread> before = Thread.getAllStackTraces().keySet();
        return Collections.max(sample(
                kind,
                program,
                2,
                trace -> Thread.getAllStackTraces().keySet().stream()
                        .filter(thread -> Session.isCarrier(thread) && !before.contains(thread))
                        .count()));
    }

    private static <T> List<T> sample(CarrierKind kind, Task.Action program, int count, Function<Trace, T> view)
            throws InterruptedException {
        Agent.tune(kind, "");
        Agent.ensureRewritten();
        return Session.explore(SETTINGS, task -> task.run(program), session -> {
            List<T> seen = new ArrayList<>();
            for (int seed = 0; seed < count; seed++) {
                Schedule schedule = new Schedule();
                schedule.thenSample(seed);
                seen.add(view.apply(session.run(schedule)));
            }
            return seen;
        });
    }

    private static String describe(Trace trace) {
        StringBuilder text = new StringBuilder(trace.ending().name());
        for (int step = 0; step < trace.steps(); step++) {
            text.append("\n" + trace.taskName(trace.task(step)) + " " + trace.op(step) + " " + trace.site(step));
            for (int access = trace.firstAccess(step); access < trace.accessEnd(step); access++) {
                text.append(
                        " " + trace.accesses().mode(access) + trace.accesses().location(access));
            }
        }
        return text.toString();
    }

    private static void twice(Concurrently.Work work) throws InterruptedException {
        run(work, work);
    }

    private static void nest(int depth, Runnable innermost) {
        synchronized (new Object()) {
            shared++;
            if (depth > 0) nest(depth - 1, innermost);
            else innermost.run();
        }
    }

    private static void overflow() {
        overflow();
    }

    private static void useThreadLocals() throws InterruptedException {
        ThreadLocal<Thread> own = new ThreadLocal<>();
        twice(() -> {
            own.set(Thread.currentThread());
            shared++;
            if (own.get() != Thread.currentThread()) shared--;
        });
    }

    /** The JVM calls a stack walker's function from native code. */
    private static void natively(Runnable work) {
        StackWalker.getInstance().walk(frames -> {
            work.run();
            return null;
        });
    }

    private static void blockNatively() throws InterruptedException {
        Semaphore ready = new Semaphore(0);
        Thread releaser = Concurrently.start(ready::release);
        natively(ready::acquireUninterruptibly);
        releaser.join();
    }

    /** By reflection, since the tests are compiled for JDK 17. */
    private static void useScopedValues() throws Exception {
        Class<?> type = Class.forName("java.lang.ScopedValue");
        Object key = type.getMethod("newInstance").invoke(null);
        Method isBound = type.getMethod("isBound");
        twice(() -> {
            if ((boolean) isBound.invoke(key)) shared--;
            Object binding = type.getMethod("where", type, Object.class).invoke(null, key, "value");
            Runnable increment = () -> shared++;
            binding.getClass().getMethod("run", Runnable.class).invoke(binding, increment);
        });
    }
}
