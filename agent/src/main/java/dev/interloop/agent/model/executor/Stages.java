package dev.interloop.agent.model.executor;

import dev.interloop.agent.bridge.After;
import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Constant;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import org.jspecify.annotations.Nullable;

/**
 * The dependents of a CompletableFuture. The real code runs them, and they stay in the real stack. But a push and a pop
 * are one step each, so that no thread has to try again.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Futures are the subject here, and their results are the program's.
public final class Stages {
    static final String TYPE = "java/util/concurrent/CompletableFuture.";

    /** The refinement under which the JDK's own code keeps the dependents and the waiters of every future. */
    static final String REAL_CODE = "the program can tell how a CompletableFuture keeps its dependents";

    private static final Class<?> COMPLETION = nested("Completion");
    private static final Class<?> OF_TWO = nested("BiCompletion");
    private static final Class<?> DELEGATE = nested("CoCompletion");
    private static final long RESULT = Internals.offset(CompletableFuture.class, "result");
    private static final long STACK = Internals.offset(CompletableFuture.class, "stack");
    private static final long NEXT = Internals.offset(COMPLETION, "next");
    private static final MethodHandle FIRE = Internals.method(COMPLETION, "tryFire", int.class)
            .asType(MethodType.methodType(CompletableFuture.class, Object.class, int.class));
    private static final MethodHandle NEW_DELEGATE = delegateConstructor();
    private static final Aspect TRIGGER = new Aspect("(dependent)");

    /** How the JDK tells a dependent who runs it: the thread that adds it, or a loop over the stack. */
    private static final int BY_ADDER = 0;

    private static final int BY_LOOP = -1;

    /** A dependent of the model's own. */
    interface Trigger {
        /** May add to the step of the pop. */
        void popped(Task task);
    }

    private Stages() {}

    static boolean isReal(Task task) {
        return task.execution.refined(REAL_CODE, null);
    }

    /** The real count includes the waiters, and leaves out what {@link #tidy} would have removed. */
    @Intercept(TYPE + "getNumberOfDependents")
    public static void countDependents(Task task) {
        task.execution.require(REAL_CODE, null);
    }

    static Class<?> nested(String name) {
        return Internals.type(CompletableFuture.class.getName() + "$" + name);
    }

    private static MethodHandle delegateConstructor() {
        try {
            return Internals.trustedLookup()
                    .findConstructor(DELEGATE, MethodType.methodType(void.class, OF_TWO))
                    .asType(MethodType.methodType(Object.class, Object.class));
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("Interloop does not know this JDK's CompletableFuture", e);
        }
    }

    /** The level of memory counts its changes, and the first change to this completes the future. */
    static Location resultCell(Task task, CompletableFuture<?> future) {
        return task.heap.cell(future, RESULT, ValueType.REFERENCE);
    }

    static Location stackCell(Task task, CompletableFuture<?> future) {
        return task.heap.cell(future, STACK, ValueType.REFERENCE);
    }

    /** In the JDK's encoding. Valid in or after a step that has read it. */
    static @Nullable Object resultOf(CompletableFuture<?> future) {
        return Internals.JVM.getReference(future, RESULT);
    }

    static boolean isDone(CompletableFuture<?> future) {
        return resultOf(future) != null;
    }

    static boolean hasDependents(CompletableFuture<?> future) {
        return Internals.JVM.getReference(future, STACK) != null;
    }

    /** Takes a step that reads the result. */
    static void look(Task task, CompletableFuture<?> future) {
        task.access(resultCell(task, future), Mode.READ).step(Op.QUERY);
    }

    private static void write(Task task, Object base, long offset, @Nullable Object value) {
        Location cell = task.heap.cell(base, offset, ValueType.REFERENCE);
        task.heap.save(cell);
        Internals.JVM.putReference(base, offset, value);
        task.change(cell, Mode.WRITE, 1);
    }

    /** As part of the step just taken. */
    private static void push(Task task, CompletableFuture<?> future, Object dependent) {
        write(task, dependent, NEXT, Internals.JVM.getReference(future, STACK));
        write(task, future, STACK, dependent);
        StageWaiters.dependentAdded(task, future);
    }

    /** Pushes a node that stands for the trigger, as part of the step just taken. */
    static void push(Task task, CompletableFuture<?> future, Trigger trigger) {
        Object node;
        try {
            node = NEW_DELEGATE.invokeExact((Object) null);
        } catch (Throwable thrown) {
            throw Task.rethrow(thrown);
        }
        task.allocated(node);
        task.heap.of(node, TRIGGER).state = trigger;
        push(task, future, node);
    }

    private static @Nullable Object pop(Task task, CompletableFuture<?> future) {
        task.access(stackCell(task, future), Mode.READ).step(Op.COMPLETE);
        Object head = Internals.JVM.getReference(future, STACK);
        if (head != null) write(task, future, STACK, Internals.JVM.getReference(head, NEXT));
        return head;
    }

    private static @Nullable CompletableFuture<?> fire(Task task, Object dependent, int mode) {
        return task.call(() -> (CompletableFuture<?>) FIRE.invokeExact(dependent, mode));
    }

    @Intercept(TYPE + "unipush")
    public static @Nullable Object after(Task task, CompletableFuture<?> source, @Nullable Object dependent) {
        if (dependent == null || isReal(task)) return Bridge.PROCEED;
        look(task, source);
        if (isDone(source)) fire(task, dependent, BY_ADDER);
        else push(task, source, dependent);
        return null;
    }

    /** Reached by a dependent that has two sources, which the real code adds to one and then to the other. */
    @After(TYPE + "tryPushStack")
    public static void pushed(Task task, CompletableFuture<?> source) {
        StageWaiters.dependentAdded(task, source);
    }

    /** Keeps the JDK's order, in which a later stage's dependents, save its oldest, move to this future's stack. */
    @Intercept(TYPE + "postComplete")
    public static @Nullable Object runDependents(Task task, CompletableFuture<?> future) {
        if (isReal(task)) return Bridge.PROCEED;
        CompletableFuture<?> current = future;
        boolean holdsUpWaiters = false;
        while (true) {
            Object dependent = pop(task, current);
            if (dependent != null) {
                holdsUpWaiters |=
                        current == future ? StageWaiters.areCovered(task, future) : StageWaiters.exist(task, current);
            }
            if (dependent == null && current == future) return null;
            if (dependent == null) {
                current = future;
            } else if (current != future && hasDependents(current)) {

                push(task, future, dependent);
            } else {
                CompletableFuture<?> next = holdsUpWaiters
                        ? StageWaiters.aheadOfThem(task, () -> runPopped(task, dependent))
                        : runPopped(task, dependent);
                current = next == null ? future : next;
            }
        }
    }

    private static @Nullable CompletableFuture<?> runPopped(Task task, Object dependent) {
        if (!(task.heap.of(dependent, TRIGGER).state instanceof Trigger trigger)) return fire(task, dependent, BY_LOOP);
        trigger.popped(task);
        return null;
    }

    /** It only frees memory. A dependent that is no longer needed does nothing when it is popped. */
    @Intercept(TYPE + "cleanStack")
    public static @Nullable Object tidy(Task task) {
        return isReal(task) ? Bridge.PROCEED : null;
    }

    /** JDK 17 uses the common pool only on a machine with more than two processors. */
    @Constant(TYPE + "USE_COMMON_POOL")
    public static boolean usesCommonPool(Task task, boolean real) {
        return true;
    }

    @Constant(TYPE + "ASYNC_POOL")
    public static Executor defaultExecutor(Task task, Executor real) {
        return ForkJoinPool.commonPool();
    }

    @Constant("java/util/concurrent/SubmissionPublisher.ASYNC_POOL")
    public static Executor defaultPublishingExecutor(Task task, Executor real) {
        return ForkJoinPool.commonPool();
    }
}
