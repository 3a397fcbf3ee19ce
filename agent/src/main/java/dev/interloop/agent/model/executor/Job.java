package dev.interloop.agent.model.executor;

import dev.interloop.agent.runtime.Body;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One command on its way through a pool. */
final class Job implements Body {
    final Pool pool;
    final Object command;

    /** Nothing until the crew has chosen one. */
    @Nullable
    Worker worker;

    /** Whether its worker was free as it was posted, and has been kept for it. */
    boolean reusesWorker;

    /** In a crew with a queue: how many workers must have become free before this job's turn. */
    int turn;

    /** In a crew that keeps each poster's jobs in order: the job that must begin first. */
    @Nullable
    Job predecessor;

    /** The thread that posted it to a fork/join pool. */
    @Nullable
    ControlledThread poster;

    /** Whether it has been withdrawn, or run by a task that joined it. Its own task then does nothing. */
    boolean dropped;

    private boolean began;
    private boolean freesWorker;

    Job(Pool pool, Object command) {
        this.pool = pool;
        this.command = command;
    }

    @Override
    public void run(Task task) {
        Crew crew = pool.crew();
        crew.declareTake(task, this);
        task.step(Op.TAKE);
        pool.jobTaken(task, this);
        worker = crew.take(task, this);
        if (worker != null) work(task, worker);
        task.access(pool.pending, Mode.UPDATE);
    }

    private void work(Task task, Worker on) {
        began = true;
        pool.waiting.remove(this);
        if (!pool.crew().showsCounts()) task.change(pool.active, Mode.UPDATE, 1);
        on.begin(task);
        if (pool.crew().showsCounts()) {
            // For a moment the real job is neither queued nor active.
            task.access(pool.active, Mode.UPDATE).step(Op.TAKE);
            task.change(pool.active, 1);
        }
        pool.run(task, this, on);
        // A later job on the same thread would find that it holds the lock.
        if (task.unstructuredLocks != 0 && on.wondersIfIdentified()) on.identified(task);
        freesWorker = on.finish(task) && pool.crew().keeps(on);
        if (pool.crew().showsCounts()) {
            // The real worker counts the job, then ceases to be active, and only then looks for more work.
            task.access(pool.completed, Mode.UPDATE).step(Op.RELEASE);
            task.change(pool.completed, 1);
            task.access(pool.active, Mode.UPDATE).step(Op.RELEASE);
            task.change(pool.active, -1);
        }
        if (freesWorker) task.access(pool.crew().free, Mode.UPDATE);
    }

    @Override
    public void ended(Task task) {
        pool.jobEnded(task);
        if (!began) return;
        if (!pool.crew().showsCounts()) {
            task.change(pool.active, Mode.UPDATE, -1);
            task.change(pool.completed, Mode.UPDATE, 1);
        }
        if (freesWorker) Objects.requireNonNull(worker).becomeFree(task);
    }

    @Override
    public Object handler() {
        return command;
    }
}
