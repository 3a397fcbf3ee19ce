package dev.interloop.agent.model.executor;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.model.Callers;
import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Stacks;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * Waiting for a future is one step, which is enabled when it is done. The real code then finds the result at once, so
 * the waiter's bookkeeping never races with the completion.
 */
public final class FutureHooks {
    private static final String TASK = "java/util/concurrent/FutureTask.";
    static final String TIMED_GET = "get(JLjava/util/concurrent/TimeUnit;)Ljava/lang/Object;";
    private static final Aspect DONE = new Aspect("");
    private static final long STATE = Internals.offset(FutureTask.class, "state");

    private static final Aspect INVOKES_ALL = new Aspect("(invokeAll)");

    private FutureHooks() {}

    @Intercept({
        "java/util/concurrent/AbstractExecutorService.invokeAll",
        "java/util/concurrent/ThreadPerTaskExecutor.invokeAll"
    })
    public static void invokingAll(Task task) {
        task.heap.of(task, INVOKES_ALL).state = task;
    }

    /** {@code invokeAll} asks only to save itself a {@code get}, and the question would race with each completion. */
    @Intercept(TASK + "isDone")
    public static Object isDone(Task task) {
        if (task.heap.of(task, INVOKES_ALL).state == null) return Bridge.PROCEED;
        StackWalker.StackFrame caller = Callers.frameOutside(FutureTask.class);
        boolean needless = caller.getMethodName().equals("invokeAll") && !Stacks.isProgram(caller.getClassName());
        return needless ? false : Bridge.PROCEED;
    }

    @Intercept(TASK + "finishCompletion")
    public static void complete(Task task, FutureTask<?> future) {
        Location done = task.heap.of(future, DONE);
        task.access(done, Mode.WRITE).step(Op.COMPLETE);
        task.change(done, 1);
    }

    @Intercept(TASK + "get()Ljava/lang/Object;")
    public static void get(Task task, FutureTask<?> future) {
        await(task, future, Wait.FOREVER);
    }

    @Intercept(TASK + TIMED_GET)
    public static void getWithin(Task task, FutureTask<?> future, long timeout, TimeUnit unit) throws TimeoutException {
        long nanos = unit.toNanos(timeout);
        if (nanos <= 0 || await(task, future, nanos) != Wait.End.TIMED_OUT) return;
        // The state changes a step before the waiters are told.
        task.access(task.heap.cell(future, STATE, ValueType.INT), Mode.READ).step(Op.VOLATILE_READ);
        if (Internals.JVM.getInt(future, STATE) == 0) throw new TimeoutException();
    }

    private static Wait.End await(Task task, FutureTask<?> future, long nanos) {
        boolean doneAtStart =
                task.heap.cell(future, STATE, ValueType.INT).level() == 0 && Internals.JVM.getInt(future, STATE) != 0;
        if (doneAtStart) return Wait.End.READY;
        return Wait.until(task, Op.AWAIT, task.heap.of(future, DONE), Mode.READ, 1, Wait.Interrupt.LAST, nanos);
    }

    @Intercept(Stages.TYPE + "get()Ljava/lang/Object;")
    public static void getStage(Task task, CompletableFuture<?> future) {
        await(task, future, Wait.Interrupt.LAST, Wait.FOREVER);
    }

    @Intercept(Stages.TYPE + "join")
    public static void joinStage(Task task, CompletableFuture<?> future) {
        await(task, future, Wait.Interrupt.IGNORED, Wait.FOREVER);
    }

    @Intercept(Stages.TYPE + TIMED_GET)
    public static void getStageWithin(Task task, CompletableFuture<?> future, long timeout, TimeUnit unit)
            throws TimeoutException {
        long nanos = unit.toNanos(timeout);
        if (nanos > 0 && await(task, future, Wait.Interrupt.LAST, nanos) == Wait.End.TIMED_OUT) {
            throw new TimeoutException();
        }
    }

    static boolean wasDoneAtStart(Task task, CompletableFuture<?> future) {
        return Stages.resultCell(task, future).level() == 0 && Stages.isDone(future);
    }

    private static Wait.End await(Task task, CompletableFuture<?> future, Wait.Interrupt interrupt, long nanos) {
        if (Stages.isReal(task) || wasDoneAtStart(task, future) || AllOf.hasCollected(task, future)) {
            return Wait.End.READY;
        }
        Location result = Stages.resultCell(task, future);
        if (Worker.of(task) != null) {
            StealingPool.current(task).helping.beforeAwaitingStage(task, () -> Service.isSet(task, result));
        }
        task.access(Stages.stackCell(task, future), Mode.READ).step(Op.QUERY);
        StageWaiters.arrived(task, future);
        boolean helps = Stages.hasDependents(future) && !Service.isSet(task, result);
        Wait.End end = awaitManaged(task, result, interrupt, nanos);
        // A thread that has had to wait runs whichever dependents the completing thread has not yet got to.
        if (helps && end == Wait.End.READY) Stages.runDependents(task, future);
        return end;
    }

    /** Waits for a level of 1. A fork/join pool makes up for a worker that waits here. */
    static Wait.End awaitManaged(Task task, Location done, Wait.Interrupt interrupt, long nanos) {
        return StealingPool.managed(
                task,
                () -> Service.isSet(task, done),
                () -> Wait.until(task, Op.AWAIT, done, Mode.READ, 1, interrupt, nanos));
    }
}
