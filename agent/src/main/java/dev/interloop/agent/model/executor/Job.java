package dev.interloop.agent.model.executor;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.model.Threads;
import dev.interloop.agent.rewrite.Scope;
import dev.interloop.agent.runtime.Body;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.lang.invoke.MethodHandle;
import java.util.concurrent.ThreadPoolExecutor;
import org.jspecify.annotations.Nullable;

/** One command on its way through a pool. A dropped one still runs as a task, which does nothing. */
final class Job implements Body {
    private static final MethodHandle BEFORE =
            Internals.method(ThreadPoolExecutor.class, "beforeExecute", Thread.class, Runnable.class);
    private static final MethodHandle AFTER =
            Internals.method(ThreadPoolExecutor.class, "afterExecute", Runnable.class, Throwable.class);

    /** Whether it went straight to a worker, without being queued. */
    boolean handedOver;

    private final Pool pool;
    private final Runnable command;
    /** Without a worker: how many workers must have become free before this job's turn. */
    private final int turn;

    private @Nullable Worker worker;
    private boolean dropped;
    private @Nullable Worker freed;

    Job(Pool pool, Runnable command, @Nullable Worker worker, int turn) {
        this.pool = pool;
        this.command = command;
        this.worker = worker;
        this.turn = turn;
    }

    static Job handedOver(Pool pool, Runnable command, Worker worker) {
        Job job = new Job(pool, command, worker, 0);
        job.handedOver = true;
        return job;
    }

    Runnable drop() {
        dropped = true;
        return command;
    }

    @Override
    public void run(Task task) throws Throwable {
        Worker taken = take(task);
        if (taken != null) {
            try {
                execute(task);
            } catch (Throwable thrown) {
                Threads.uncaught(task, thrown);
            }
            if (pool.crew.keeps(taken)) {
                freed = taken;
                task.access(pool.crew.free, Mode.UPDATE);
            }
        }
        task.access(pool.done, Mode.UPDATE);
    }

    private @Nullable Worker take(Task task) {
        if (worker == null) {
            task.await(pool.crew.free, Mode.WRITE, turn).await(pool.stopped, Mode.READ, 1);
        } else {
            worker.awaitServing(task);
            task.access(pool.stopped, Mode.READ).access(worker.thread().interrupt, Mode.READ);
        }
        task.step(Op.TAKE);
        if (dropped) return null;
        if (worker == null) worker = pool.crew.takeFree();
        pool.waiting.remove(this);
        pool.anyBegun = worker.hasWorked = true;
        ControlledThread thread = worker.thread();
        task.runOn(thread);
        task.change(thread.interrupt, Mode.READ, 0);
        // A job starts interrupted exactly when the pool is stopping.
        boolean stopping = pool.stopped.level() > 0;
        if (thread.isInterrupted() != stopping) thread.setInterrupted(task, stopping);
        return worker;
    }

    private void execute(Task task) {
        ThreadPoolExecutor executor = pool.executor;
        if (Scope.isJdkLoader(executor.getClass().getClassLoader())) {
            task.run(command::run);
            return;
        }
        Thread thread = task.thread().thread;
        task.run(() -> {
            BEFORE.invokeExact(executor, thread, command);
        });
        Throwable failure = null;
        try {
            task.run(command::run);
        } catch (Throwable thrown) {
            task.execution.checkLive();
            failure = thrown;
        }
        Throwable outcome = failure;
        task.run(() -> {
            AFTER.invokeExact(executor, command, outcome);
        });
        if (outcome != null) throw Task.rethrow(outcome);
    }

    @Override
    public void ended(Task task) {
        task.change(pool.done, 1);
        if (freed != null) freed.becomeFree(task);
    }

    @Override
    public Object handler() {
        return command;
    }
}
