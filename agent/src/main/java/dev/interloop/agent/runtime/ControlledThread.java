package dev.interloop.agent.runtime;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.trace.Mode;
import org.jspecify.annotations.Nullable;

/** A {@link Thread} of the program. It is never really started: its tasks run on carriers, which stand in for it. */
public final class ControlledThread {
    /** The refinement under which every worker of a pool is started and ends like any other thread. */
    public static final String WORKERS_OBSERVED = "the program asks about a pool's thread";

    private static final Aspect STATUS = new Aspect("(state)");
    private static final Aspect INTERRUPT = new Aspect("(interrupt flag)");

    private static final long ID = Internals.offset(Thread.class, "tid");

    /** A pool that runs its jobs on a thread, and whose quickest model holds only while they make little use of it. */
    public interface Lender {
        /** The task is about to take a step that may have to wait. This must take no step. */
        void mayBlock(Task task);

        /** Whether {@link #identified} would tell it anything new. */
        boolean wondersIfIdentified();

        /** The program has done something by which it could tell this thread from another. */
        void identified(Task task);

        /** The program has asked whether the thread is alive, or for its state. */
        void statusObserved(Task task);
    }

    public final Thread thread;
    /** At level -1 while the thread is alive, and else at 0. */
    public final Location status;
    /** At level 1 while the thread is interrupted, and else at 0. */
    public final Location interrupt;

    public boolean started;
    /** Whether it only lends its identity to a pool's jobs, and has no start or end of its own. */
    public boolean isBare;

    public @Nullable Lender lender;

    /** What {@code getState} says while the thread is alive. */
    public Thread.State state = Thread.State.RUNNABLE;
    /** The task that runs on this thread now. */
    @Nullable
    Task task;

    private ControlledThread(Heap heap, Thread thread, Location status) {
        this.thread = thread;
        this.status = status;
        interrupt = heap.of(thread, INTERRUPT);
    }

    public static ControlledThread of(Task task, Thread thread) {
        return of(task.heap, Session.isCarrier(thread) ? task.thread().thread : thread);
    }

    static ControlledThread of(Heap heap, Thread thread) {
        Location status = heap.of(thread, STATUS);
        if (status.state == null) status.state = new ControlledThread(heap, thread, status);
        return (ControlledThread) status.state;
    }

    /** The status, for a step that depends on whether the thread is alive. */
    public Location observedStatus(Task task) {
        if (isBare) task.execution.require(WORKERS_OBSERVED, null);
        if (lender != null) lender.statusObserved(task);
        return status;
    }

    void mayBlock(Task task) {
        if (lender != null) lender.mayBlock(task);
    }

    /** Gives a thread an id made from some bits, in a range that the JVM's own never reach. */
    public static void setId(Thread thread, long bits) {
        Internals.JVM.putLong(thread, ID, (1L << 30) + (bits >>> 35));
    }

    /** A thread gets its id last. Until then it has no identity that holds from one execution to the next. */
    public static boolean isUnderConstruction(Thread thread) {
        return Internals.JVM.getLong(thread, ID) == 0;
    }

    public boolean isAlive() {
        return status.level < 0;
    }

    public boolean isInterrupted() {
        return interrupt.level > 0;
    }

    /** Sets or clears the flag as part of the step that the task has just taken. */
    public void setInterrupted(Task task, boolean interrupted) {
        task.change(interrupt, Mode.WRITE, (interrupted ? 1 : 0) - interrupt.level);
    }
}
