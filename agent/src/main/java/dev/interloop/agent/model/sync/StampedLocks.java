package dev.interloop.agent.model.sync;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Op;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.StampedLock;
import java.util.function.Function;
import java.util.function.Supplier;

/** StampedLock and its views. A subclass runs as real code. */
public final class StampedLocks {
    private static final String TYPE = "java/util/concurrent/locks/StampedLock.";
    private static final String TIMED = "(JLjava/util/concurrent/TimeUnit;)J";

    private StampedLocks() {}

    private static Object with(Task task, StampedLock lock, Function<Stamps, Object> call) {
        Stamps stamps = Stamps.of(task, lock);
        return stamps == null ? Bridge.PROCEED : call.apply(stamps);
    }

    private static Supplier<Object> doing(Runnable action) {
        return () -> {
            action.run();
            return action;
        };
    }

    @Intercept(TYPE + "writeLock")
    public static Object writeLock(Task task, StampedLock lock) {
        return with(task, lock, stamps -> stamps.lock(task, true, Patience.endless(task)));
    }

    @Intercept(TYPE + "writeLockInterruptibly")
    public static Object writeLockInterruptibly(Task task, StampedLock lock) {
        return with(task, lock, stamps -> stamps.lock(task, true, Patience.untilInterrupted(task)));
    }

    @Intercept(TYPE + "tryWriteLock()J")
    public static Object tryWriteLock(Task task, StampedLock lock) {
        return with(task, lock, stamps -> stamps.lock(task, true, Patience.none(task)));
    }

    @Intercept(TYPE + "tryWriteLock" + TIMED)
    public static Object tryWriteLockFor(Task task, StampedLock lock, long timeout, TimeUnit unit) {
        return with(task, lock, stamps -> stamps.lock(task, true, Patience.of(task, unit.toNanos(timeout))));
    }

    @Intercept(TYPE + "readLock")
    public static Object readLock(Task task, StampedLock lock) {
        return with(task, lock, stamps -> stamps.lock(task, false, Patience.endless(task)));
    }

    @Intercept(TYPE + "readLockInterruptibly")
    public static Object readLockInterruptibly(Task task, StampedLock lock) {
        return with(task, lock, stamps -> stamps.lock(task, false, Patience.untilInterrupted(task)));
    }

    @Intercept(TYPE + "tryReadLock()J")
    public static Object tryReadLock(Task task, StampedLock lock) {
        return with(task, lock, stamps -> stamps.lock(task, false, Patience.none(task)));
    }

    @Intercept(TYPE + "tryReadLock" + TIMED)
    public static Object tryReadLockFor(Task task, StampedLock lock, long timeout, TimeUnit unit) {
        return with(task, lock, stamps -> stamps.lock(task, false, Patience.of(task, unit.toNanos(timeout))));
    }

    @Intercept(TYPE + "unlockWrite")
    public static Object unlockWrite(Task task, StampedLock lock, long stamp) {
        return with(task, lock, stamps -> stamps.change(task, Op.UNLOCK, doing(() -> lock.unlockWrite(stamp))));
    }

    @Intercept(TYPE + "unlockRead")
    public static Object unlockRead(Task task, StampedLock lock, long stamp) {
        return with(task, lock, stamps -> stamps.releaseRead(task, doing(() -> lock.unlockRead(stamp))));
    }

    @Intercept(TYPE + "unstampedUnlockWrite")
    public static Object unlockWriteView(Task task, StampedLock lock) {
        return with(task, lock, stamps -> stamps.change(task, Op.UNLOCK, doing(lock.asWriteLock()::unlock)));
    }

    @Intercept(TYPE + "unstampedUnlockRead")
    public static Object unlockReadView(Task task, StampedLock lock) {
        return with(task, lock, stamps -> stamps.releaseRead(task, doing(lock.asReadLock()::unlock)));
    }

    @Intercept(TYPE + "tryUnlockWrite")
    public static Object tryUnlockWrite(Task task, StampedLock lock) {
        return with(task, lock, stamps -> stamps.change(task, Op.UNLOCK, lock::tryUnlockWrite));
    }

    @Intercept(TYPE + "tryUnlockRead")
    public static Object tryUnlockRead(Task task, StampedLock lock) {
        return with(task, lock, stamps -> stamps.releaseRead(task, lock::tryUnlockRead));
    }

    @Intercept(TYPE + "tryConvertToWriteLock")
    public static Object tryConvertToWriteLock(Task task, StampedLock lock, long stamp) {
        return with(task, lock, stamps -> stamps.change(task, Op.TRY_LOCK, () -> lock.tryConvertToWriteLock(stamp)));
    }

    @Intercept(TYPE + "tryConvertToReadLock")
    public static Object tryConvertToReadLock(Task task, StampedLock lock, long stamp) {
        return with(task, lock, stamps -> stamps.change(task, Op.TRY_LOCK, () -> lock.tryConvertToReadLock(stamp)));
    }

    @Intercept(TYPE + "tryConvertToOptimisticRead")
    public static Object tryConvertToOptimisticRead(Task task, StampedLock lock, long stamp) {
        return with(task, lock, stamps -> stamps.change(task, Op.UNLOCK, () -> lock.tryConvertToOptimisticRead(stamp)));
    }

    @Intercept(TYPE + "validate")
    public static Object validate(Task task, StampedLock lock, long stamp) {
        return with(task, lock, stamps -> stamps.ask(task, false, () -> lock.validate(stamp)));
    }

    @Intercept(TYPE + "tryOptimisticRead")
    public static Object tryOptimisticRead(Task task, StampedLock lock) {
        return with(task, lock, stamps -> stamps.ask(task, false, lock::tryOptimisticRead));
    }

    @Intercept(TYPE + "isWriteLocked")
    public static Object isWriteLocked(Task task, StampedLock lock) {
        return with(task, lock, stamps -> stamps.ask(task, false, lock::isWriteLocked));
    }

    @Intercept(TYPE + "isReadLocked")
    public static Object isReadLocked(Task task, StampedLock lock) {
        return with(task, lock, stamps -> stamps.ask(task, true, lock::isReadLocked));
    }

    @Intercept(TYPE + "getReadLockCount()I")
    public static Object readHolds(Task task, StampedLock lock) {
        return with(task, lock, stamps -> stamps.ask(task, true, lock::getReadLockCount));
    }

    @Intercept(TYPE + "toString")
    public static Object describe(Task task, StampedLock lock) {
        return with(task, lock, stamps -> stamps.ask(task, true, lock::toString));
    }
}
