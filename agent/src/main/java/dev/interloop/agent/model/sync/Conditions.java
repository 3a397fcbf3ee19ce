package dev.interloop.agent.model.sync;

import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.model.Threads;
import dev.interloop.agent.model.Time;
import dev.interloop.agent.model.executor.ManagedWaits;
import dev.interloop.agent.model.memory.Outsiders;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import java.util.Date;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.AbstractQueuedLongSynchronizer;
import java.util.concurrent.locks.AbstractQueuedSynchronizer;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.jspecify.annotations.Nullable;

/** The conditions of every queued synchroniser. {@code signal} wakes the longest waiter, as the JDK's does. */
public final class Conditions {
    private static final String NARROW = "java/util/concurrent/locks/AbstractQueuedSynchronizer$ConditionObject.";
    private static final String WIDE = "java/util/concurrent/locks/AbstractQueuedLongSynchronizer$ConditionObject.";
    private static final String TIMED = "await(JLjava/util/concurrent/TimeUnit;)Z";

    private record Layout(long sync, long firstWaiter) {
        static final Layout OF_NARROW = new Layout(AbstractQueuedSynchronizer.ConditionObject.class);
        static final Layout OF_WIDE = new Layout(AbstractQueuedLongSynchronizer.ConditionObject.class);

        Layout(Class<?> type) {
            this(Internals.offset(type, "this$0"), Internals.offset(type, "firstWaiter"));
        }

        static Layout of(Object condition) {
            return condition instanceof AbstractQueuedSynchronizer.ConditionObject ? OF_NARROW : OF_WIDE;
        }
    }

    private Conditions() {}

    private static ExclusiveLock lockOf(Task task, Object condition) {
        Object sync = Synchronisers.syncOf(condition, Layout.of(condition).sync);
        ExclusiveLock lock = null;
        if (Synchronisers.belongsTo(sync, ReentrantLock.class)) lock = ReentrantLocks.modelOf(task, sync);
        else if (Synchronisers.belongsTo(sync, ReentrantReadWriteLock.class)) lock = ReadWriteLocks.modelOf(task, sync);
        return lock == null ? SyncQueue.of(task, sync) : lock;
    }

    private static ExclusiveLock heldLock(Task task, Object condition) {
        ExclusiveLock lock = lockOf(task, condition);
        if (!lock.isHeldBy(task)) throw new IllegalMonitorStateException();
        return lock;
    }

    private static boolean await(Task task, Object condition, long nanos) throws InterruptedException {
        ExclusiveLock lock = lockOf(task, condition);
        if (lock.isHeldBy(task)) return WaitSet.of(task, condition).await(task, lock, true, nanos);
        if (Threads.interrupted(task).equals(true)) throw new InterruptedException();
        throw new IllegalMonitorStateException();
    }

    @Intercept({NARROW + "await()V", WIDE + "await()V"})
    public static Object awaitSignal(Task task, Object condition) throws InterruptedException {
        return ManagedWaits.run(task, () -> await(task, condition, Wait.FOREVER));
    }

    @Intercept({NARROW + "awaitUninterruptibly", WIDE + "awaitUninterruptibly"})
    public static Object awaitUninterruptibly(Task task, Object condition) {
        ExclusiveLock lock = heldLock(task, condition);
        return ManagedWaits.run(task, () -> WaitSet.of(task, condition).await(task, lock, false, Wait.FOREVER));
    }

    @Intercept({NARROW + TIMED, WIDE + TIMED})
    public static Object awaitFor(Task task, Object condition, long timeout, TimeUnit unit)
            throws InterruptedException {
        return await(task, condition, unit.toNanos(timeout));
    }

    @Intercept({NARROW + "awaitUntil", WIDE + "awaitUntil"})
    public static Object awaitUntil(Task task, Object condition, Date deadline) throws InterruptedException {
        return await(task, condition, Time.nanosUntil(task, task.call(deadline::getTime)));
    }

    @Intercept({NARROW + "awaitNanos", WIDE + "awaitNanos"})
    public static Object awaitNanos(Task task, Object condition, long nanos) throws InterruptedException {
        long start = task.execution.clock.readForTimeOut(task);
        await(task, condition, nanos);
        long left = Math.max(nanos, 0) - (task.execution.clock.readForTimeOut(task) - start);
        return left <= nanos ? left : Long.MIN_VALUE;
    }

    @Intercept({NARROW + "signal", WIDE + "signal"})
    public static @Nullable Object signal(Task task, Object condition) {
        return signal(task, condition, 1);
    }

    @Intercept({NARROW + "signalAll", WIDE + "signalAll"})
    public static @Nullable Object signalAll(Task task, Object condition) {
        return signal(task, condition, Integer.MAX_VALUE);
    }

    private static @Nullable Object signal(Task task, Object condition, int count) {
        ExclusiveLock lock = heldLock(task, condition);
        if (Internals.JVM.getReference(condition, Layout.of(condition).firstWaiter) != null) {
            Outsiders.reached(task, "signalled a thread that was started before the test");
        }
        WaitSet.of(task, condition).signal(task, lock, count);
        return null;
    }

    @Intercept({NARROW + "getWaitingThreads", WIDE + "getWaitingThreads"})
    public static Object waitingThreads(Task task, Object condition) {
        return waiting(task, condition);
    }

    @Intercept({NARROW + "hasWaiters", WIDE + "hasWaiters"})
    public static Object hasWaiters(Task task, Object condition) {
        return !waiting(task, condition).isEmpty();
    }

    @Intercept({NARROW + "getWaitQueueLength", WIDE + "getWaitQueueLength"})
    public static Object waitQueueLength(Task task, Object condition) {
        return waiting(task, condition).size();
    }

    private static List<Thread> waiting(Task task, Object condition) {
        heldLock(task, condition);
        return WaitSet.of(task, condition).observe(task);
    }
}
