package dev.interloop.agent.model.sync;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Task;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.AbstractQueuedSynchronizer;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** ReentrantReadWriteLock, fair or not. */
public final class ReadWriteLocks {
    private static final String TYPE = "java/util/concurrent/locks/ReentrantReadWriteLock$";
    private static final String READ = TYPE + "ReadLock.";
    private static final String WRITE = TYPE + "WriteLock.";
    private static final String STATE = TYPE + "Sync.";
    private static final String TIMED = "tryLock(JLjava/util/concurrent/TimeUnit;)Z";
    private static final long READ_SYNC = Internals.offset(ReentrantReadWriteLock.ReadLock.class, "sync");
    private static final long WRITE_SYNC = Internals.offset(ReentrantReadWriteLock.WriteLock.class, "sync");

    private ReadWriteLocks() {}

    /** Nothing if the lock runs on its real state. */
    static @Nullable SharedLock modelOf(Task task, Object sync) {
        return Synchronisers.REAL_STATE.holds(task, sync) ? null : SharedLock.of(task, sync);
    }

    private static Object syncOf(Lock half) {
        return Synchronisers.syncOf(half, half instanceof ReentrantReadWriteLock.ReadLock ? READ_SYNC : WRITE_SYNC);
    }

    private static Object acquire(Task task, Lock half, Patience patience) {
        SharedLock lock = modelOf(task, syncOf(half));
        if (lock == null) return Bridge.PROCEED;
        Synchronisers.checkFreeAtStart(task, syncOf(half));
        boolean reads = half instanceof ReentrantReadWriteLock.ReadLock;
        boolean taken = patience.succeeded(reads ? lock.lockToRead(task, patience) : lock.lockToWrite(task, patience));
        if (taken) task.unstructuredLocks++;
        return taken;
    }

    @Intercept({READ + "lock", WRITE + "lock"})
    public static Object lock(Task task, Lock half) {
        return acquire(task, half, Patience.endless(task));
    }

    @Intercept({READ + "lockInterruptibly", WRITE + "lockInterruptibly"})
    public static Object lockInterruptibly(Task task, Lock half) {
        return acquire(task, half, Patience.untilInterrupted(task));
    }

    @Intercept({READ + "tryLock()Z", WRITE + "tryLock()Z"})
    public static Object tryLock(Task task, Lock half) {
        return acquire(task, half, Patience.none(task));
    }

    @Intercept({READ + TIMED, WRITE + TIMED})
    public static Object tryLockFor(Task task, Lock half, long timeout, TimeUnit unit) {
        return acquire(task, half, Patience.of(task, unit.toNanos(timeout)));
    }

    /** If the thread does not hold the lock, the real method throws the right exception. */
    @Intercept(READ + "unlock")
    public static @Nullable Object unlockRead(Task task, Lock half) {
        task.execution.checkLive();
        SharedLock lock = modelOf(task, syncOf(half));
        if (lock == null || lock.readHolds(task) == 0) return Bridge.PROCEED;
        task.unstructuredLocks--;
        lock.unlockRead(task);
        return null;
    }

    @Intercept(WRITE + "unlock")
    public static @Nullable Object unlockWrite(Task task, Lock half) {
        task.execution.checkLive();
        SharedLock lock = modelOf(task, syncOf(half));
        if (lock == null || !lock.isHeldBy(task)) return Bridge.PROCEED;
        task.unstructuredLocks--;
        lock.unlockWrite(task);
        return null;
    }

    private static @Nullable Object ask(Task task, Object sync, Function<SharedLock, @Nullable Object> question) {
        SharedLock lock = modelOf(task, sync);
        return lock == null ? Bridge.PROCEED : question.apply(lock);
    }

    @Intercept(STATE + "isHeldExclusively")
    public static @Nullable Object isWriter(Task task, Object sync) {
        return ask(task, sync, lock -> lock.isHeldBy(task));
    }

    @Intercept(STATE + "getWriteHoldCount")
    public static @Nullable Object writeHolds(Task task, Object sync) {
        return ask(task, sync, lock -> lock.gate.holds(task));
    }

    @Intercept(STATE + "getReadHoldCount")
    public static @Nullable Object readHolds(Task task, Object sync) {
        return ask(task, sync, lock -> lock.readHolds(task));
    }

    @Intercept(STATE + "getReadLockCount")
    public static @Nullable Object allReadHolds(Task task, Object sync) {
        return ask(task, sync, lock -> lock.observed(task).allReadHolds());
    }

    @Intercept(STATE + "isWriteLocked")
    public static @Nullable Object isWriteLocked(Task task, Object sync) {
        return ask(task, sync, lock -> lock.observed(task).writer() != null);
    }

    @Intercept(STATE + "getOwner")
    public static @Nullable Object owner(Task task, Object sync) {
        return ask(task, sync, lock -> {
            ControlledThread writer = lock.observed(task).writer();
            return writer == null ? null : writer.thread;
        });
    }

    /** Both counts in one number, for {@code toString}. Another thread's repeated write holds count once. */
    @Intercept(STATE + "getCount")
    public static @Nullable Object counts(Task task, Object sync) {
        return ask(task, sync, lock -> {
            int writeHolds = lock.observed(task).writer() == null ? 0 : Math.max(1, lock.gate.holds(task));
            return ((long) lock.allReadHolds() << (sync instanceof AbstractQueuedSynchronizer ? 16 : 32)) + writeHolds;
        });
    }
}
