package dev.interloop.agent.model.executor;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** ThreadPoolExecutor's methods, passed to the model or left to the real code. */
public final class ExecutorHooks {
    private static final String TYPE = "java/util/concurrent/ThreadPoolExecutor.";

    private ExecutorHooks() {}

    @Intercept(TYPE + "execute")
    public static @Nullable Object execute(Task task, ThreadPoolExecutor executor, @Nullable Runnable command) {
        Pool pool = Pool.of(task, executor);
        if (pool == null || command == null) return Bridge.PROCEED;
        pool.execute(task, command);
        return null;
    }

    @Intercept(TYPE + "shutdown")
    public static @Nullable Object shutdown(Task task, ThreadPoolExecutor executor) {
        Pool pool = Pool.of(task, executor);
        if (pool == null) return Bridge.PROCEED;
        pool.shutDown(task);
        return null;
    }

    @Intercept(TYPE + "shutdownNow")
    public static Object shutdownNow(Task task, ThreadPoolExecutor executor) {
        Pool pool = Pool.of(task, executor);
        return pool == null ? Bridge.PROCEED : pool.shutDownNow(task);
    }

    @Intercept(TYPE + "isShutdown")
    public static Object isShutdown(Task task, ThreadPoolExecutor executor) {
        Pool pool = Pool.of(task, executor);
        return pool == null ? Bridge.PROCEED : pool.query(task, pool.shutdown, 1);
    }

    @Intercept(TYPE + "isStopped")
    public static Object isStopped(Task task, ThreadPoolExecutor executor) {
        Pool pool = Pool.of(task, executor);
        return pool == null ? Bridge.PROCEED : pool.query(task, pool.stopped, 1);
    }

    @Intercept(TYPE + "isTerminated")
    public static Object isTerminated(Task task, ThreadPoolExecutor executor) {
        Pool pool = Pool.of(task, executor);
        return pool == null ? Bridge.PROCEED : pool.query(task, pool.done, Pool.TERMINATED);
    }

    @Intercept(TYPE + "isTerminating")
    public static Object isTerminating(Task task, ThreadPoolExecutor executor) {
        Pool pool = Pool.of(task, executor);
        if (pool == null) return Bridge.PROCEED;
        return !pool.query(task.access(pool.shutdown, Mode.READ), pool.done, Pool.TERMINATED)
                && pool.shutdown.level() > 0;
    }

    @Intercept(TYPE + "awaitTermination")
    public static Object awaitTermination(Task task, ThreadPoolExecutor executor, long timeout, TimeUnit unit)
            throws InterruptedException {
        Pool pool = Pool.of(task, executor);
        if (pool == null) return Bridge.PROCEED;
        long nanos = unit.toNanos(timeout);
        return Wait.interruptibly(task, Op.AWAIT, pool.done, Mode.READ, Pool.TERMINATED, Wait.Interrupt.LAST, nanos);
    }

    /** Without the counts, which every rejection's message would otherwise make depend on the schedule. */
    @Intercept(TYPE + "toString")
    public static Object describe(Task task, ThreadPoolExecutor executor) {
        Pool pool = Pool.of(task, executor);
        if (pool == null) return Bridge.PROCEED;
        return executor.getClass().getName() + "@" + Integer.toHexString(System.identityHashCode(executor))
                + (pool.query(task, pool.shutdown, 1) ? "[Shutting down]" : "[Running]");
    }

    /** The model has no cancelled tasks to purge. */
    @Intercept(TYPE + "purge")
    public static @Nullable Object purge(Task task, ThreadPoolExecutor executor) {
        return Pool.of(task, executor) == null ? Bridge.PROCEED : null;
    }

    @Intercept({TYPE + "setCorePoolSize", TYPE + "setMaximumPoolSize", TYPE + "setThreadFactory"})
    public static void reconfigure(Task task, ThreadPoolExecutor executor) {
        if (Pool.isInUse(task, executor)) task.execution.require(Pool.REAL_CODE, executor);
    }

    @Intercept({
        TYPE + "getQueue",
        TYPE + "remove",
        TYPE + "prestartCoreThread",
        TYPE + "prestartAllCoreThreads",
        TYPE + "getPoolSize",
        TYPE + "getActiveCount",
        TYPE + "getLargestPoolSize",
        TYPE + "getTaskCount",
        TYPE + "getCompletedTaskCount"
    })
    public static void lookInside(Task task, ThreadPoolExecutor executor) {
        if (Pool.of(task, executor) != null) task.execution.require(Pool.REAL_CODE, executor);
    }
}
