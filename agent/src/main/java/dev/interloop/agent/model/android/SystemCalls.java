package dev.interloop.agent.model.android;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.model.Time;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.BusyWait;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.io.PrintWriter;
import java.io.StringWriter;
import org.jspecify.annotations.Nullable;

/** The methods of {@code SystemClock} and {@code Log}, and those of {@code Process} that threads call. */
final class SystemCalls {
    /** {@code Log.INFO}, below which a device logs nothing unless it is told to. */
    private static final int DEFAULT_LOG_LEVEL = 4;

    private static final Aspect ASLEEP = new Aspect("(sleep)");

    private SystemCalls() {}

    static @Nullable Object onClock(Call call) {
        Task task = call.task();
        return switch (call.method()) {
            case "uptimeMillis", "elapsedRealtime" -> Uptime.readMillis(task);
            case "uptimeNanos", "elapsedRealtimeNanos" -> Uptime.readNanos(task);
            // Running code takes no virtual time.
            case "currentThreadTimeMillis", "currentThreadTimeMicro" -> 0L;
            case "setCurrentTimeMillis" -> false;
            case "sleep" -> sleep(task, call.millis());
            default -> Bridge.PROCEED;
        };
    }

    /** An interrupt neither ends the sleep nor is lost. */
    private static @Nullable Object sleep(Task task, long millis) {
        if (millis < 0) throw new IllegalArgumentException("timeout value is negative");
        if (task.muted()) return null;
        BusyWait.hint(task);
        Location never = task.heap.of(task.thread().thread, ASLEEP);
        Wait.until(task, Op.SLEEP, never, Mode.READ, 1, Wait.Interrupt.IGNORED, Time.toNanos(millis, 0));

        return null;
    }

    /** Priorities change nothing, since every order is tried. */
    static Object onProcess(Call call) {
        return call.method().equals("myTid") ? tidOf(call.task().thread().thread) : 0;
    }

    @SuppressWarnings("deprecation") // threadId() is newer than Java 17.
    static int tidOf(Thread thread) {
        return (int) thread.getId();
    }

    /** Logging prints nothing and takes no step. */
    static Object onLog(Call call) {
        return switch (call.method()) {
            case "v", "d", "i", "w", "e", "wtf", "wtfStack", "println", "println_native", "printlns" -> 0;
            case "isLoggable" -> call.integer(0) >= DEFAULT_LOG_LEVEL;
            case "getStackTraceString" -> {
                StringWriter text = new StringWriter();
                if (call.argument("Throwable") instanceof Throwable thrown) {
                    thrown.printStackTrace(new PrintWriter(text, true));
                }
                yield text.toString();
            }
            default -> Bridge.PROCEED;
        };
    }
}
