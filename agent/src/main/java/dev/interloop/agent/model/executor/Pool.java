package dev.interloop.agent.model.executor;

import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import org.jspecify.annotations.Nullable;

/** An executor with workers. Each job is a task, and the pool's {@link Crew} says when it may begin, and on which. */
abstract class Pool extends Service {
    /** The refinement under which a pool's jobs wait for workers and for room in the queue, as the real ones do. */
    static final String EXACT = "it matters how many workers a pool has";

    private static final Aspect POSTED = new Aspect("(accepted tasks)");
    private static final Aspect ACTIVE = new Aspect("(active workers)");
    private static final Aspect COMPLETED = new Aspect("(completed tasks)");

    /** The number of jobs that have begun and not ended. */
    final Location active;

    final Location completed;

    /** The number of jobs that have been accepted and not dropped. */
    final Location posted;

    /** The jobs that the real pool would have in its queue. */
    final Set<Job> waiting = new LinkedHashSet<>();

    Pool(Task task, ExecutorService executor) {
        super(task, executor);
        active = task.heap.of(executor, ACTIVE);
        completed = task.heap.of(executor, COMPLETED);
        posted = task.heap.of(executor, POSTED);
    }

    /** Counts a job in, as part of the step that posts it. */
    void accept(Task task) {
        hold(task);
        task.change(posted, Mode.UPDATE, 1);
    }

    abstract Crew crew();

    /** Whether the program has left the making of threads to the JDK. */
    abstract boolean hasDefaultFactory();

    /** A thread like one from the default factory, made without a step. */
    abstract Thread standIn(int number);

    /** Calls the pool's factory. */
    abstract @Nullable Thread newThread(Task task, Worker worker);

    /** Runs the job's command on the task's thread, which is the worker's. */
    abstract void run(Task task, Job job, Worker worker);

    /** Whether a worker that has nothing to do ends after a while. */
    abstract boolean workersExpire();

    /** How long the next worker may be idle before it ends, in nanoseconds. */
    long idleLimit() {
        return Wait.FOREVER;
    }

    /** A job has done something by which it could tell its thread from another. */
    void identified(Task task) {
        crew().identified(task);
    }

    /** Whether the pool must do with the workers that the real one has. */
    boolean isExact(Task task) {
        return task.execution.refined(EXACT, executor) || Worker.areObserved(task);
    }

    /** Posts a job that has been counted in, as part of the step just taken. */
    Task enqueue(Task task, long name, Job job, @Nullable Worker hired) {
        crew().assign(task, job, hired);
        return task.spawn(name, crew().loop(), job);
    }

    /** Takes a job out of the queue. Its task still runs, and does nothing. */
    void drop(Task task, Job job) {
        task.change(posted, Mode.UPDATE, -1);
        job.dropped = true;
        waiting.remove(job);
    }

    /** Adds to the step by which a job begins, or finds that it has been dropped. */
    void jobTaken(Task task, Job job) {}

    /** Adds to the last step of a job's task. */
    void jobEnded(Task task) {
        task.change(pending, Mode.UPDATE, 1);
    }
}
