package dev.interloop.agent.model.sync;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** ReentrantLock, fair or not: taking it and releasing it are one step each. */
public final class ReentrantLocks {
    private static final String TYPE = "java/util/concurrent/locks/ReentrantLock.";
    private static final String STATE = "java/util/concurrent/locks/ReentrantLock$Sync.";
    private static final Aspect HELD = new Aspect("(lock)");
    private static final long SYNC = Internals.offset(ReentrantLock.class, "sync");

    /** Stands in for the lock of an object that has a model of its own. */
    private record Reserved(Fallback realCode, Object owner) {}

    private ReentrantLocks() {}

    /** Makes an object run as real code if that code uses its lock, now or at any other time in the execution. */
    static void reserve(Task task, ReentrantLock lock, Fallback realCode, Object owner) {
        Object sync = Synchronisers.syncOf(lock, SYNC);
        Location held = task.heap.of(sync, HELD);
        if (held.state != null || Synchronisers.REAL_STATE.holds(task, sync)) realCode.require(task, owner);
        held.state = new Reserved(realCode, owner);
    }

    /** Nothing if the lock runs on its real state. */
    static @Nullable Mutex modelOf(Task task, Object sync) {
        if (Synchronisers.REAL_STATE.holds(task, sync)) return null;
        Object state = task.heap.of(sync, HELD).state;
        if (state instanceof Reserved reserved) reserved.realCode.require(task, reserved.owner);
        return state instanceof Mutex known ? known : Mutex.of(task, sync, HELD, Synchronisers.isFair(sync));
    }

    private static Object acquire(Task task, ReentrantLock lock, Patience patience) {
        Object sync = Synchronisers.syncOf(lock, SYNC);
        Mutex mutex = modelOf(task, sync);
        if (mutex == null) return Bridge.PROCEED;
        Synchronisers.checkFreeAtStart(task, sync);
        boolean taken = patience.succeeded(mutex.lock(task, patience));
        if (taken) task.unstructuredLocks++;
        return taken;
    }

    @Intercept(TYPE + "lock")
    public static Object lock(Task task, ReentrantLock lock) {
        return acquire(task, lock, Patience.endless(task));
    }

    @Intercept(TYPE + "lockInterruptibly")
    public static Object lockInterruptibly(Task task, ReentrantLock lock) {
        return acquire(task, lock, Patience.untilInterrupted(task));
    }

    @Intercept(TYPE + "tryLock()Z")
    public static Object tryLock(Task task, ReentrantLock lock) {
        return acquire(task, lock, Patience.none(task));
    }

    @Intercept(TYPE + "tryLock(JLjava/util/concurrent/TimeUnit;)Z")
    public static Object tryLockFor(Task task, ReentrantLock lock, long timeout, TimeUnit unit) {
        return acquire(task, lock, Patience.of(task, unit.toNanos(timeout)));
    }

    @Intercept(TYPE + "unlock")
    public static @Nullable Object unlock(Task task, ReentrantLock lock) {
        task.execution.checkLive();
        Mutex mutex = modelOf(task, Synchronisers.syncOf(lock, SYNC));
        if (mutex == null) return Bridge.PROCEED;
        mutex.recallEarlierHandlers(task);
        if (!mutex.isHeldBy(task)) throw new IllegalMonitorStateException();
        task.unstructuredLocks--;
        mutex.unlock(task, Op.UNLOCK.site());
        return null;
    }

    @Intercept(STATE + "getOwner")
    public static @Nullable Object owner(Task task, Object sync) {
        Mutex mutex = modelOf(task, sync);
        if (mutex == null || Synchronisers.stateAtStart(task, sync) != 0) return Bridge.PROCEED;
        task.access(mutex.location, Mode.READ).step(Op.QUERY);
        return mutex.location.holder == null ? null : mutex.location.holder.thread;
    }

    @Intercept(STATE + "isLocked")
    public static Object isLocked(Task task, Object sync) {
        Object owner = owner(task, sync);
        return owner == Bridge.PROCEED ? Bridge.PROCEED : owner != null;
    }

    @Intercept(STATE + "isHeldExclusively")
    public static Object isHeld(Task task, Object sync) {
        return holdCount(task, sync) instanceof Integer holds ? holds > 0 : Bridge.PROCEED;
    }

    @Intercept(STATE + "getHoldCount")
    public static Object holdCount(Task task, Object sync) {
        Mutex mutex = modelOf(task, sync);
        if (mutex == null) return Bridge.PROCEED;
        mutex.recallEarlierHandlers(task);
        return mutex.holds(task);
    }
}
