package dev.interloop.agent.model.executor;

import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Loop;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The workers of a pool, and which job gets which. Of several free workers, a job gets the oldest. That loses nothing,
 * since the step by which a worker becomes free can come as late as any other.
 */
abstract class Crew {
    private static final Aspect TAIL = new Aspect("(queue)");
    private static final Aspect FREE = new Aspect("(free workers)");

    final Pool pool;
    final List<Worker> workers = new ArrayList<>();

    /** Rises by one whenever a worker becomes free. */
    final Location free;

    /** Written by the posts whose order decides who makes a worker, or which job is next. */
    final Location tail;

    Crew(Task task, Pool pool) {
        this.pool = pool;
        tail = task.heap.of(pool.executor, TAIL);
        free = task.heap.of(pool.executor, FREE);
    }

    /** The loop whose messages the jobs are, if they run one at a time and in order. */
    @Nullable
    Loop loop() {
        return null;
    }

    /** Declares what {@link #hasRoom}, {@link #hire} and {@link #assign} depend on. They share the post's step. */
    abstract Task declarePost(Task task);

    boolean hasRoom(Task task) {
        return true;
    }

    /** A new worker, if the job calls for one. The caller starts it once the step is complete. */
    abstract @Nullable Worker hire(Task task);

    abstract void assign(Task task, Job job, @Nullable Worker hired);

    /** Declares the step by which the job begins, and may take others before it. */
    void declareTake(Task task, Job job) {
        Objects.requireNonNull(job.worker).declareBegin(task);
    }

    /** The job's worker, as part of that step. Nothing if the job has been dropped. */
    @Nullable
    Worker take(Task task, Job job) {
        return job.dropped ? null : job.worker;
    }

    /** Whether the worker becomes free when its job ends. */
    boolean keeps(Worker worker) {
        return true;
    }

    /** Whether the program may ask how many jobs are running and how many have run. */
    boolean showsCounts() {
        return false;
    }

    /** Whether the crew wants to hear of {@link #identified}. */
    boolean lendsFreshThreads() {
        return false;
    }

    /** A job is about to take a step that may keep its worker waiting. */
    void mayBlock(Task task) {}

    /** A job has looked at its thread. */
    void identified(Task task) {}

    /** Adds a worker with a number that the order of the posts decides. */
    Worker addInOrder(Task task, boolean plain, boolean startsFree) {
        task.change(tail, Mode.WRITE, 1);
        return add(new Worker(task, pool, workers.size() + 1, workers.size(), plain, startsFree));
    }

    Worker add(Worker worker) {
        workers.add(worker);
        return worker;
    }

    Worker takeFree() {
        Worker oldest = oldest(workers.stream().filter(worker -> worker.isFree));
        oldest.isFree = false;
        return oldest;
    }

    static Worker oldest(Stream<Worker> workers) {
        return workers.min(Comparator.comparingLong(worker -> worker.name)).orElseThrow();
    }

    void interruptAll(Task task) {
        for (Worker worker : workers) worker.interrupt(task);
    }
}
