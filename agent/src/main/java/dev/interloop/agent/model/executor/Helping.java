package dev.interloop.agent.model.executor;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Task;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountedCompleter;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A thread that waits on a ForkJoinPool first runs what it has posted there itself, unless another has taken it. With a
 * worker for each job, that shows only to a job that looks at its thread, so only then is it tried.
 */
final class Helping {
    private static final String NOTICED = "a job can tell that the thread which joins it runs it";
    private static final long STATUS = Internals.offset(ForkJoinTask.class, "status");

    /** The bit by which later JDKs keep a task from a joining thread that is no worker. */
    private static final int ONLY_FOR_WORKERS = 1 << 24;

    private final StealingPool pool;

    /** For each thread, the jobs that it has not yet tried to take back: parts of completers, and stages. */
    private final Map<ControlledThread, Deque<Job>> parts = new IdentityHashMap<>();

    private final Map<ControlledThread, Deque<Job>> stages = new IdentityHashMap<>();

    private boolean wouldHaveHelped;
    private boolean threadsAreIdentified;

    Helping(StealingPool pool) {
        this.pool = pool;
    }

    private static Deque<Job> own(Task task, Map<ControlledThread, Deque<Job>> jobs) {
        return jobs.computeIfAbsent(task.thread(), thread -> new ArrayDeque<>());
    }

    void posted(Task task, Job job) {
        if (job.command instanceof CountedCompleter<?>) own(task, parts).add(job);
        // Before pools had delayed tasks, only the workers of the common pool did this.
        boolean helpsStages = StealingPool.isCommon(pool.real) || pool.real instanceof ScheduledExecutorService;
        if (helpsStages && pool.owns(task) && job.command instanceof CompletableFuture.AsynchronousCompletionTask) {
            own(task, stages).add(job);
        }
    }

    void identified(Task task) {
        threadsAreIdentified = true;
        if (wouldHaveHelped) task.execution.require(NOTICED, null);
    }

    private boolean isTried(Task task) {
        if (pool.crew() instanceof StealingCrew || task.execution.refined(NOTICED, null)) return true;
        wouldHaveHelped = true;
        if (threadsAreIdentified) task.execution.require(NOTICED, null);
        return false;
    }

    /** Runs the work, and then its parts, the latest first. */
    void beforeJoin(Task task, ForkJoinTask<?> work) {
        boolean reserved = !pool.owns(task) && (Internals.JVM.getInt(work, STATUS) & ONLY_FOR_WORKERS) != 0;
        Job job = StealingPool.jobOf(task, work);
        if (job != null && !reserved) run(task, job);
        if (!(work instanceof CountedCompleter<?> whole)) return;
        Deque<Job> own = own(task, parts);
        while (!own.isEmpty() && isPartOf(own.getLast().command, whole)) run(task, own.removeLast());
    }

    private static boolean isPartOf(@Nullable Object work, CountedCompleter<?> whole) {
        return work == whole || (work instanceof CountedCompleter<?> part && isPartOf(part.getCompleter(), whole));
    }

    /** Runs all of the thread's stages, the oldest first, whichever future it is about to wait for. */
    void beforeAwaitingStage(Task task, BooleanSupplier done) {
        Deque<Job> own = own(task, stages);
        if (own.isEmpty() || !isTried(task) || done.getAsBoolean()) return;
        while (!own.isEmpty()) run(task, own.removeFirst());
    }

    private void run(Task task, Job job) {
        if (job.poster == task.thread() && job.pool == pool && isTried(task) && pool.takeBack(task, job)) {
            StealingPool.exec(task, (ForkJoinTask<?>) job.command);
        }
    }
}
