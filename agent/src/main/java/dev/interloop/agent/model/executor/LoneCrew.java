package dev.interloop.agent.model.executor;

import dev.interloop.agent.runtime.Loop;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import org.jspecify.annotations.Nullable;

/** One worker. The pool is then a loop, and its posts do not conflict. */
final class LoneCrew extends Crew {
    private final Loop loop;

    LoneCrew(Task task, Pool pool) {
        super(task, pool);
        loop = new Loop(task.execution, pool.executor);
    }

    @Override
    Loop loop() {
        return loop;
    }

    @Override
    Task declarePost(Task task) {
        return Worker.isPlain(task, pool) ? task : task.access(tail, Mode.READ);
    }

    @Override
    @Nullable
    Worker hire(Task task) {
        if (!workers.isEmpty()) return null;
        return Worker.isPlain(task, pool)
                ? add(new Worker(task, pool, 1, 0, true, false))
                : addInOrder(task, false, false);
    }

    @Override
    void assign(Task task, Job job, @Nullable Worker hired) {
        job.worker = workers.get(0);
        pool.waiting.add(job);
    }

    @Override
    boolean keeps(Worker worker) {
        return false;
    }
}
