package dev.interloop.agent.model.sync;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.AbstractQueuedSynchronizer;
import org.jspecify.annotations.Nullable;

/** An unfair Semaphore. The level is the change in its permits; releases commute. */
public final class Semaphores {
    private static final String TYPE = "java/util/concurrent/Semaphore.";
    private static final Aspect PERMITS = new Aspect("");
    private static final long SYNC = Internals.offset(Semaphore.class, "sync");
    private static final Class<?> UNFAIR = Internals.type("java.util.concurrent.Semaphore$NonfairSync");

    private Semaphores() {}

    private static @Nullable Location permitsOf(Task task, Semaphore semaphore) {
        boolean modelled = Synchronisers.isModelled(task, Synchronisers.syncOf(semaphore, SYNC), UNFAIR);
        return modelled ? task.heap.of(semaphore, PERMITS) : null;
    }

    private static long initial(Semaphore semaphore) {
        return Synchronisers.stateAtStart(Synchronisers.syncOf(semaphore, SYNC));
    }

    private static Object take(Task task, Semaphore semaphore, int count, Wait.Interrupt interrupt, long nanos)
            throws InterruptedException {
        Location permits = permitsOf(task, semaphore);
        if (permits == null || count < 0) return Bridge.PROCEED;
        long level = count - initial(semaphore);
        boolean taken = Wait.interruptibly(task, Op.ACQUIRE, permits, Mode.WRITE, level, interrupt, nanos);
        if (taken) task.change(permits, -count);
        return taken;
    }

    @Intercept(TYPE + "acquire()V")
    public static Object acquire(Task task, Semaphore semaphore) throws InterruptedException {
        return acquireMany(task, semaphore, 1);
    }

    @Intercept(TYPE + "acquire(I)V")
    public static Object acquireMany(Task task, Semaphore semaphore, int count) throws InterruptedException {
        return take(task, semaphore, count, Wait.Interrupt.FIRST, Wait.FOREVER);
    }

    @Intercept(TYPE + "acquireUninterruptibly()V")
    public static Object insist(Task task, Semaphore semaphore) throws InterruptedException {
        return insistOnMany(task, semaphore, 1);
    }

    @Intercept(TYPE + "acquireUninterruptibly(I)V")
    public static Object insistOnMany(Task task, Semaphore semaphore, int count) throws InterruptedException {
        return take(task, semaphore, count, Wait.Interrupt.IGNORED, Wait.FOREVER);
    }

    @Intercept(TYPE + "tryAcquire()Z")
    public static Object tryOne(Task task, Semaphore semaphore) throws InterruptedException {
        return tryMany(task, semaphore, 1);
    }

    @Intercept(TYPE + "tryAcquire(I)Z")
    public static Object tryMany(Task task, Semaphore semaphore, int count) throws InterruptedException {
        return take(task, semaphore, count, Wait.Interrupt.IGNORED, 0);
    }

    @Intercept(TYPE + "tryAcquire(JLjava/util/concurrent/TimeUnit;)Z")
    public static Object tryOneFor(Task task, Semaphore semaphore, long timeout, TimeUnit unit)
            throws InterruptedException {
        return tryManyFor(task, semaphore, 1, timeout, unit);
    }

    @Intercept(TYPE + "tryAcquire(IJLjava/util/concurrent/TimeUnit;)Z")
    public static Object tryManyFor(Task task, Semaphore semaphore, int count, long timeout, TimeUnit unit)
            throws InterruptedException {
        return take(task, semaphore, count, Wait.Interrupt.FIRST, unit.toNanos(timeout));
    }

    @Intercept(TYPE + "release()V")
    public static @Nullable Object release(Task task, Semaphore semaphore) {
        return releaseMany(task, semaphore, 1);
    }

    @Intercept(TYPE + "release(I)V")
    public static @Nullable Object releaseMany(Task task, Semaphore semaphore, int count) {
        Location permits = permitsOf(task, semaphore);
        if (permits == null || count < 0) return Bridge.PROCEED;
        Synchronisers.checkNoRealWaiters(task, Synchronisers.syncOf(semaphore, SYNC));
        task.access(permits, Mode.UPDATE).step(Op.RELEASE);
        if (initial(semaphore) + permits.level() + count > Integer.MAX_VALUE) {
            throw new Error("Maximum permit count exceeded");
        }
        task.change(permits, count);
        return null;
    }

    @Intercept(TYPE + "availablePermits")
    public static Object available(Task task, Semaphore semaphore) {
        Location permits = permitsOf(task, semaphore);
        if (permits == null) return Bridge.PROCEED;
        task.access(permits, Mode.READ).step(Op.QUERY);
        return (int) (initial(semaphore) + permits.level());
    }

    @Intercept({
        TYPE + "drainPermits",
        TYPE + "reducePermits",
        TYPE + "hasQueuedThreads",
        TYPE + "getQueueLength",
        TYPE + "getQueuedThreads"
    })
    public static void needRealCode(Task task, Semaphore semaphore) {
        AbstractQueuedSynchronizer sync = Synchronisers.syncOf(semaphore, SYNC);
        if (sync.getClass() == UNFAIR) task.execution.require(Synchronisers.QUEUE_OBSERVED, sync);
    }
}
