package dev.interloop.agent.model.executor;

import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.runtime.Clock;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Timer;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** The time-outs and delays of CompletableFuture. They are delayed tasks, so {@code timersRace} applies to them. */
@SuppressWarnings("FutureReturnValueIgnored") // A hook gives its target's result as an Object.
public final class StageTimers {
    private StageTimers() {}

    private static DelayThread thread(Task task) {
        return DelayThread.of(task, StealingPool.common(task));
    }

    @Intercept(Stages.TYPE + "orTimeout")
    public static Object failAfter(Task task, CompletableFuture<?> future, long timeout, TimeUnit unit) {
        arrange(task, future, unit.toNanos(timeout), () -> future.completeExceptionally(new TimeoutException()));
        return future;
    }

    @Intercept(Stages.TYPE + "completeOnTimeout")
    public static Object completeAfter(
            Task task, CompletableFuture<Object> future, Object value, long timeout, TimeUnit unit) {
        arrange(task, future, unit.toNanos(timeout), () -> future.complete(value));
        return future;
    }

    private static void arrange(Task task, CompletableFuture<?> future, long nanos, Task.Action expiry) {
        Clock clock = task.execution.clock;
        task.access(Stages.resultCell(task, future), Mode.READ)
                .access(clock.location, Mode.READ)
                .step(Op.SET_TIMER);
        if (Stages.isDone(future)) return;
        Timer timer = thread(task).post(task, nanos, future, false, expirer -> {
            Stages.look(expirer, future);
            if (!Stages.isDone(future)) expirer.run(expiry);
        });
        if (Stages.isReal(task)) {
            task.run(() -> future.whenComplete((value, thrown) -> Task.reenter(completer -> {
                completer.access(clock.location, Mode.READ).step(Op.CANCEL);
                cancel(completer, timer);
            })));
            return;
        }
        Stages.push(task, future, completer -> cancel(completer, timer));
    }

    /** As part of the step just taken. */
    private static void cancel(Task task, @Nullable Timer timer) {
        task.change(task.execution.clock.location, Mode.READ, 0);
        if (timer != null) task.execution.clock.cancel(timer);
    }

    /** Behind {@code delayedExecutor} on JDK 17. Later JDKs use the common pool's own delayed tasks. */
    @Intercept("java/util/concurrent/CompletableFuture$Delayer.delay")
    public static @Nullable Object delay(Task task, Runnable submission, long delay, TimeUnit unit) {
        task.access(task.execution.clock.location, Mode.READ).step(Op.SET_TIMER);
        thread(task).post(task, unit.toNanos(delay), submission, false, submitter -> {
            try {
                submitter.run(submission::run);
            } catch (RuntimeException ignored) {
                // The real scheduler keeps it in a future that nobody has.
            }
        });
        return null;
    }
}
