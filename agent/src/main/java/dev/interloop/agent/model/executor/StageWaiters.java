package dev.interloop.agent.model.executor;

import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Op;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The model wakes a thread that waits for a CompletableFuture as soon as the future is done. The JDK keeps it among the
 * dependents, and wakes it in its turn. That shows if a dependent ahead of it blocks, and then the real code runs.
 */
final class StageWaiters implements Task.Watcher {
    private static final Aspect WAITERS = new Aspect("(waiters)");
    private static final StageWaiters WATCHER = new StageWaiters();

    private enum Position {
        ON_TOP,
        COVERED
    }

    private StageWaiters() {}

    /** Call in a step that has read the future's dependents. */
    static void arrived(Task task, CompletableFuture<?> future) {
        Location waiters = task.heap.of(future, WAITERS);
        if (waiters.state == null) waiters.state = Position.ON_TOP;
    }

    static void dependentAdded(Task task, CompletableFuture<?> future) {
        if (exist(task, future)) task.heap.of(future, WAITERS).state = Position.COVERED;
    }

    static boolean exist(Task task, CompletableFuture<?> future) {
        return task.heap.of(future, WAITERS).state != null;
    }

    static boolean areCovered(Task task, CompletableFuture<?> future) {
        return task.heap.of(future, WAITERS).state == Position.COVERED;
    }

    /** Runs a dependent that the JDK would run before it wakes a waiter. */
    static <T extends @Nullable Object> T aheadOfThem(Task task, Supplier<T> dependent) {
        Task.Watcher outer = task.watcher;
        task.watcher = WATCHER;
        try {
            return dependent.get();
        } finally {
            task.watcher = outer;
        }
    }

    @Override
    public void stepped(Task task, Op op, int site) {
        if (op == Op.SPIN) willBlock(task);
    }

    @Override
    public void willBlock(Task task) {
        task.execution.require(Stages.REAL_CODE, null);
    }
}
