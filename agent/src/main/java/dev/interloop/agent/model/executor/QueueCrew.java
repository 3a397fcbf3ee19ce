package dev.interloop.agent.model.executor;

import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** The workers and the queue of a ThreadPoolExecutor, exactly: core workers first, then the queue, then extra ones. */
final class QueueCrew extends Crew {
    private static final Aspect HEAD = new Aspect("(head of the queue)");

    /** Written by each step that takes a job out of the queue. */
    final Location head;

    private final Shape shape;
    private int queued;

    QueueCrew(Task task, Pool pool, Shape shape) {
        super(task, pool);
        this.shape = shape;
        head = task.heap.of(pool.executor, HEAD);
    }

    @Override
    Task declarePost(Task task) {
        task.access(tail, Mode.WRITE);
        if (shape.capacity() == Shape.UNBOUNDED) return task;
        if (shape.capacity() == 0) return task.access(free, Mode.READ);
        return task.access(head, Mode.READ);
    }

    @Override
    boolean showsCounts() {
        return true;
    }

    private boolean hasIdleWorker() {
        return free.level() > queued;
    }

    private boolean queueAccepts() {
        return shape.capacity() == 0 ? hasIdleWorker() : pool.waiting.size() < shape.capacity();
    }

    @Override
    boolean hasRoom(Task task) {
        if (shape.capacity() > 0 && workers.size() > Math.max(1, shape.core())) {
            // Had an extra worker expired, the job would wait in the queue rather than run.
            task.change(free, Mode.READ, 0);
            task.change(task.execution.clock.location, Mode.READ, 0);
            if (hasIdleWorker() && task.execution.clock.now() >= pool.idleLimit()) {
                task.execution.require(Service.REAL_CODE, pool.executor);
            }
        }
        return workers.size() < shape.maximum() || queueAccepts();
    }

    @Override
    @Nullable
    Worker hire(Task task) {
        boolean plain = Worker.isPlain(task, pool);
        if (workers.size() < shape.core()) return addInOrder(task, plain, shape.scheduled());
        if (!queueAccepts()) return addInOrder(task, plain, false);
        return workers.isEmpty() ? addInOrder(task, plain, true) : null;
    }

    /** A core worker without a job. A hand-over finds it only once its thread has come to look for work. */
    @Nullable
    Worker prestart(Task task) {
        if (workers.size() >= shape.core()) return null;
        return addInOrder(task, Worker.isPlain(task, pool) && shape.capacity() > 0, true);
    }

    @Override
    void assign(Task task, Job job, @Nullable Worker hired) {
        if (hired != null && !hired.startsFree) {
            job.worker = hired;
            return;
        }
        task.change(tail, Mode.WRITE, 1);
        job.turn = ++queued;
        if (shape.capacity() > 0) pool.waiting.add(job);
    }

    @Override
    void declareTake(Task task, Job job) {
        if (job.turn == 0) super.declareTake(task, job);
        else
            task.await(free, Mode.WRITE, job.turn)
                    .await(pool.stopped, Mode.READ, 1)
                    .access(head, Mode.WRITE);
    }

    @Override
    @Nullable
    Worker take(Task task, Job job) {
        if (job.turn == 0) return job.worker;
        if (job.dropped) {
            // The worker that would have been this job's is the next one's.
            if (pool.stopped.level() == 0) task.change(free, 1);
            return null;
        }
        // The real queue hands out its jobs in order, so the earlier ones have left it too.
        for (Iterator<Job> each = pool.waiting.iterator(); each.hasNext() && each.next().turn < job.turn; ) {
            each.remove();
        }
        task.change(head, 1);
        return takeFree();
    }
}
