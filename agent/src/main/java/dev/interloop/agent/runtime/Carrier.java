package dev.interloop.agent.runtime;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A stack on which tasks run, one after another. */
public class Carrier {
    /** What the program really locks in place of a monitor. No other carrier locks it. */
    final Object lock = new Object();

    /** The task to begin when the carrier is next resumed between tasks. */
    @Nullable
    Task assigned;

    Carrier() {}

    public static Object lockOf(Task task) {
        return Objects.requireNonNull(task.carrier).lock;
    }
}
