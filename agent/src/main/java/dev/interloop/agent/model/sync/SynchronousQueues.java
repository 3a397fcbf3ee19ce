package dev.interloop.agent.model.sync;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.model.Threads;
import dev.interloop.agent.runtime.Clock;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** SynchronousQueue. One that is older than the execution may have real waiters, and runs as real code. */
public final class SynchronousQueues {
    private static final String TYPE = "java/util/concurrent/SynchronousQueue.";

    private SynchronousQueues() {}

    private static @Nullable Object meet(
            Task task, SynchronousQueue<?> queue, @Nullable Object element, long nanos, boolean interruptible)
            throws InterruptedException {
        if (!task.heap.isNew(queue) || BlockingQueues.isLeftToAnExecutor(task, queue)) return Bridge.PROCEED;
        boolean looksFirst = nanos == Wait.FOREVER && BlockingQueues.HAND_OVERS_LOOK_FIRST;
        if (looksFirst && Threads.interrupted(task).equals(true)) throw new InterruptedException();
        Object handedOver = Rendezvous.of(task, queue).meet(task, element, nanos);
        if (handedOver == null && interruptible && Threads.interrupted(task).equals(true)) {
            throw new InterruptedException();
        }
        return handedOver;
    }

    private static Object give(
            Task task, SynchronousQueue<?> queue, @Nullable Object element, long nanos, boolean interruptible)
            throws InterruptedException {
        Object handedOver = element == null ? Bridge.PROCEED : meet(task, queue, element, nanos, interruptible);
        return handedOver == Bridge.PROCEED ? Bridge.PROCEED : handedOver != null;
    }

    @Intercept(TYPE + "put")
    public static Object put(Task task, SynchronousQueue<?> queue, @Nullable Object element)
            throws InterruptedException {
        return give(task, queue, element, Wait.FOREVER, true);
    }

    @Intercept(TYPE + BlockingQueues.OFFER)
    public static Object offer(Task task, SynchronousQueue<?> queue, @Nullable Object element)
            throws InterruptedException {
        return give(task, queue, element, 0, false);
    }

    @Intercept(TYPE + BlockingQueues.TIMED_OFFER)
    public static Object offerFor(
            Task task, SynchronousQueue<?> queue, @Nullable Object element, long timeout, TimeUnit unit)
            throws InterruptedException {
        return give(task, queue, element, Math.min(unit.toNanos(timeout), Clock.NEVER), true);
    }

    @Intercept(TYPE + "take")
    public static @Nullable Object take(Task task, SynchronousQueue<?> queue) throws InterruptedException {
        return meet(task, queue, null, Wait.FOREVER, true);
    }

    @Intercept(TYPE + BlockingQueues.POLL)
    public static @Nullable Object poll(Task task, SynchronousQueue<?> queue) throws InterruptedException {
        return meet(task, queue, null, 0, false);
    }

    @Intercept(TYPE + BlockingQueues.TIMED_POLL)
    public static @Nullable Object pollFor(Task task, SynchronousQueue<?> queue, long timeout, TimeUnit unit)
            throws InterruptedException {
        return meet(task, queue, null, Math.min(unit.toNanos(timeout), Clock.NEVER), true);
    }
}
