package dev.interloop.agent.model.executor;

import dev.interloop.agent.bridge.After;
import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.model.Threads;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Stacks;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.Objects;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** ForkJoinPool's own methods, and those by which its workers run. The names differ from one JDK to the next. */
@SuppressWarnings("FutureReturnValueIgnored") // A hook gives its target's result as an Object.
public final class ForkJoinHooks {
    private static final String POOL = "java/util/concurrent/ForkJoinPool.";
    private static final String DELAYED = "java/util/concurrent/DelayScheduler$ScheduledForkJoinTask.";
    private static final Aspect NEXT_NAME = new Aspect("(next thread's name)");

    private ForkJoinHooks() {}

    @Intercept(POOL + "externalSubmit")
    public static Object submit(Task task, ForkJoinPool real, @Nullable ForkJoinTask<?> work) {
        StealingPool pool = StealingPool.of(task, real);
        if (pool == null || work == null) return Bridge.PROCEED;
        pool.push(task, work, !pool.owns(task));
        return work;
    }

    @Intercept(POOL + "poolSubmit")
    public static Object submitOrSignal(Task task, ForkJoinPool real, boolean signal, ForkJoinTask<?> work) {
        return submit(task, real, work);
    }

    @Intercept(POOL + "managedBlock")
    public static @Nullable Object managedBlock(Task task, ForkJoinPool.@Nullable ManagedBlocker blocker) {
        if (blocker == null || !StealingPool.current(task).owns(task)) return Bridge.PROCEED;
        while (!task.call(blocker::isReleasable)) {
            if (StealingPool.managed(task, () -> false, () -> task.call(blocker::block))) break;
        }
        return null;
    }

    /** Reached where CompletableFuture runs as real code. */
    @Intercept(POOL + "helpAsyncBlocker")
    public static @Nullable Object helpStages(Task task) {
        StealingPool.current(task).helping.beforeAwaitingStage(task, () -> false);
        return null;
    }

    @Intercept(POOL + "awaitQuiescence")
    public static Object awaitQuiescence(Task task, ForkJoinPool real, long timeout, TimeUnit unit) {
        StealingPool pool = StealingPool.of(task, real);
        if (pool == null) return Bridge.PROCEED;
        return pool.awaitQuiescence(task, Wait.Interrupt.IGNORED, unit.toNanos(timeout)) == Wait.End.READY;
    }

    @Intercept(POOL + "isQuiescent")
    public static Object isQuiescent(Task task, ForkJoinPool real) {
        return unfinished(task, real) == 0;
    }

    private static int unfinished(Task task, ForkJoinPool real) {
        StealingPool pool = StealingPool.of(task, real);
        if (pool == null) return 0;
        task.access(pool.busy, Mode.READ).step(Op.QUERY);
        return (int) -pool.busy.level();
    }

    @Intercept({POOL + "getActiveThreadCount", POOL + "getRunningThreadCount"})
    public static Object activeThreads(Task task, ForkJoinPool real) {
        return Math.min(unfinished(task, real), StealingPool.parallelismOf(real));
    }

    @Intercept(POOL + "getQueuedSubmissionCount")
    public static Object queuedSubmissions(Task task, ForkJoinPool real) {
        return Math.max(0, unfinished(task, real) - StealingPool.parallelismOf(real));
    }

    @Intercept(POOL + "hasQueuedSubmissions")
    public static Object hasQueuedSubmissions(Task task, ForkJoinPool real) {
        return unfinished(task, real) > StealingPool.parallelismOf(real);
    }

    @Intercept(POOL + "getPoolSize")
    public static Object poolSize(Task task, ForkJoinPool real) {
        StealingPool pool = StealingPool.of(task, real);
        if (pool == null || Service.isSet(task.access(pool.pending, Mode.READ), pool.terminated)) return 0;
        return Math.min(pool.crew().workers.size(), pool.parallelism);
    }

    /** The real counts of the common pool tell what ordinary tests have done with it. */
    @Intercept({POOL + "getStealCount", POOL + "getQueuedTaskCount"})
    public static Object estimate(Task task) {
        return 0L;
    }

    @Intercept(POOL + "getParallelism")
    public static Object parallelismIfCommon(Task task, ForkJoinPool real) {
        return StealingPool.isCommon(real) ? Threads.PROCESSORS : Bridge.PROCEED;
    }

    @Intercept(POOL + "getCommonPoolParallelism")
    public static Object commonParallelism(Task task) {
        return Threads.PROCESSORS;
    }

    @Intercept(POOL + "setParallelism")
    public static void resize(Task task, ForkJoinPool real) {
        if (!StealingPool.isCommon(real) && Service.isModelled(task, real)) {
            throw task.execution.error("setParallelism was called on a ForkJoinPool in use, at " + Stacks.caller()
                    + ", which Interloop's model of the pool does not cover. Set it before the first task");
        }
    }

    @Intercept(POOL + "getAndAddPoolIds")
    public static Object poolNumber(Task task) {
        return task.nextPoolSerial();
    }

    static void nameNextThread(Task task, String name) {
        task.heap.of(task, NEXT_NAME).state = name;
    }

    @Intercept(POOL + "nextWorkerThreadName")
    public static Object threadName(Task task) {
        return Objects.requireNonNullElse(task.heap.of(task, NEXT_NAME).state, Bridge.PROCEED);
    }

    /** The real index comes with the registration that the model leaves out, and would be zero for every worker. */
    @Intercept("java/util/concurrent/ForkJoinWorkerThread.getPoolIndex")
    public static Object workerIndex(Task task, Thread thread) {
        return ControlledThread.of(task, thread).lender instanceof Worker worker ? worker.number - 1 : Bridge.PROCEED;
    }

    @Intercept(POOL + "registerWorker")
    public static @Nullable Object register(Task task) {
        return Worker.of(task) == null ? Bridge.PROCEED : null;
    }

    @Intercept(POOL + "runWorker")
    public static @Nullable Object work(Task task) {
        Worker worker = Worker.of(task);
        if (worker == null) return Bridge.PROCEED;
        worker.serve(task);
        return null;
    }

    @Intercept(POOL + "deregisterWorker")
    public static @Nullable Object deregister(Task task, ForkJoinPool real, Object thread, @Nullable Throwable thrown) {
        task.execution.checkLive();
        if (Worker.of(task) == null) return Bridge.PROCEED;
        if (thrown != null) throw Task.rethrow(thrown);
        StealingPool.current(task).retire(task);
        return null;
    }

    @Intercept(POOL + "scheduleDelayedTask")
    public static Object schedule(Task task, ForkJoinPool real, ForkJoinTask<?> work) {
        StealingPool pool = StealingPool.of(task, real);
        if (pool == null || !pool.timers.schedule(task, work)) throw new RejectedExecutionException();
        return work;
    }

    @Intercept(POOL + "cancelDelayedTasksOnShutdown")
    public static @Nullable Object cancelDelayedOnShutdown(Task task, ForkJoinPool real) {
        StealingPool pool = StealingPool.of(task, real);
        if (pool != null) pool.timers.cancelDelayedOnShutdown(task);
        return null;
    }

    @Intercept(DELAYED + "postExec")
    public static Object repeat(Task task, ForkJoinTask<?> work) {
        return !ForkJoinTimers.repeat(task, work);
    }

    @After(DELAYED + "cancel")
    public static void cancelled(Task task, ForkJoinTask<?> work, boolean succeeded) {
        if (succeeded) ForkJoinTimers.cancelled(task, work);
    }
}
