package dev.interloop.agent.model.executor;

import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Mode;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A new worker for each job, so that jobs conflict only where the program makes them.
 *
 * <p>For a pool without a limit that is one of the real behaviours, and the others differ only if a job looks at its
 * thread or the program makes the threads. Such a worker is kept, and reused.
 *
 * <p>For a pool with a limit it is exact up to that many jobs. Beyond them it allows every real order and more, as long
 * as no job looks at its thread or keeps it waiting. If one does, or if the execution fails, the search starts again
 * under {@link Pool#EXACT}.
 */
final class FreshCrew extends Crew {
    static final int NO_LIMIT = Integer.MAX_VALUE;

    private final int limit;
    private boolean holdsWorkers;
    private boolean doubted;
    private int hiredByTest;

    FreshCrew(Task task, Pool pool, int limit) {
        super(task, pool);
        this.limit = limit;
    }

    boolean isOverLimit() {
        return workers.size() > limit;
    }

    @Override
    Task declarePost(Task task) {
        if (limit == NO_LIMIT) return task.access(free, Mode.READ);
        return pool.hasDefaultFactory() ? task : task.access(tail, Mode.WRITE);
    }

    @Override
    @Nullable
    Worker hire(Task task) {
        if (free.level() > 0) return null;
        Worker hired;
        if (limit == NO_LIMIT || pool.hasDefaultFactory()) {
            int number = task.name == Hashing.rootName(0) ? ++hiredByTest : task.nextSerial();
            hired = add(new Worker(task, pool, number, task.nextRandom(), Worker.isPlain(task, pool), false));
        } else {
            // The program's factory is called no more often than the real pool would call it.
            hired = addInOrder(task, workers.size() >= limit, false);
        }
        if (isOverLimit()) doubt(task);
        check(task);
        return hired;
    }

    @Override
    void assign(Task task, Job job, @Nullable Worker hired) {
        job.reusesWorker = hired == null;
        if (hired == null) task.change(free, Mode.WRITE, -1);
        job.worker = hired == null ? takeFree() : hired;
    }

    @Override
    @Nullable
    Worker take(Task task, Job job) {
        if (job.dropped && job.reusesWorker) Objects.requireNonNull(job.worker).becomeFree(task);
        return super.take(task, job);
    }

    @Override
    boolean keeps(Worker worker) {
        return limit == NO_LIMIT && (worker.isIdentified || !pool.hasDefaultFactory());
    }

    @Override
    boolean lendsFreshThreads() {
        return true;
    }

    @Override
    void mayBlock(Task task) {
        holdsWorkers = true;
        check(task);
    }

    @Override
    void identified(Task task) {
        // The numbers in the threads' names may not be the real ones.
        if (limit != NO_LIMIT) doubt(task);
        mayBlock(task);
    }

    private void doubt(Task task) {
        if (!doubted) task.execution.requireIfFailing(Pool.EXACT, pool.executor);
        doubted = true;
    }

    private void check(Task task) {
        if (holdsWorkers && isOverLimit()) task.execution.require(Pool.EXACT, pool.executor);
    }
}
