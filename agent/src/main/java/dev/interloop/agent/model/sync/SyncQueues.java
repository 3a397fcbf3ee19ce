package dev.interloop.agent.model.sync;

import dev.interloop.agent.bridge.After;
import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.model.Threads;
import dev.interloop.agent.model.Time;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Takes the place of the queue in every AbstractQueuedSynchronizer and AbstractQueuedLongSynchronizer. */
public final class SyncQueues {
    private static final String NARROW = "java/util/concurrent/locks/AbstractQueuedSynchronizer";
    private static final String WIDE = "java/util/concurrent/locks/AbstractQueuedLongSynchronizer";

    private SyncQueues() {}

    @Intercept(NARROW + ".acquire(L" + NARROW + "$Node;IZZZJ)I")
    public static Object acquire(
            Task task,
            Object sync,
            @Nullable Object node,
            int argument,
            boolean shared,
            boolean interruptible,
            boolean timed,
            long deadline) {
        return acquireWide(task, sync, node, argument, shared, interruptible, timed, deadline);
    }

    /** Returns, as the JDK's method does, a positive number if acquired, zero if timed out, and else a negative one. */
    @Intercept(WIDE + ".acquire(L" + WIDE + "$Node;JZZZJ)I")
    public static Object acquireWide(
            Task task,
            Object sync,
            @Nullable Object node,
            long argument,
            boolean shared,
            boolean interruptible,
            boolean timed,
            long deadline) {
        Patience patience = interruptible
                ? Patience.of(task, timed ? deadline - Time.nanoTime(task) : Wait.FOREVER)
                : Patience.endless(task);
        Wait.End end = SyncQueue.of(task, sync).acquire(task, argument, shared, patience);
        if (end != Wait.End.INTERRUPTED) return end == Wait.End.READY ? 1 : 0;
        Threads.interrupted(task);
        return -1;
    }

    @After({NARROW + ".release", NARROW + ".releaseShared", WIDE + ".release", WIDE + ".releaseShared"})
    public static void released(Task task, Object sync, boolean released) {
        if (released) SyncQueue.of(task, sync).released(task);
    }

    /** The quicker models of the JDK's own synchronisers do not know who is queued. */
    private static SyncQueue visibleQueue(Task task, Object sync) {
        boolean hasModel = Synchronisers.belongsTo(sync, ReentrantLock.class)
                || Synchronisers.belongsTo(sync, ReentrantReadWriteLock.class)
                || Synchronisers.belongsTo(sync, Semaphore.class);
        if (hasModel) Synchronisers.REAL_STATE.require(task, sync);
        return SyncQueue.of(task, sync);
    }

    private static SyncQueue.@Nullable Waiter first(Task task, Object sync) {
        List<SyncQueue.Waiter> waiters = visibleQueue(task, sync).observe(task);
        return waiters.isEmpty() ? null : waiters.get(0);
    }

    /** The latest arrival comes first, as in the JDK. */
    private static List<Thread> threads(Task task, Object sync, Predicate<SyncQueue.Waiter> filter) {
        List<Thread> threads = new ArrayList<>();
        for (SyncQueue.Waiter waiter : visibleQueue(task, sync).observe(task)) {
            if (filter.test(waiter)) threads.add(0, waiter.thread().thread);
        }
        task.allocated(threads);
        return threads;
    }

    @Intercept({NARROW + ".hasQueuedThreads", WIDE + ".hasQueuedThreads"})
    public static Object hasQueuedThreads(Task task, Object sync) {
        return first(task, sync) != null;
    }

    @Intercept({NARROW + ".hasContended", WIDE + ".hasContended"})
    public static Object hasContended(Task task, Object sync) {
        return visibleQueue(task, sync).hasContended(task);
    }

    @Intercept({NARROW + ".getFirstQueuedThread", WIDE + ".getFirstQueuedThread"})
    public static @Nullable Object firstThread(Task task, Object sync) {
        SyncQueue.Waiter first = first(task, sync);
        return first == null ? null : first.thread().thread;
    }

    @Intercept({NARROW + ".hasQueuedPredecessors", WIDE + ".hasQueuedPredecessors"})
    public static Object hasPredecessors(Task task, Object sync) {
        SyncQueue.Waiter first = first(task, sync);
        return first != null && first.thread() != task.thread();
    }

    @Intercept({NARROW + ".apparentlyFirstQueuedIsExclusive", WIDE + ".apparentlyFirstQueuedIsExclusive"})
    public static Object firstIsExclusive(Task task, Object sync) {
        SyncQueue.Waiter first = first(task, sync);
        return first != null && !first.shared();
    }

    @Intercept({NARROW + ".isQueued", WIDE + ".isQueued"})
    public static Object isQueued(Task task, Object sync, @Nullable Thread thread) {
        if (thread == null) return Bridge.PROCEED;
        return !threads(task, sync, waiter -> waiter.thread().thread == thread).isEmpty();
    }

    @Intercept({NARROW + ".getQueueLength", WIDE + ".getQueueLength"})
    public static Object length(Task task, Object sync) {
        return visibleQueue(task, sync).observe(task).size();
    }

    @Intercept({NARROW + ".getQueuedThreads", WIDE + ".getQueuedThreads"})
    public static Object allThreads(Task task, Object sync) {
        return threads(task, sync, waiter -> true);
    }

    @Intercept({NARROW + ".getExclusiveQueuedThreads", WIDE + ".getExclusiveQueuedThreads"})
    public static Object exclusiveThreads(Task task, Object sync) {
        return threads(task, sync, waiter -> !waiter.shared());
    }

    @Intercept({NARROW + ".getSharedQueuedThreads", WIDE + ".getSharedQueuedThreads"})
    public static Object sharedThreads(Task task, Object sync) {
        return threads(task, sync, SyncQueue.Waiter::shared);
    }
}
