package dev.interloop.agent.model;

import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.runtime.RareChange;
import dev.interloop.agent.runtime.Task;
import java.io.InputStream;
import java.io.PrintStream;
import java.util.Locale;
import java.util.TimeZone;

/** Settings of the whole JVM that live in classes without hooks. What an execution sets is put back after it. */
public final class Defaults {
    private static final RareChange DEFAULT = new RareChange("the default locale or time zone is changed", "(default)");

    private Defaults() {}

    @Intercept("java/util/Locale.setDefault")
    public static void setLocale(Task task) {
        DEFAULT.write(task, Locale.class);
        Locale general = Locale.getDefault();
        Locale display = Locale.getDefault(Locale.Category.DISPLAY);
        Locale format = Locale.getDefault(Locale.Category.FORMAT);
        task.heap.onUndo(() -> {
            Locale.setDefault(general);
            Locale.setDefault(Locale.Category.DISPLAY, display);
            Locale.setDefault(Locale.Category.FORMAT, format);
        });
    }

    @Intercept("java/util/Locale.getDefault")
    public static void getLocale(Task task) {
        DEFAULT.read(task, Locale.class);
    }

    @Intercept("java/util/TimeZone.setDefault")
    public static void setTimeZone(Task task) {
        DEFAULT.write(task, TimeZone.class);
        TimeZone before = TimeZone.getDefault();
        task.heap.onUndo(() -> TimeZone.setDefault(before));
    }

    @Intercept({"java/util/TimeZone.getDefault()Ljava/util/TimeZone;", "java/util/TimeZone.getDefaultRef"})
    public static void getTimeZone(Task task) {
        DEFAULT.read(task, TimeZone.class);
    }

    @Intercept({"java/lang/System.setOut", "java/lang/System.setErr", "java/lang/System.setIn"})
    public static void setStream(Task task) {
        PrintStream out = System.out;
        PrintStream err = System.err;
        InputStream in = System.in;
        task.heap.onUndo(() -> {
            System.setOut(out);
            System.setErr(err);
            System.setIn(in);
        });
    }
}
