package dev.interloop.agent.model.executor;

import dev.interloop.agent.bridge.After;
import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadPoolExecutor;
import org.jspecify.annotations.Nullable;

/** ThreadPoolExecutor's own methods, passed to the model or left to the real code. */
public final class ExecutorHooks {
    private static final String TYPE = "java/util/concurrent/ThreadPoolExecutor.";

    private ExecutorHooks() {}

    @Intercept(TYPE + "execute")
    public static @Nullable Object execute(Task task, ThreadPoolExecutor executor, @Nullable Runnable command) {
        ThreadPool pool = ThreadPool.of(task, executor);
        if (pool == null || command == null) return Bridge.PROCEED;
        pool.execute(task, command);
        return null;
    }

    @Intercept(TYPE + "prestartCoreThread")
    public static Object prestartOne(Task task, ThreadPoolExecutor executor) {
        ThreadPool pool = unscheduled(task, executor);
        return pool == null ? Bridge.PROCEED : pool.prestart(task);
    }

    @Intercept(TYPE + "prestartAllCoreThreads")
    public static Object prestartAll(Task task, ThreadPoolExecutor executor) {
        ThreadPool pool = unscheduled(task, executor);
        if (pool == null) return Bridge.PROCEED;
        int started = 0;
        while (pool.prestart(task)) started++;
        return started;
    }

    /** For what the model of a scheduled pool cannot answer, since the clock holds its delayed tasks. */
    private static @Nullable ThreadPool unscheduled(Task task, ThreadPoolExecutor executor) {
        ThreadPool pool = ThreadPool.of(task, executor);
        if (pool != null && pool.shape.scheduled()) task.execution.require(Service.REAL_CODE, executor);
        return pool;
    }

    /** The pool, with a crew that has as many workers as the real one. */
    private static @Nullable ThreadPool counted(Task task, @Nullable ThreadPool pool) {
        if (pool != null && pool.crew() instanceof FreshCrew) pool.exactCrew(task);
        return pool;
    }

    @Intercept(TYPE + "getActiveCount")
    public static Object activeCount(Task task, ThreadPoolExecutor executor) {
        ThreadPool pool = unscheduled(task, executor);
        if (pool == null) return Bridge.PROCEED;
        QueueCrew crew = pool.exactCrew(task);
        task.access(pool.active, Mode.READ).step(Op.QUERY);
        // The real count includes a worker whose thread has yet to run, even one that will find no job.
        if (crew.workers.stream().anyMatch(worker -> worker.startsFree)) {
            task.execution.require(Service.REAL_CODE, executor);
        }
        return (int) pool.active.level();
    }

    @Intercept(TYPE + "getCompletedTaskCount")
    public static Object completedCount(Task task, ThreadPoolExecutor executor) {
        ThreadPool pool = counted(task, ThreadPool.of(task, executor));
        if (pool == null) return Bridge.PROCEED;
        task.access(pool.completed, Mode.READ).step(Op.QUERY);
        return pool.completed.level();
    }

    @Intercept(TYPE + "getTaskCount")
    public static Object taskCount(Task task, ThreadPoolExecutor executor) {
        ThreadPool pool = unscheduled(task, executor);
        if (pool == null) return Bridge.PROCEED;
        pool.exactCrew(task);
        task.access(pool.completed, Mode.READ).access(pool.active, Mode.READ);
        int queued = QueueHooks.length(task, pool);
        return pool.completed.level() + pool.active.level() + queued;
    }

    @Intercept(TYPE + "getLargestPoolSize")
    public static Object largestSize(Task task, ThreadPoolExecutor executor) {
        ThreadPool pool = counted(task, ThreadPool.of(task, executor));
        if (pool == null) return Bridge.PROCEED;
        task.access(pool.crew() instanceof LoneCrew ? pool.posted : pool.crew().tail, Mode.READ)
                .step(Op.QUERY);
        return pool.crew().workers.size();
    }

    @Intercept(TYPE + "getPoolSize")
    public static Object size(Task task, ThreadPoolExecutor executor) {
        ThreadPool pool = ThreadPool.of(task, executor);
        if (pool == null) return Bridge.PROCEED;
        if (Service.isSet(task, pool.terminated)) return 0;
        // The model's workers all stay until the pool terminates.
        boolean shrinks = Service.isSet(task, pool.shutdown)
                || (pool.workersExpire() && task.execution.clock.read(task) >= pool.keepAlive());
        if (shrinks) task.execution.require(Service.REAL_CODE, executor);
        return largestSize(task, executor);
    }

    /** Without the counts, which every rejection's message would otherwise make depend on the schedule. */
    @Intercept(TYPE + "toString")
    public static Object describe(Task task, ThreadPoolExecutor executor) {
        ThreadPool pool = ThreadPool.of(task, executor);
        if (pool == null) return Bridge.PROCEED;
        return executor.getClass().getName() + "@" + Integer.toHexString(System.identityHashCode(executor))
                + (Service.isSet(task, pool.shutdown) ? "[Shutting down]" : "[Running]");
    }

    @Intercept(TYPE + "remove")
    public static Object remove(Task task, ThreadPoolExecutor executor, @Nullable Runnable command) {
        ThreadPool pool = unscheduled(task, executor);
        if (pool == null) return Bridge.PROCEED;
        return QueueHooks.removeFirst(task, pool, queued -> queued == command) != null;
    }

    @Intercept(TYPE + "purge")
    public static @Nullable Object purge(Task task, ThreadPoolExecutor executor) {
        ThreadPool pool = ThreadPool.of(task, executor);
        if (pool == null) return Bridge.PROCEED;
        pool.mayHavePurged = true;
        if (pool.shape.scheduled()) return null;
        pool.exactCrew(task);
        QueueHooks.look(task, pool);
        for (Job job : List.copyOf(pool.waiting)) {
            if (job.command instanceof Future<?> future && task.call(future::isCancelled)) {
                QueueHooks.removeFirst(task, pool, queued -> queued == future);
            }
        }
        return null;
    }

    /** A step, so that the search also tries it after another thread's first post. */
    @Intercept({TYPE + "setCorePoolSize", TYPE + "setMaximumPoolSize", TYPE + "setThreadFactory"})
    public static void reconfigure(Task task, ThreadPoolExecutor executor) {
        task.access(Service.pendingOf(task, executor), Mode.READ).step(Op.QUERY);
        if (Service.isModelled(task, executor)) task.execution.require(Service.REAL_CODE, executor);
    }

    @Intercept(TYPE + "getQueue")
    public static void exposeQueue(Task task, ThreadPoolExecutor executor) {
        unscheduled(task, executor);
    }

    @After(TYPE + "<init>")
    public static void constructed(Task task, ThreadPoolExecutor executor) {
        QueueHooks.watch(task, executor);
    }
}
