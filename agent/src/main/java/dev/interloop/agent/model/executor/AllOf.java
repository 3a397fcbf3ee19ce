package dev.interloop.agent.model.executor;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.runtime.Body;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The real {@code allOf} is completed by whichever source is last, so every order of the sources is an execution.
 * Here a task of its own waits for them all. That allows every real order and more, as long as its dependents neither
 * block nor look at their thread, and no other dependent can hold up a source. If they do, or if the execution fails,
 * the search starts again with the real method.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A hook gives its target's result as an Object.
public final class AllOf {
    private static final String EXACT = "it matters which thread completes an allOf";

    private static final Class<?> ENCODED = Stages.nested("AltResult");
    private static final long FAILURE = Internals.offset(ENCODED, "ex");
    private static final long NO_VALUE = Internals.offset(CompletableFuture.class, "NIL");
    private static final MethodHandle COMPLETE = Internals.method(
                    CompletableFuture.class, "completeRelay", Object.class)
            .asType(MethodType.methodType(void.class, CompletableFuture.class, Object.class));

    private AllOf() {}

    /** Waits for the sources, and completes the whole on a thread that the program must not notice. */
    private record Collector(List<CompletableFuture<?>> sources, CompletableFuture<?> whole)
            implements Body, ControlledThread.Lender {
        @Override
        public void run(Task task) {
            for (CompletableFuture<?> source : sources) {
                if (FutureHooks.wasDoneAtStart(task, source)) continue;
                Location dependents = Stages.stackCell(task, source);
                if (dependents.level() > 0) task.execution.require(EXACT, null);
                task.await(Stages.resultCell(task, source), Mode.READ, 1).step(Op.TAKE);
                if (dependents.level() > 0) task.execution.require(EXACT, null);
            }
            Thread thread = new Thread("allOf");
            task.allocated(thread);
            task.runOn(ControlledThread.of(task, thread));
            task.thread().lender = this;
            complete(task, whole, outcomeOfAll(sources));
            Stages.runDependents(task, whole);
        }

        @Override
        public void mayBlock(Task task) {
            task.execution.require(EXACT, null);
        }

        @Override
        public boolean wondersIfIdentified() {
            return true;
        }

        @Override
        public void identified(Task task) {
            mayBlock(task);
        }

        @Override
        public void statusObserved(Task task) {
            mayBlock(task);
        }
    }

    /** Whether the task runs the dependents of an {@code allOf} that has this source, which is therefore done. */
    static boolean hasCollected(Task task, CompletableFuture<?> future) {
        return task.thread().lender instanceof Collector collector
                && collector.sources.stream().anyMatch(source -> source == future);
    }

    @Intercept(Stages.TYPE + "allOf")
    public static Object allOf(Task task, CompletableFuture<?>[] given) {
        if (Stages.isReal(task) || task.execution.refined(EXACT, null)) return Bridge.PROCEED;
        List<CompletableFuture<?>> sources = task.call(() -> new ArrayList<>(Arrays.asList(given.clone())));
        if (sources.size() < 2 || sources.stream().anyMatch(Objects::isNull)) return Bridge.PROCEED;
        CompletableFuture<?> whole = task.call(CompletableFuture::new);
        task.execution.requireIfFailing(EXACT, null);
        task.step(Op.START);
        task.spawn(null, new Collector(sources, whole));
        return whole;
    }

    private static @Nullable Object outcomeOfAll(List<CompletableFuture<?>> sources) {
        for (CompletableFuture<?> source : sources) {
            Object result = Stages.resultOf(source);
            if (ENCODED.isInstance(result) && Internals.JVM.getReference(result, FAILURE) != null) return result;
        }
        return Internals.JVM.getReference(CompletableFuture.class, NO_VALUE);
    }

    private static void complete(Task task, CompletableFuture<?> whole, @Nullable Object outcome) {
        task.run(() -> {
            COMPLETE.invokeExact(whole, outcome);
        });
    }
}
