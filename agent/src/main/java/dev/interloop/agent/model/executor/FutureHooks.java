package dev.interloop.agent.model.executor;

import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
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
    private static final String STAGE = "java/util/concurrent/CompletableFuture.";
    private static final String TIMED = "get(JLjava/util/concurrent/TimeUnit;)Ljava/lang/Object;";
    private static final Aspect DONE = new Aspect("");
    private static final long STATE = Internals.offset(FutureTask.class, "state");
    private static final long RESULT = Internals.offset(CompletableFuture.class, "result");

    private FutureHooks() {}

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

    @Intercept(TASK + TIMED)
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

    @Intercept(STAGE + "get()Ljava/lang/Object;")
    public static void getStage(Task task, CompletableFuture<?> future) {
        await(task, future, Wait.Interrupt.LAST, Wait.FOREVER);
    }

    @Intercept(STAGE + "join")
    public static void joinStage(Task task, CompletableFuture<?> future) {
        await(task, future, Wait.Interrupt.IGNORED, Wait.FOREVER);
    }

    @Intercept(STAGE + TIMED)
    public static void getStageWithin(Task task, CompletableFuture<?> future, long timeout, TimeUnit unit)
            throws TimeoutException {
        long nanos = unit.toNanos(timeout);
        if (nanos > 0 && await(task, future, Wait.Interrupt.LAST, nanos) == Wait.End.TIMED_OUT) {
            throw new TimeoutException();
        }
    }

    /** The level of memory counts its changes, and the first change to the result completes the future. */
    private static Wait.End await(Task task, CompletableFuture<?> future, Wait.Interrupt interrupt, long nanos) {
        Location result = task.heap.cell(future, RESULT, ValueType.REFERENCE);
        if (result.level() == 0 && Internals.JVM.getReference(future, RESULT) != null) return Wait.End.READY;
        return Wait.until(task, Op.AWAIT, result, Mode.READ, 1, interrupt, nanos);
    }
}
