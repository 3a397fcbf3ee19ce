package dev.interloop.agent.model;

import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;

/** The handlers of a loop share its thread, so they conflict on its thread-locals. The real class holds the values. */
public final class ThreadLocals {
    /** The refinement under which it matters which task makes an executor create its thread. */
    public static final String INHERITED = "an inheritable thread-local has a value";

    private static final Aspect VALUE = new Aspect("(value)");
    private static final Aspect HERITAGE = new Aspect("(inheritable thread-locals)");
    private static final long LOCALS = Internals.offset(Thread.class, "threadLocals");

    private ThreadLocals() {}

    /** A thread-local tells one thread from another. */
    private static void identify(Task task) {
        ControlledThread.Lender lender = task.thread().lender;
        if (lender != null && lender.wondersIfIdentified()) lender.identified(task);
    }

    static void clear(Thread thread) {
        Internals.JVM.putReference(thread, LOCALS, null);
    }

    @Intercept("java/lang/ThreadLocal.get()Ljava/lang/Object;")
    public static void get(Task task, ThreadLocal<?> local) {
        identify(task);
        if (task.loop == null) return;
        Location value = valueOf(task, local);
        task.access(value, Mode.READ).step(Op.QUERY);
    }

    @Intercept({
        "java/lang/ThreadLocal.set(Ljava/lang/Object;)V",
        "java/lang/ThreadLocal.remove()V",
        "java/lang/ThreadLocal.setInitialValue"
    })
    public static void set(Task task, ThreadLocal<?> local) {
        identify(task);
        if (local instanceof InheritableThreadLocal) task.execution.require(INHERITED, null);
        // A step on any thread, so that a loop that only changes a thread-local is not taken for a busy-wait.
        Location value = valueOf(task, local);
        task.access(value, Mode.WRITE).step(Op.CALL);
        task.change(value, 1);
        if (local instanceof InheritableThreadLocal) task.change(heritageOf(task), Mode.WRITE, 1);
    }

    /** Call when the task has made a thread, which has copied what earlier handlers have left on this one. */
    static void bequeathed(Task task) {
        if (task.loop == null || !task.execution.refined(INHERITED, null)) return;
        task.access(heritageOf(task), Mode.READ).step(Op.QUERY);
    }

    private static Location heritageOf(Task task) {
        return task.heap.of(task.thread().thread, HERITAGE);
    }

    private static Location valueOf(Task task, ThreadLocal<?> local) {
        return task.heap.of(local, VALUE, System.identityHashCode(task.thread().thread));
    }
}
