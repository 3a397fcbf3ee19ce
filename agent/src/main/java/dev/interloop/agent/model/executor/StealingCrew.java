package dev.interloop.agent.model.executor;

import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The workers of a ForkJoinPool with a limit. Any waiting job may get the next free worker, save that those of one
 * outside thread begin in order. The level of {@code free} is the number of jobs that may begin now.
 */
final class StealingCrew extends Crew {
    private static final Aspect TAKEN = new Aspect("(taken)");

    private final int parallelism;
    private final boolean firstInFirstOut;
    private final Map<ControlledThread, Job> latest = new IdentityHashMap<>();

    /** Workers in a managed wait for which no spare stands in. */
    private int missing;

    StealingCrew(Task task, Pool pool, int parallelism, boolean firstInFirstOut) {
        super(task, pool);
        this.parallelism = parallelism;
        this.firstInFirstOut = firstInFirstOut;
    }

    /** At level 1 once the job has begun or been dropped. */
    static Location takenOf(Task task, Job job) {
        return task.heap.of(job, TAKEN);
    }

    @Override
    Task declarePost(Task task) {
        return task.access(tail, Mode.READ);
    }

    @Override
    @Nullable
    Worker hire(Task task) {
        return tail.level() < parallelism ? addInOrder(task, Worker.isPlain(task, pool), true) : null;
    }

    @Override
    void assign(Task task, Job job, @Nullable Worker hired) {
        ControlledThread poster = Objects.requireNonNull(job.poster);
        boolean outside = !(poster.lender instanceof Worker worker && worker.pool == pool);
        if (!outside && !firstInFirstOut) return;
        task.change(task.heap.of(poster.thread, TAKEN), Mode.WRITE, 1);
        job.predecessor = latest.put(poster, job);
    }

    @Override
    void declareTake(Task task, Job job) {
        if (job.predecessor != null)
            task.await(takenOf(task, job.predecessor), Mode.READ, 1).step(Op.TAKE);
        task.await(free, Mode.READ, 1).await(takenOf(task, job), Mode.READ, 1);
    }

    @Override
    @Nullable
    Worker take(Task task, Job job) {
        if (job.dropped) return null;
        task.change(free, Mode.WRITE, -1);
        return takeFree();
    }

    /** Takes the steps by which a worker begins a managed wait. Returns whether a spare stands in for it. */
    boolean standDown(Task task) {
        task.access(tail, Mode.WRITE).access(free, Mode.READ).step(Op.RELEASE);
        if (missing + 1 < parallelism) {
            missing++;
            return false;
        }
        long idle = workers.stream().filter(worker -> worker.isFree).count();
        if (idle > free.level()) task.change(free, Mode.WRITE, 1);
        else addInOrder(task, Worker.isPlain(task, pool), true).start(task);
        return true;
    }

    void resume(Task task, boolean replaced) {
        task.access(replaced ? free : tail, Mode.WRITE).step(Op.TAKE);
        if (replaced) task.change(free, -1);
        else missing--;
    }
}
