package dev.interloop.agent.model.executor;

import dev.interloop.agent.model.ThreadLocals;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import org.jspecify.annotations.Nullable;

/** The workers of a pool, and which job gets which. Of several free workers, a job gets the oldest. */
final class Crew {
    private static final Aspect TAIL = new Aspect("(queue)");
    private static final Aspect FREE = new Aspect("(free workers)");

    /** Rises by one whenever a worker becomes free. A cached pool's falls again when one is reused. */
    final Location free;

    private final Pool pool;
    private final int size;
    private final boolean scheduled;
    /** Written by the posts whose order decides who makes a worker, or which job is next. */
    private final Location tail;

    private final List<Worker> workers = new ArrayList<>();
    private int queued;

    Crew(Task task, Pool pool, int size) {
        this.pool = pool;
        this.size = size;
        scheduled = pool.executor instanceof ScheduledThreadPoolExecutor;
        tail = task.heap.of(pool.executor, TAIL);
        free = task.heap.of(pool.executor, FREE);
    }

    Task declarePost(Task task) {
        if (size == Shape.UNBOUNDED) return task.access(free, Mode.READ);
        if (size > 1) return task.access(tail, Mode.WRITE);
        return Worker.isPlain(task, pool.executor) ? task : task.access(tail, Mode.READ);
    }

    @Nullable
    Worker hire(Task task) {
        if (size == Shape.UNBOUNDED && free.level() > 0) return null;
        if (workers.size() == size) return null;
        boolean plain = Worker.isPlain(task, pool.executor);
        if (size != Shape.UNBOUNDED && (size > 1 || !plain)) task.change(tail, Mode.WRITE, 1);
        int number = size == Shape.UNBOUNDED ? task.nextSerial() : workers.size();
        long name = size == Shape.UNBOUNDED ? task.nextRandom() : number;
        Worker worker = new Worker(task, pool, number, name, plain, scheduled && size > 1);
        workers.add(worker);
        return worker;
    }

    /** Makes the job, as part of the step that posts it. */
    Job assign(Task task, Runnable command, @Nullable Worker hired) {
        if (size == 1) return new Job(pool, command, workers.get(0), 0);
        if (size == Shape.UNBOUNDED && hired == null) task.change(free, Mode.WRITE, -1);
        if (size == Shape.UNBOUNDED) return Job.handedOver(pool, command, hired == null ? takeFree() : hired);
        if (hired != null && !scheduled) return Job.handedOver(pool, command, hired);
        task.change(tail, Mode.WRITE, 1);
        return new Job(pool, command, null, ++queued);
    }

    Worker takeFree() {
        Worker oldest = null;
        for (Worker worker : workers) {
            if (worker.isFree && (oldest == null || worker.name < oldest.name)) oldest = worker;
        }
        Objects.requireNonNull(oldest).isFree = false;
        return oldest;
    }

    /** A cached pool's worker is worth reusing only if a later job could tell it from a new one. */
    boolean keeps(Worker worker) {
        return size == Shape.UNBOUNDED ? ThreadLocals.anyOn(worker.thread().thread) : size > 1;
    }

    void interruptAll(Task task) {
        for (Worker worker : workers) {
            if (worker.hasWorked) worker.thread().setInterrupted(task, true);
        }
    }
}
