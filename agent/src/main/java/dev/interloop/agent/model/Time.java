package dev.interloop.agent.model;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Hook;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Redirect;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.BusyWait;
import dev.interloop.agent.runtime.Clock;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The clocks, and sleeping. */
public final class Time {
    private static final Aspect ASLEEP = new Aspect("(sleep)");

    private Time() {}

    @Redirect("java/lang/System.nanoTime()J")
    public static long nanoTime(Task task) {
        return Clock.NANO_ORIGIN + task.execution.clock.read(task);
    }

    /** Follows {@code nanoTime} where the JDK counts a time-out down. */
    @Hook
    public static long timeOutClock(Task task, long realNanos) {
        return Clock.NANO_ORIGIN + task.execution.clock.readForTimeOut(task);
    }

    @Redirect("java/lang/System.currentTimeMillis()J")
    public static long currentTimeMillis(Task task) {
        return Clock.EPOCH_MILLIS + TimeUnit.NANOSECONDS.toMillis(task.execution.clock.read(task));
    }

    @Intercept("java/time/Clock$SystemInstantSource.millis")
    public static Object sourceMillis(Task task) {
        return currentTimeMillis(task);
    }

    @Intercept("java/time/Clock.currentInstant")
    public static Object currentInstant(Task task) {
        return Instant.ofEpochMilli(Clock.EPOCH_MILLIS).plusNanos(task.execution.clock.read(task));
    }

    /** How long it is until a time on the wall clock. */
    public static long nanosUntil(Task task, long epochMillis) {
        long millis = Math.max(epochMillis, 0) - Clock.EPOCH_MILLIS;
        return Math.max(0, TimeUnit.MILLISECONDS.toNanos(millis) - task.execution.clock.read(task));
    }

    @Redirect("java/lang/Thread.sleep(J)V")
    public static void sleep(Task task, long millis) throws InterruptedException {
        if (sleepPrecisely(task, millis, 0) == Bridge.PROCEED) Thread.sleep(millis);
    }

    @Intercept("java/lang/Thread.sleep(JI)V")
    public static @Nullable Object sleepPrecisely(Task task, long millis, int nanos) throws InterruptedException {
        if (!isValid(millis, nanos)) return Bridge.PROCEED;
        idle(task, Op.SLEEP, toNanos(millis, nanos));
        return null;
    }

    @Intercept("java/lang/Thread.sleep(Ljava/time/Duration;)V")
    public static @Nullable Object sleepFor(Task task, Duration duration) throws InterruptedException {
        if (!duration.isNegative()) idle(task, Op.SLEEP, TimeUnit.NANOSECONDS.convert(duration));
        return null;
    }

    /** Waits for nothing but the time or an interrupt. */
    public static void idle(Task task, Op op, long nanos) throws InterruptedException {
        BusyWait.hint(task);
        Location never = task.heap.of(task.thread().thread, ASLEEP);
        if (Wait.until(task, op, never, Mode.READ, 1, Wait.Interrupt.FIRST, nanos) == Wait.End.INTERRUPTED) {
            throw Wait.interruption(task, op == Op.SLEEP ? "sleep interrupted" : null);
        }
    }

    /** If not, the real method throws the right exception. */
    public static boolean isValid(long millis, int nanos) {
        return millis >= 0 && nanos >= 0 && nanos <= 999_999;
    }

    public static long toNanos(long millis, int nanos) {
        long whole = TimeUnit.MILLISECONDS.toNanos(millis);
        return whole > Clock.NEVER ? Clock.NEVER : whole + nanos;
    }
}
