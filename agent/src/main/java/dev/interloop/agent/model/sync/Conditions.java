package dev.interloop.agent.model.sync;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.model.Time;
import dev.interloop.agent.model.memory.Outsiders;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import java.util.Date;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.AbstractQueuedSynchronizer;
import org.jspecify.annotations.Nullable;

/** The conditions of a modelled lock. {@code signal} wakes the longest waiter, as the JDK's does. */
public final class Conditions {
    private static final String TYPE = "java/util/concurrent/locks/AbstractQueuedSynchronizer$ConditionObject.";
    private static final long SYNC = Internals.offset(AbstractQueuedSynchronizer.ConditionObject.class, "this$0");
    private static final long FIRST_WAITER =
            Internals.offset(AbstractQueuedSynchronizer.ConditionObject.class, "firstWaiter");

    private Conditions() {}

    /** Nothing if the lock runs as real code. */
    private static @Nullable Mutex heldLock(Task task, Object condition) {
        Mutex mutex = ReentrantLocks.mutexOf(task, Synchronisers.syncOf(condition, SYNC));
        if (mutex != null && mutex.holds(task) == 0) throw new IllegalMonitorStateException();
        return mutex;
    }

    private static Object await(Task task, Object condition, boolean interruptible, long nanos)
            throws InterruptedException {
        Mutex mutex = heldLock(task, condition);
        return mutex == null ? Bridge.PROCEED : WaitSet.of(task, condition).await(task, mutex, interruptible, nanos);
    }

    @Intercept(TYPE + "await()V")
    public static Object awaitSignal(Task task, Object condition) throws InterruptedException {
        return await(task, condition, true, Wait.FOREVER);
    }

    @Intercept(TYPE + "awaitUninterruptibly")
    public static Object awaitUninterruptibly(Task task, Object condition) throws InterruptedException {
        return await(task, condition, false, Wait.FOREVER);
    }

    @Intercept(TYPE + "await(JLjava/util/concurrent/TimeUnit;)Z")
    public static Object awaitFor(Task task, Object condition, long timeout, TimeUnit unit)
            throws InterruptedException {
        return await(task, condition, true, unit.toNanos(timeout));
    }

    @Intercept(TYPE + "awaitUntil")
    public static Object awaitUntil(Task task, Object condition, Date deadline) throws InterruptedException {
        if (heldLock(task, condition) == null) return Bridge.PROCEED;
        return await(task, condition, true, Time.nanosUntil(task, task.call(deadline::getTime)));
    }

    @Intercept(TYPE + "awaitNanos")
    public static Object awaitNanos(Task task, Object condition, long nanos) throws InterruptedException {
        if (heldLock(task, condition) == null) return Bridge.PROCEED;
        long start = task.execution.clock.read(task);
        await(task, condition, true, nanos);
        return Math.max(nanos, 0) - (task.execution.clock.read(task) - start);
    }

    @Intercept(TYPE + "signal")
    public static @Nullable Object signal(Task task, Object condition) {
        if (heldLock(task, condition) == null) return Bridge.PROCEED;
        waitSet(task, condition).wakeFirst(task);
        return null;
    }

    @Intercept(TYPE + "signalAll")
    public static @Nullable Object signalAll(Task task, Object condition) {
        if (heldLock(task, condition) == null) return Bridge.PROCEED;
        waitSet(task, condition).wakeAll(task);
        return null;
    }

    private static WaitSet waitSet(Task task, Object condition) {
        if (Internals.JVM.getReference(condition, FIRST_WAITER) != null) {
            Outsiders.reached(task, "signalled a thread that was started before the test");
        }
        return WaitSet.of(task, condition);
    }
}
