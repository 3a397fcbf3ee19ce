package dev.interloop.agent.model.executor;

import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ThreadPoolExecutor;
import org.jspecify.annotations.Nullable;

/**
 * What all modelled executors share: shutdown and termination. A task of its own waits for the last job and then
 * terminates the executor, so that asking whether it has terminated conflicts with one step and not with every job.
 */
abstract class Service {
    /** The refinement under which an executor runs as real code. */
    static final String REAL_CODE = "the program looks inside an executor";

    private static final Aspect MODEL = new Aspect("");
    private static final Aspect STOPPED = new Aspect("(shutdownNow)");
    private static final Aspect PENDING = new Aspect("(unfinished tasks)");
    private static final Aspect TERMINATED = new Aspect("(termination)");

    final ExecutorService executor;

    /** At level 1 after either kind of shutdown. Posts read it. */
    final Location shutdown;

    /** At level 1 after {@code shutdownNow}. Jobs read it as they begin. */
    final Location stopped;

    /** Minus the number of jobs that have been accepted, and have neither ended nor been withdrawn. */
    final Location pending;

    final Location terminated;

    /** Whether it has ever had work or a worker. If not, it terminates as it is shut down. */
    boolean used;

    Service(Task task, ExecutorService executor) {
        this.executor = executor;
        shutdown = task.heap.of(executor, MODEL);
        stopped = task.heap.of(executor, STOPPED);
        pending = pendingOf(task, executor);
        terminated = task.heap.of(executor, TERMINATED);
    }

    /** Nothing if the executor runs as real code. */
    static @Nullable Service of(Task task, ExecutorService executor) {
        Location model = task.heap.of(executor, MODEL);
        if (model.state == null) model.state = Objects.requireNonNullElse(create(task, executor), REAL_CODE);
        return model.state instanceof Service service ? service : null;
    }

    private static @Nullable Service create(Task task, ExecutorService executor) {
        if (executor instanceof ThreadPoolExecutor pool) return ThreadPool.create(task, pool);
        if (executor.isShutdown()) return null;
        return executor instanceof ForkJoinPool pool ? new StealingPool(task, pool) : new ThreadPerTask(task, executor);
    }

    static boolean isModelled(Task task, ExecutorService executor) {
        return task.heap.of(executor, MODEL).state instanceof Service;
    }

    static Location pendingOf(Task task, ExecutorService executor) {
        return task.heap.of(executor, PENDING);
    }

    /** Keeps the executor from terminating, as part of the step just taken. */
    void hold(Task task) {
        used = true;
        task.change(pending, Mode.UPDATE, -1);
    }

    /** Takes a step that ends a {@link #hold}. A job does that in its last step instead. */
    void release(Task task) {
        task.access(pending, Mode.UPDATE).step(Op.RELEASE);
        task.change(pending, 1);
    }

    void shutDown(Task task) {
        task.access(shutdown, Mode.WRITE).step(Op.SHUTDOWN);
        if (close(task)) terminate(task);
        afterShutdown(task);
    }

    List<Runnable> shutDownNow(Task task) {
        boolean resultUsed = !task.resultUnused;
        declareStop(task.access(shutdown, Mode.WRITE).access(stopped, Mode.WRITE))
                .step(Op.SHUTDOWN);
        if (stopped.level() == 0) task.change(stopped, 1);
        boolean terminatesAtOnce = close(task);
        List<Runnable> drained = stop(task, resultUsed);
        if (terminatesAtOnce) terminate(task);
        return task.call(() -> new ArrayList<>(drained));
    }

    /** Returns whether the caller must terminate the executor itself. */
    private boolean close(Task task) {
        if (shutdown.level() > 0) return false;
        task.change(shutdown, 1);
        if (used) task.spawn(null, this::awaitLastJob);
        return !used;
    }

    private void awaitLastJob(Task task) {
        task.await(pending, Mode.READ, 0).step(Op.TAKE);
        terminate(task);
    }

    /** Takes the steps by which the executor terminates. The task may have no thread. */
    void terminate(Task task) {
        task.access(terminated, Mode.WRITE).step(Op.SHUTDOWN);
        task.change(terminated, 1);
    }

    /** May take steps of its own, after that of {@code shutdown}. */
    void afterShutdown(Task task) {}

    /** Adds to the step of {@code shutdownNow} what {@link #stop} depends on. */
    Task declareStop(Task task) {
        return task;
    }

    /** Interrupts the workers as part of the step of {@code shutdownNow}, and returns the jobs that will not run. */
    abstract List<Runnable> stop(Task task, boolean resultUsed);

    boolean isTerminating(Task task) {
        return isSet(task.access(terminated, Mode.READ), shutdown) && terminated.level() == 0;
    }

    boolean awaitTermination(Task task, long nanos) throws InterruptedException {
        Wait.Interrupt interrupt = nanos > 0 ? Wait.Interrupt.LAST : Wait.Interrupt.IGNORED;
        return Wait.interruptibly(task, Op.AWAIT, terminated, Mode.READ, 1, interrupt, nanos);
    }

    /** Takes a step that reads one of the flags. */
    static boolean isSet(Task task, Location flag) {
        task.access(flag, Mode.READ).step(Op.QUERY);
        return flag.level() > 0;
    }
}
