package dev.interloop.agent.model.executor;

import dev.interloop.agent.bridge.After;
import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.model.Threads;
import dev.interloop.agent.model.Time;
import dev.interloop.agent.model.UncaughtHandlers;
import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CountedCompleter;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Forking and joining. A join is one step, which is enabled when the work is done; the real code then reports it. */
@SuppressWarnings("FutureReturnValueIgnored") // A hook gives its target's result as an Object.
public final class ForkJoinTasks {
    private static final String TYPE = "java/util/concurrent/ForkJoinTask.";
    private static final String TASK = "Ljava/util/concurrent/ForkJoinTask;";
    private static final Aspect DONE = new Aspect("");
    private static final long STATUS = Internals.offset(ForkJoinTask.class, "status");

    /** What completion adds to the level: more than the subtasks that {@link StreamTasks} may have counted there. */
    private static final long COMPLETED = 1L << 32;

    /** The status by which the JDK says that a wait was interrupted. */
    private static final int INTERRUPTED = 1 << 16;

    private ForkJoinTasks() {}

    /** At level 1 or more once the work is done. */
    static Location doneOf(Task task, ForkJoinTask<?> work) {
        return task.heap.of(work, DONE);
    }

    @Intercept(TYPE + "fork")
    public static Object fork(Task task, ForkJoinTask<?> work) {
        if (work instanceof CountedCompleter<?> completer) StreamTasks.forking(task, completer);
        StealingPool.current(task).push(task, work, false);
        return work;
    }

    @Intercept(TYPE + "tryUnfork")
    public static Object unfork(Task task, ForkJoinTask<?> work) {
        return StealingPool.current(task).takeBack(task, StealingPool.jobOf(task, work));
    }

    @After({TYPE + "setDone", TYPE + "trySetCancelled", TYPE + "trySetThrown"})
    public static void completed(Task task, ForkJoinTask<?> work) {
        Location done = doneOf(task, work);
        task.access(done, Mode.READ).step(Op.COMPLETE);
        if (done.level() < COMPLETED / 2) task.change(done, Mode.WRITE, COMPLETED);
    }

    @After(TYPE + "reinitialize")
    public static void reinitialised(Task task, ForkJoinTask<?> work) {
        Location done = doneOf(task, work);
        task.access(done, Mode.WRITE).step(Op.WRITE);
        task.change(done, -done.level());
    }

    /** What {@code execute} was given has thrown, and the real code is about to tell the thread's handler. */
    @Intercept({
        "java/util/concurrent/ForkJoinTask$RunnableExecuteAction.trySetException",
        "java/util/concurrent/ForkJoinTask$RunnableExecuteAction.onAuxExceptionSet"
    })
    public static void uncaught(Task task, Object work, Throwable thrown) {
        UncaughtHandlers.failUnlessHandled(task, thrown);
    }

    @Intercept({TYPE + "join", TYPE + "quietlyJoin()V"})
    public static void join(Task task, ForkJoinTask<?> work) {
        await(task, work, Wait.Interrupt.IGNORED, Wait.FOREVER);
    }

    @Intercept(TYPE + "get()Ljava/lang/Object;")
    public static void get(Task task, ForkJoinTask<?> work) {
        await(task, work, Wait.Interrupt.LAST, Wait.FOREVER);
    }

    @Intercept(TYPE + "quietlyJoinPoolInvokeAllTask")
    public static void joinOneOfAll(Task task, ForkJoinTask<?> work, long deadline) {
        if (deadline == 0) get(task, work);
    }

    @Intercept(TYPE + FutureHooks.TIMED_GET)
    public static void getWithin(Task task, ForkJoinTask<?> work, long timeout, TimeUnit unit) throws TimeoutException {
        long nanos = unit.toNanos(timeout);
        if (nanos > 0
                && await(task, work, Wait.Interrupt.LAST, nanos) == Wait.End.TIMED_OUT
                && status(task, work) >= 0) {
            throw new TimeoutException();
        }
    }

