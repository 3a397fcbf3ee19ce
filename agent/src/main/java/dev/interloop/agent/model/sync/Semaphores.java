package dev.interloop.agent.model.sync;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.runtime.Task;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Semaphore, fair or not. With a negative count, the real method throws the right exception. */
public final class Semaphores {
    private static final String TYPE = "java/util/concurrent/Semaphore.";
    private static final String STATE = "java/util/concurrent/Semaphore$Sync.";
    private static final long SYNC = Internals.offset(Semaphore.class, "sync");

    private Semaphores() {}

    private static Object take(Task task, Semaphore semaphore, int count, Patience patience) {
        Permits permits = Permits.of(task, Synchronisers.syncOf(semaphore, SYNC));
        return permits == null || count < 0 ? Bridge.PROCEED : permits.take(task, count, patience);
    }

    @Intercept(TYPE + "acquire()V")
    public static Object acquire(Task task, Semaphore semaphore) {
        return acquireMany(task, semaphore, 1);
    }

    @Intercept(TYPE + "acquire(I)V")
    public static Object acquireMany(Task task, Semaphore semaphore, int count) {
        return take(task, semaphore, count, Patience.untilInterrupted(task));
    }

    @Intercept(TYPE + "acquireUninterruptibly()V")
    public static Object insist(Task task, Semaphore semaphore) {
        return insistOnMany(task, semaphore, 1);
    }

    @Intercept(TYPE + "acquireUninterruptibly(I)V")
    public static Object insistOnMany(Task task, Semaphore semaphore, int count) {
        return take(task, semaphore, count, Patience.endless(task));
    }

    @Intercept(TYPE + "tryAcquire()Z")
    public static Object tryOne(Task task, Semaphore semaphore) {
        return tryMany(task, semaphore, 1);
    }

    @Intercept(TYPE + "tryAcquire(I)Z")
    public static Object tryMany(Task task, Semaphore semaphore, int count) {
        return take(task, semaphore, count, Patience.none(task));
    }

    @Intercept(TYPE + "tryAcquire(JLjava/util/concurrent/TimeUnit;)Z")
    public static Object tryOneFor(Task task, Semaphore semaphore, long timeout, TimeUnit unit) {
        return tryManyFor(task, semaphore, 1, timeout, unit);
    }

    @Intercept(TYPE + "tryAcquire(IJLjava/util/concurrent/TimeUnit;)Z")
    public static Object tryManyFor(Task task, Semaphore semaphore, int count, long timeout, TimeUnit unit) {
        return count < 0 ? Bridge.PROCEED : take(task, semaphore, count, Patience.of(task, unit.toNanos(timeout)));
    }

    @Intercept(TYPE + "release()V")
    public static @Nullable Object release(Task task, Semaphore semaphore) {
        return releaseMany(task, semaphore, 1);
    }

    @Intercept(TYPE + "release(I)V")
    public static @Nullable Object releaseMany(Task task, Semaphore semaphore, int count) {
        Permits permits = Permits.of(task, Synchronisers.syncOf(semaphore, SYNC));
        if (permits == null || count < 0) return Bridge.PROCEED;
        permits.release(task, count);
        return null;
    }

    @Intercept(STATE + "getPermits")
    public static Object available(Task task, Object sync) {
        Permits permits = Permits.of(task, sync);
        return permits == null ? Bridge.PROCEED : permits.available(task);
    }

    @Intercept(STATE + "drainPermits")
    public static Object drain(Task task, Object sync) {
        Permits permits = Permits.of(task, sync);
        return permits == null ? Bridge.PROCEED : permits.drain(task);
    }

    @Intercept(STATE + "reducePermits")
    public static @Nullable Object reduce(Task task, Object sync, int count) {
        Permits permits = Permits.of(task, sync);
        if (permits == null) return Bridge.PROCEED;
        permits.reduce(task, count);
        return null;
    }
}
