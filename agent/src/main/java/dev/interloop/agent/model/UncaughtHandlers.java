package dev.interloop.agent.model;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Stacks;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import org.jspecify.annotations.Nullable;

/**
 * What becomes of a throwable that ends a thread. It fails the execution unless the test has set a handler: on the
 * thread, through its group, or as the default. No handler can catch a failed assertion or any other Error.
 */
public final class UncaughtHandlers {
    private static final Aspect DEFAULT = new Aspect("(default uncaught-exception handler)");

    private UncaughtHandlers() {}

    /** Whether the task's thread has one. */
    public static boolean exist(Task task) {
        Thread thread = task.thread().thread;
        if (ThreadAttributes.hasOwnHandler(task, thread)) return true;
        for (ThreadGroup group = thread.getThreadGroup(); group != null; group = group.getParent()) {
            if (Stacks.isProgram(group.getClass().getName())) return true;
        }
        return defaultHandler(task) instanceof Thread.UncaughtExceptionHandler;
    }

    public static void failUnlessHandled(Task task, Throwable thrown) {
        task.execution.checkLive();
        if (thrown instanceof Error || !exist(task)) task.execution.fail(task, thrown);
        task.execution.checkLive();
    }

    static void dispatch(Task task, Throwable thrown) {
        failUnlessHandled(task, thrown);
        Thread thread = task.thread().thread;
        task.run(() -> thread.getUncaughtExceptionHandler().uncaughtException(thread, thrown));
    }

    /** The JVM's own default stays as it is, since nothing would restore it. */
    @Intercept("java/lang/Thread.setDefaultUncaughtExceptionHandler")
    public static @Nullable Object setDefault(Task task, Thread.@Nullable UncaughtExceptionHandler handler) {
        Location slot = task.heap.of(Thread.class, DEFAULT);
        task.access(slot, Mode.WRITE).step(Op.VOLATILE_WRITE);
        slot.state = handler;
        task.change(slot, 1);
        return null;
    }

    @Intercept("java/lang/Thread.getDefaultUncaughtExceptionHandler")
    public static @Nullable Object defaultHandler(Task task) {
        Location slot = task.heap.of(Thread.class, DEFAULT);
        task.access(slot, Mode.READ).step(Op.VOLATILE_READ);
        return slot.level() == 0 ? Bridge.PROCEED : slot.state;
    }
}
