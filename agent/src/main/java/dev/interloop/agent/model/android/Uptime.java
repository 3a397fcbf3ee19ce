package dev.interloop.agent.model.android;

import dev.interloop.agent.runtime.Clock;
import dev.interloop.agent.runtime.Task;
import java.util.concurrent.TimeUnit;

/** Android's time since boot, which is the virtual clock's with another origin. */
final class Uptime {
    /** A day, so that programs which start a "last seen" time at zero find it long ago. */
    private static final long ORIGIN_NANOS = TimeUnit.DAYS.toNanos(1);

    private Uptime() {}

    /** Takes a step that reads the clock. A class initialiser reads the time at which every execution starts. */
    static long readNanos(Task task) {
        return ORIGIN_NANOS + (task.muted() ? 0 : task.execution.clock.read(task));
    }

    static long readMillis(Task task) {
        return TimeUnit.NANOSECONDS.toMillis(readNanos(task));
    }

    /** Valid in a step that reads the clock. */
    static long millis(Clock clock) {
        return TimeUnit.NANOSECONDS.toMillis(ORIGIN_NANOS + clock.now());
    }

    /** What the virtual clock says at an uptime. */
    static long toClock(long millis) {
        return TimeUnit.MILLISECONDS.toNanos(millis) - ORIGIN_NANOS;
    }
}
