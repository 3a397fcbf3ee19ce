package dev.interloop.agent.model;

import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.RareChange;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;

/**
 * A thread's name, priority, context class loader and handler. The real class holds them. Most programs set them only
 * before the start, and then reading them is no step.
 */
public final class ThreadAttributes {
    private static final String TYPE = "java/lang/Thread.";
    private static final long HANDLER = Internals.offset(Thread.class, "uncaughtExceptionHandler");
    private static final long LOADER = Internals.offset(Thread.class, "contextClassLoader");

    private static final RareChange NAME = new RareChange("a running thread is renamed", "name");
    private static final RareChange SETTINGS = new RareChange("a running thread is configured", "(settings)");

    private ThreadAttributes() {}

    @Intercept(TYPE + "getName")
    public static void readName(Task task, Thread thread) {
        NAME.read(task, thread);
    }

    @Intercept({TYPE + "getPriority", TYPE + "getContextClassLoader", TYPE + "getUncaughtExceptionHandler"})
    public static void readSetting(Task task, Thread thread) {
        SETTINGS.read(task, thread);
    }

    static boolean hasOwnHandler(Task task, Thread thread) {
        readSetting(task, thread);
        return Internals.JVM.getReference(thread, HANDLER) != null;
    }

    @Intercept(TYPE + "setName")
    public static void rename(Task task, Thread thread) {
        if (!change(task, thread, NAME)) return;
        String name = thread.getName();
        task.heap.onUndo(() -> thread.setName(name));
    }

    @Intercept({TYPE + "setPriority", TYPE + "setContextClassLoader", TYPE + "setUncaughtExceptionHandler"})
    @SuppressWarnings("ThreadPriorityCheck") // It only puts back what was there.
    public static void configure(Task task, Thread thread) {
        if (!change(task, thread, SETTINGS)) return;
        int priority = thread.getPriority();
        Object handler = Internals.JVM.getReference(thread, HANDLER);
        Object loader = Internals.JVM.getReference(thread, LOADER);
        task.heap.onUndo(() -> {
            thread.setPriority(priority);
            Internals.JVM.putReference(thread, HANDLER, handler);
            Internals.JVM.putReference(thread, LOADER, loader);
        });
    }

    /** Takes the steps of a change. Returns whether the thread outlives the execution. */
    private static boolean change(Task task, Thread thread, RareChange attribute) {
        if (ControlledThread.isUnderConstruction(thread)) return false;
        if (!Threads.isReal(task, thread)) {
            ControlledThread target = ControlledThread.of(task, thread);
            // A step, so that the search also tries it after another thread has called start.
            if (target != task.thread() && !target.isBare)
                task.access(target.status, Mode.READ).step(Op.QUERY);
            if (target == task.thread() || target.isBare || target.started) attribute.write(task, thread);
        }
        return !task.heap.isNew(thread);
    }
}
