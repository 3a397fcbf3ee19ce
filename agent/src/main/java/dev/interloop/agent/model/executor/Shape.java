package dev.interloop.agent.model.executor;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.runtime.Initialisers;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.stream.Stream;

/** Which ThreadPoolExecutors the model covers: those in which only the number of workers limits what runs. */
final class Shape {
    /** The number of workers of a cached pool. */
    static final int UNBOUNDED = Integer.MAX_VALUE;

    /** The executor runs as real code. */
    static final int REAL = 0;

    private static final long QUEUE = Internals.offset(ThreadPoolExecutor.class, "workQueue");
    private static final long CORE = Internals.offset(ThreadPoolExecutor.class, "corePoolSize");
    private static final long MAXIMUM = Internals.offset(ThreadPoolExecutor.class, "maximumPoolSize");
    private static final long WORKERS = Internals.offset(ThreadPoolExecutor.class, "workers");
    private static final long WORKER_THREAD =
            Internals.offset(Internals.type("java.util.concurrent.ThreadPoolExecutor$Worker"), "thread");

    private static final ClassValue<Boolean> OBSERVES_TERMINATION = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            if (type == ThreadPoolExecutor.class) return false;
            return Stream.of(type.getDeclaredMethods())
                            .anyMatch(method -> method.getName().equals("terminated"))
                    || get(type.getSuperclass());
        }
    };

    private Shape() {}

    static int workersOf(ThreadPoolExecutor executor) {
        if (OBSERVES_TERMINATION.get(executor.getClass()) || wasUsedByAnInitialiser(executor)) return REAL;
        int core = Internals.JVM.getInt(executor, CORE);
        if (executor instanceof ScheduledThreadPoolExecutor) return Math.max(1, core);
        BlockingQueue<?> queue = Internals.field(executor, QUEUE, BlockingQueue.class);
        if (queue.getClass() == SynchronousQueue.class) {
            return core == 0 && Internals.JVM.getInt(executor, MAXIMUM) == UNBOUNDED ? UNBOUNDED : REAL;
        }
        boolean unbounded = queue.getClass() == LinkedBlockingQueue.class && queue.remainingCapacity() == UNBOUNDED;
        return unbounded ? core : REAL;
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
}
