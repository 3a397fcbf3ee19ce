package dev.interloop.agent.model.sync;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.model.memory.Outsiders;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.AbstractQueuedSynchronizer;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** An unfair ReentrantLock: taking it and releasing it are one step each. */
public final class ReentrantLocks {
    private static final String TYPE = "java/util/concurrent/locks/ReentrantLock.";

    private static final Aspect HELD = new Aspect("(lock)");
    private static final long SYNC = Internals.offset(ReentrantLock.class, "sync");
    private static final Class<?> UNFAIR = Internals.type("java.util.concurrent.locks.ReentrantLock$NonfairSync");

    private ReentrantLocks() {}

    /** Nothing if the synchroniser is of another kind, or runs as real code. */
    static @Nullable Mutex mutexOf(Task task, AbstractQueuedSynchronizer sync) {
        return Synchronisers.isModelled(task, sync, UNFAIR) ? Mutex.of(task, sync, HELD) : null;
    }

    private static @Nullable Mutex mutexOf(Task task, ReentrantLock lock) {
        return mutexOf(task, Synchronisers.syncOf(lock, SYNC));
    }

    private static Object acquire(Task task, ReentrantLock lock, Wait.Interrupt interrupt, long nanos) {
        Mutex mutex = mutexOf(task, lock);
        if (mutex == null) return Bridge.PROCEED;
        if (Synchronisers.stateAtStart(Synchronisers.syncOf(lock, SYNC)) != 0) {
            Outsiders.reached(task, "wanted a lock that was taken before the test");
        }
        Wait.End end = mutex.lock(task, (nanos > 0 ? Op.LOCK : Op.TRY_LOCK).site(), interrupt, nanos);
        if (end == Wait.End.INTERRUPTED) throw Task.rethrow(Wait.interruption(task, null));
        if (end == Wait.End.READY) task.unstructuredLocks++;
        return end == Wait.End.READY;
    }

    @Intercept(TYPE + "lock")
    public static Object lock(Task task, ReentrantLock lock) {
        return acquire(task, lock, Wait.Interrupt.IGNORED, Wait.FOREVER);
    }

    @Intercept(TYPE + "lockInterruptibly")
    public static Object lockInterruptibly(Task task, ReentrantLock lock) {
        return acquire(task, lock, Wait.Interrupt.FIRST, Wait.FOREVER);
    }

    @Intercept(TYPE + "tryLock()Z")
    public static Object tryLock(Task task, ReentrantLock lock) {
        return acquire(task, lock, Wait.Interrupt.IGNORED, 0);
    }

    @Intercept(TYPE + "tryLock(JLjava/util/concurrent/TimeUnit;)Z")
    public static Object tryLockFor(Task task, ReentrantLock lock, long timeout, TimeUnit unit) {
        return acquire(task, lock, Wait.Interrupt.FIRST, unit.toNanos(timeout));
    }

    @Intercept(TYPE + "unlock")
    public static @Nullable Object unlock(Task task, ReentrantLock lock) {
        task.execution.checkLive();
        Mutex mutex = mutexOf(task, lock);
        if (mutex == null) return Bridge.PROCEED;
        if (mutex.holds(task) == 0) throw new IllegalMonitorStateException();
        task.unstructuredLocks--;
        mutex.unlock(task, Op.UNLOCK.site());
        return null;
    }

    @Intercept(TYPE + "isLocked")
    public static Object isLocked(Task task, ReentrantLock lock) {
        Mutex mutex = mutexOf(task, lock);
        if (mutex == null) return Bridge.PROCEED;
        task.access(mutex.location, Mode.READ).step(Op.QUERY);
        return mutex.location.holder != null;
    }

    @Intercept(TYPE + "isHeldByCurrentThread")
    public static Object isHeld(Task task, ReentrantLock lock) {
        return holdCount(task, lock) instanceof Integer holds ? holds > 0 : Bridge.PROCEED;
    }

    @Intercept(TYPE + "getHoldCount")
    public static Object holdCount(Task task, ReentrantLock lock) {
        Mutex mutex = mutexOf(task, lock);
        return mutex == null ? Bridge.PROCEED : mutex.holds(task);
    }

    @Intercept({
        TYPE + "getOwner",
        TYPE + "hasQueuedThreads",
        TYPE + "hasQueuedThread",
        TYPE + "getQueueLength",
        TYPE + "getQueuedThreads",
        TYPE + "hasWaiters",
        TYPE + "getWaitQueueLength",
        TYPE + "getWaitingThreads"
    })
    public static void observeQueue(Task task, ReentrantLock lock) {
        if (!lock.isFair()) task.execution.require(Synchronisers.QUEUE_OBSERVED, Synchronisers.syncOf(lock, SYNC));
    }
}
