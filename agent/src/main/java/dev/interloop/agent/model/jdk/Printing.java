package dev.interloop.agent.model.jdk;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.EvenMuted;
import dev.interloop.agent.bridge.Hook;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.runtime.Task;
import java.io.PrintStream;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A print stream or a log handler that is older than the execution stands for the console: writing to it is no step,
 * or every two tasks that log would conflict. One that the test has made runs as real code.
 */
public final class Printing {
    private Printing() {}

    @Hook
    @EvenMuted
    public static void muteIfConsole(Task task, Object sink) {
        if (!task.heap.isNew(sink)) Internals.JVM.mute();
    }

    @Hook
    @EvenMuted
    public static void unmuteIfConsole(Task task, Object sink) {
        if (!task.heap.isNew(sink)) Internals.JVM.unmute();
    }

    /** The value's {@code toString} is the program's code, and may race. */
    @Intercept("java/io/PrintStream.print(Ljava/lang/Object;)V")
    public static @Nullable Object print(Task task, PrintStream stream, @Nullable Object value) {
        if (task.heap.isNew(stream)) return Bridge.PROCEED;
        stream.print(text(task, value));
        return null;
    }

    @Intercept("java/io/PrintStream.println(Ljava/lang/Object;)V")
    public static @Nullable Object println(Task task, PrintStream stream, @Nullable Object value) {
        if (task.heap.isNew(stream)) return Bridge.PROCEED;
        stream.println(text(task, value));
        return null;
    }

    private static String text(Task task, @Nullable Object value) {
        return task.call(() -> String.valueOf(value));
    }

    @Intercept({
        "java/io/PrintStream.printf(Ljava/lang/String;[Ljava/lang/Object;)Ljava/io/PrintStream;",
        "java/io/PrintStream.format(Ljava/lang/String;[Ljava/lang/Object;)Ljava/io/PrintStream;"
    })
    public static Object format(Task task, PrintStream stream, String format, Object[] values) {
        return formatIn(task, stream, Locale.getDefault(Locale.Category.FORMAT), format, values);
    }

    @Intercept({
        "java/io/PrintStream.printf(Ljava/util/Locale;Ljava/lang/String;[Ljava/lang/Object;)Ljava/io/PrintStream;",
        "java/io/PrintStream.format(Ljava/util/Locale;Ljava/lang/String;[Ljava/lang/Object;)Ljava/io/PrintStream;"
    })
    public static Object formatIn(Task task, PrintStream stream, Locale locale, String format, Object[] values) {
        if (task.heap.isNew(stream)) return Bridge.PROCEED;
        stream.print(task.call(() -> String.format(locale, format, values)));
        return stream;
    }
}