    /** Where every wait of JDK 17 ends up. An interrupt counts there even if the work is done. */
    @Intercept(TYPE + "awaitDone(Ljava/util/concurrent/ForkJoinPool;ZZZJ)I")
    public static Object awaitFor(
            Task task,
            ForkJoinTask<?> work,
            @Nullable ForkJoinPool pool,
            boolean ran,
            boolean interruptible,
            boolean timed,
            long nanos) {
        if (interruptible && Threads.interrupted(task).equals(true)) return INTERRUPTED;
        return awaitStatus(task, work, interruptible, timed ? nanos : Wait.FOREVER);
    }

    /** The same for later JDKs. */
    @Intercept(TYPE + "awaitDone(ZJ)I")
    public static Object awaitUntil(Task task, ForkJoinTask<?> work, boolean interruptible, long deadline) {
        return awaitStatus(task, work, interruptible, deadline == 0 ? Wait.FOREVER : deadline - Time.nanoTime(task));
    }

    private static int awaitStatus(Task task, ForkJoinTask<?> work, boolean interruptible, long nanos) {
        Wait.End end = await(task, work, interruptible ? Wait.Interrupt.LAST : Wait.Interrupt.IGNORED, nanos);
        int status = status(task, work);
        if (status < 0) return status;
        return end == Wait.End.INTERRUPTED && Threads.interrupted(task).equals(true) ? INTERRUPTED : 0;
    }

    private static int status(Task task, ForkJoinTask<?> work) {
        task.access(task.heap.cell(work, STATUS, ValueType.INT), Mode.READ).step(Op.VOLATILE_READ);
        return Internals.JVM.getInt(work, STATUS);
    }

    static Wait.End await(Task task, ForkJoinTask<?> work, Wait.Interrupt interrupt, long nanos) {
        boolean doneAtStart =
                task.heap.cell(work, STATUS, ValueType.INT).level() == 0 && Internals.JVM.getInt(work, STATUS) < 0;
        if (doneAtStart) return Wait.End.READY;
        if (nanos == Wait.FOREVER) StealingPool.current(task).helping.beforeJoin(task, work);
        Wait.End end = FutureHooks.awaitManaged(task, doneOf(task, work), interrupt, nanos);
        if (end == Wait.End.READY && StreamTasks.countsAtRoot(work) && status(task, work) >= 0) {
            task.run(work::quietlyComplete);
        }
        return end;
    }

    @Intercept(TYPE + "helpQuiesce")
    public static @Nullable Object helpQuiesce(Task task) {
        StealingPool.current(task).awaitQuiescence(task, Wait.Interrupt.IGNORED, Wait.FOREVER);
        return null;
    }

    @Intercept(TYPE + "invokeAll(" + TASK + TASK + ")V")
    public static @Nullable Object invokeBoth(
            Task task, @Nullable ForkJoinTask<?> first, @Nullable ForkJoinTask<?> second) {
        return invokeEach(task, new ForkJoinTask<?>[] {first, second});
    }

    @Intercept(TYPE + "invokeAll(Ljava/util/Collection;)Ljava/util/Collection;")
    public static Object invokeCollection(Task task, Collection<?> works) {
        ForkJoinTask<?>[] array = task.call(() -> works.toArray(new ForkJoinTask<?>[0]));
        return invokeEach(task, array) == Bridge.PROCEED ? Bridge.PROCEED : works;
    }

    /** The real methods look at each status before they wait, which would double the executions for each subtask. */
    @Intercept(TYPE + "invokeAll([" + TASK + ")V")
    public static @Nullable Object invokeEach(Task task, @Nullable ForkJoinTask<?>[] given) {
        List<ForkJoinTask<?>> works = new ArrayList<>();
        for (ForkJoinTask<?> work : given) {
            if (work == null) return Bridge.PROCEED;
            works.add(work);
        }
        for (int i = works.size() - 1; i > 0; i--) fork(task, works.get(i));
        for (int i = 0; i < works.size(); i++) {
            ForkJoinTask<?> work = works.get(i);
            task.run(i == 0 ? work::quietlyInvoke : work::quietlyJoin);
            Throwable thrown = task.call(work::getException);
            if (thrown == null) continue;
            for (ForkJoinTask<?> other : works.subList(1, works.size())) task.run(() -> other.cancel(false));
            throw Task.rethrow(thrown);
        }
        return null;
    }
}
