package dev.interloop.agent.model.executor;

import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.function.BooleanSupplier;

/**
 * For the models of waits that the JDK makes through {@code ForkJoinPool.managedBlock}: a fork/join pool makes up for a
 * worker that blocks in one. Steps may come before the wait and after it.
 */
public final class ManagedWaits {
    private ManagedWaits() {}

    /** For a wait that always blocks. */
    public static <T> T run(Task task, Task.Call<T> wait) {
        return run(task, () -> false, wait);
    }

    /** For a wait that blocks unless the location has reached a level. */
    public static <T> T until(Task task, Location location, long level, Task.Call<T> wait) {
        BooleanSupplier ready = () -> {
            task.access(location, Mode.READ).step(Op.QUERY);
            return location.level() >= level;
        };
        return run(task, ready, wait);
    }

    private static <T> T run(Task task, BooleanSupplier ready, Task.Call<T> wait) {
        return StealingPool.managed(task, ready, () -> {
            try {
                return wait.call();
            } catch (Throwable thrown) {
                throw Task.rethrow(thrown);
            }
        });
    }
}
