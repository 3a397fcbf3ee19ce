package dev.interloop.agent.model.executor;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.runtime.Initialisers;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * What decides how a ThreadPoolExecutor takes its jobs.
 *
 * @param capacity of the queue: zero for one that only hands over
 */
record Shape(int core, int maximum, int capacity, boolean scheduled) {
    static final int UNBOUNDED = Integer.MAX_VALUE;

    /** The queues that are known to be first in, first out. {@link QueueHooks} watches the same ones. */
    private static final Set<Class<?>> QUEUES = Set.of(
            ArrayBlockingQueue.class,
            LinkedBlockingDeque.class,
            LinkedBlockingQueue.class,
            LinkedTransferQueue.class,
            SynchronousQueue.class);

    private static final long QUEUE = offset("workQueue");
    private static final long CORE = offset("corePoolSize");
    private static final long MAXIMUM = offset("maximumPoolSize");

    private static final long CONTROL = offset("ctl");
    private static final long WORKERS = offset("workers");
    private static final long WORKER_THREAD =
            Internals.offset(Internals.type("java.util.concurrent.ThreadPoolExecutor$Worker"), "thread");

    private static long offset(String field) {
        return Internals.offset(ThreadPoolExecutor.class, field);
    }

    /** Nothing if the model does not cover the executor. */
    static @Nullable Shape of(ThreadPoolExecutor executor) {
        boolean shutDown =
                Internals.field(executor, CONTROL, AtomicInteger.class).get() >= 0;
        if (shutDown || wasUsedByAnInitialiser(executor)) return null;
        int core = Internals.JVM.getInt(executor, CORE);

        if (executor instanceof ScheduledThreadPoolExecutor) {
            return new Shape(Math.max(1, core), UNBOUNDED, UNBOUNDED, true);
        }
        BlockingQueue<?> queue = queueOf(executor);
        if (!QUEUES.contains(queue.getClass()) || !queue.isEmpty()) return null;
        int maximum = Internals.JVM.getInt(executor, MAXIMUM);
        int capacity = queue.remainingCapacity();
        // How many workers such a pool gets depends on a race within `execute`.
        if (core == 0 && capacity > 0 && maximum > 1) return null;
        return new Shape(core, maximum, capacity, false);
    }

    static BlockingQueue<?> queueOf(ThreadPoolExecutor executor) {
        return Internals.field(executor, QUEUE, BlockingQueue.class);
    }

    /** Its real workers start afresh in each execution, and find their work in the real queue. */
    private static boolean wasUsedByAnInitialiser(ThreadPoolExecutor executor) {
        if (!Initialisers.anyThreads()) return false;
        for (Object worker : Internals.field(executor, WORKERS, Set.class)) {
            if (Internals.JVM.getReference(worker, WORKER_THREAD) instanceof Thread thread
                    && Initialisers.isHeldBack(thread)) {
                return true;
            }
        }
        return false;
    }

    boolean isCached() {
        return core == 0 && capacity == 0;
    }

    /** How many jobs it takes, in any order, without a rejection or a worker that depends on a full queue. */
    long room() {
        return capacity == 0 ? maximum : (long) core + capacity;
    }
}
