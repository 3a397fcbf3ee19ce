package dev.interloop.agent.model.executor;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.model.Threads;
import dev.interloop.agent.runtime.Clock;
import dev.interloop.agent.runtime.Task;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The methods that shut an executor down and ask about it, for every kind of executor that has a model. */
public final class ServiceHooks {
    private static final String POOL = "java/util/concurrent/ThreadPoolExecutor.";
    private static final String STEALING = "java/util/concurrent/ForkJoinPool.";
    private static final String PER_TASK = "java/util/concurrent/ThreadPerTaskExecutor.";
    private static final String AWAIT = "awaitTermination(JLjava/util/concurrent/TimeUnit;)Z";

    private ServiceHooks() {}

    @Intercept({POOL + "shutdown", STEALING + "shutdown", PER_TASK + "shutdown"})
    public static @Nullable Object shutdown(Task task, ExecutorService executor) {
        Service service = Service.of(task, executor);
        if (service == null) return Bridge.PROCEED;
        if (!StealingPool.isCommon(executor)) service.shutDown(task);
        return null;
    }

    @Intercept({POOL + "shutdownNow", STEALING + "shutdownNow", PER_TASK + "shutdownNow"})
    public static Object shutdownNow(Task task, ExecutorService executor) {
        Service service = Service.of(task, executor);
        return service == null || StealingPool.isCommon(executor) ? Bridge.PROCEED : service.shutDownNow(task);
    }

    @Intercept({POOL + "isShutdown", STEALING + "isShutdown", PER_TASK + "isShutdown"})
    public static Object isShutdown(Task task, ExecutorService executor) {
        Service service = Service.of(task, executor);
        return service == null ? Bridge.PROCEED : Service.isSet(task, service.shutdown);
    }

    @Intercept({POOL + "isStopped", STEALING + "poolIsStopping"})
    public static Object isStopped(Task task, @Nullable ExecutorService executor) {
        Service service = executor == null ? null : Service.of(task, executor);
        return service == null ? Bridge.PROCEED : Service.isSet(task, service.stopped);
    }

    @Intercept({POOL + "isTerminated", STEALING + "isTerminated", PER_TASK + "isTerminated"})
    public static Object isTerminated(Task task, ExecutorService executor) {
        Service service = Service.of(task, executor);
        return service == null ? Bridge.PROCEED : Service.isSet(task, service.terminated);
    }

    @Intercept({POOL + "isTerminating", STEALING + "isTerminating"})
    public static Object isTerminating(Task task, ExecutorService executor) {
        Service service = Service.of(task, executor);
        return service == null ? Bridge.PROCEED : service.isTerminating(task);
    }

    @Intercept({POOL + AWAIT, STEALING + AWAIT, PER_TASK + AWAIT})
    public static Object awaitTermination(Task task, ExecutorService executor, long timeout, TimeUnit unit)
            throws InterruptedException {
        Service service = Service.of(task, executor);
        return service == null ? Bridge.PROCEED : service.awaitTermination(task, unit.toNanos(timeout));
    }

    /** The real methods wait a day at a time, so an executor that never terminates would not show as a deadlock. */
    @Intercept({"java/util/concurrent/ExecutorService.close", STEALING + "close", PER_TASK + "close"})
    public static @Nullable Object close(Task task, ExecutorService executor) {
        if (StealingPool.isCommon(executor) || task.call(executor::isTerminated)) return null;
        task.run(executor::shutdown);
        boolean interrupted = false;
        while (true) {
            try {
                if (awaitForEver(task, executor)) break;
            } catch (InterruptedException e) {
                if (!interrupted) task.run(executor::shutdownNow);
                interrupted = true;
            }
        }
        if (interrupted) Threads.interrupt(task, task.thread().thread);
        return null;
    }

    private static boolean awaitForEver(Task task, ExecutorService executor) throws InterruptedException {
        return task.call(() -> executor.awaitTermination(2 * Clock.NEVER, TimeUnit.NANOSECONDS));
    }
}
