package dev.interloop.agent.model;

import dev.interloop.agent.model.sync.Monitors;
import dev.interloop.agent.runtime.Clock;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;

/**
 * A platform thread takes its own monitor to end, and wakes all who wait there; {@code join} is such a wait. That shows
 * only if the program uses the monitor too, so only then are these steps taken.
 */
public final class ThreadMonitors {
    /** The refinement under which every thread ends in this way. */
    private static final String USED = "the program synchronises on a thread";

    private ThreadMonitors() {}

    /** Call when the program waits on an object's monitor. */
    public static void awaited(Task task, Object monitor) {
        if (monitor instanceof Thread) task.execution.require(USED, null);
    }

    static boolean isHeld(Task task, Thread thread) {
        return !VirtualThreads.isVirtual(thread) && Monitors.holdsLock(task, thread);
    }

    static void beforeEnd(Task task) {
        ControlledThread own = task.thread();
        if (VirtualThreads.isVirtual(own.thread)) return;
        if (!task.execution.refined(USED, null)) return;
        Monitors.monitorEnter(task, own.thread, Op.LOCK.site());
        task.access(own.status, Mode.WRITE).step(Op.RELEASE);
        task.change(own.status, 1);
        Monitors.notifyEveryone(task, own.thread);
        Monitors.monitorExit(task, own.thread, Op.UNLOCK.site());
    }

    /** For a task that holds the thread's monitor. Returns whether the thread has ended. */
    static boolean join(Task task, Thread thread, long nanos) throws InterruptedException {
        long start = nanos == Wait.FOREVER ? 0 : task.execution.clock.read(task);
        while (task.call(thread::isAlive)) {
            long left = nanos == Wait.FOREVER ? Clock.NEVER : nanos - (task.execution.clock.read(task) - start);
            if (left <= 0) return false;
            Monitors.awaitPrecisely(task, thread, left / 1_000_000, (int) (left % 1_000_000));
        }
        return true;
    }
}
