package dev.interloop.agent.model.executor;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Loop;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * A ThreadPoolExecutor under the model. With one worker it is a loop, and its posts do not conflict. With more, each
 * job is a task that waits for a free worker. The real queue and workers stay unused.
 */
final class Pool {
    /** The refinement under which an executor runs as real code. */
    static final String REAL_CODE = "the program looks inside an executor";

    /** The level of {@link #done} once the executor is shut down and all its jobs have ended. */
    static final long TERMINATED = 1L << 40;

    private static final Aspect MODEL = new Aspect("");
    private static final Aspect STOPPED = new Aspect("(shutdownNow)");
    private static final Aspect DONE = new Aspect("(termination)");
    private static final long CONTROL = Internals.offset(ThreadPoolExecutor.class, "ctl");

    final ThreadPoolExecutor executor;
    final @Nullable Loop loop;
    final Crew crew;
    /** At level 1 after either kind of shutdown. Posts read it. */
    final Location shutdown;
    /** At level 1 after {@code shutdownNow}. Jobs read it as they begin. */
    final Location stopped;
    /** Rises by one for each job that ends or is cancelled, and at shutdown by the rest. */
    final Location done;

    final Set<Job> waiting = new LinkedHashSet<>();
    /** The latest timer of each future, whether or not it has come due. */
    final Map<Object, DelayedJob> delayed = new IdentityHashMap<>();

    boolean anyBegun;

    private final boolean shutDownAtStart;
    private long accepted;

    private Pool(Task task, ThreadPoolExecutor executor, Location shutdown, int workers) {
        this.executor = executor;
        this.shutdown = shutdown;
        stopped = task.heap.of(executor, STOPPED);
        done = task.heap.of(executor, DONE);
        loop = workers == 1 ? new Loop(task.execution, executor) : null;
        crew = new Crew(task, this, workers);
        shutDownAtStart =
                Internals.field(executor, CONTROL, AtomicInteger.class).get() >= 0;
    }

    /** Nothing if the executor runs as real code. */
    static @Nullable Pool of(Task task, ThreadPoolExecutor executor) {
        Location model = task.heap.of(executor, MODEL);
        if (model.state == null) {
            int workers = task.execution.refined(REAL_CODE, executor) ? Shape.REAL : Shape.workersOf(executor);
            model.state = workers == Shape.REAL ? REAL_CODE : new Pool(task, executor, model, workers);
        }
        return model.state instanceof Pool pool && !pool.shutDownAtStart ? pool : null;
    }

    static boolean isInUse(Task task, ThreadPoolExecutor executor) {
        return task.heap.of(executor, MODEL).state instanceof Pool;
    }

    void execute(Task task, Runnable command) {
        declarePost(task).step(Op.POST);
        if (shutdown.level() > 0) {
            reject(task, command);
            return;
        }
        Worker hired = accept(task);
        enqueue(task, task.nextChildName(), command, hired);
        if (hired != null) hired.start(task);
    }

    Task declarePost(Task task) {
        return crew.declarePost(task.access(shutdown, Mode.READ));
    }

    /** Counts a job in, as part of the post. Returns a new worker if the job calls for one. */
    @Nullable
    Worker accept(Task task) {
        if (shutdown.level() > 0) task.change(done, Mode.UPDATE, -1);
        else accepted++;
        return crew.hire(task);
    }

    Task enqueue(Task task, long name, Runnable command, @Nullable Worker hired) {
        Job job = crew.assign(task, command, hired);
        waiting.add(job);
        return task.spawn(name, loop, job);
    }

    void reject(Task task, Runnable command) {
        task.run(() -> executor.getRejectedExecutionHandler().rejectedExecution(command, executor));
    }

    void shutDown(Task task) {
        task.access(shutdown, Mode.WRITE).access(done, Mode.UPDATE).step(Op.SHUTDOWN);
        close(task);
        for (DelayedJob job : DelayedJob.inFixedOrder(delayed)) job.onShutdown(task);
    }

    private void close(Task task) {
        if (shutdown.level() > 0) return;
        task.change(shutdown, 1);
        task.change(done, TERMINATED - accepted);
    }

    List<Runnable> shutDownNow(Task task) {
        boolean resultUsed = !task.resultUnused;
        task.access(shutdown, Mode.WRITE).access(stopped, Mode.WRITE).access(done, Mode.UPDATE);
        if (executor instanceof ScheduledThreadPoolExecutor) task.access(task.execution.clock.location, Mode.READ);
        task.step(Op.SHUTDOWN);
        close(task);
        if (stopped.level() == 0) task.change(stopped, 1);
        crew.interruptAll(task);
        List<Runnable> drained = new ArrayList<>();
        // A pool hands its first job straight to the new worker, so that one is never in the queue.
        boolean sparesFirst = loop != null && !anyBegun && !(executor instanceof ScheduledThreadPoolExecutor);
        if (loop != null && waiting.size() > 1 && (resultUsed || sparesFirst)) loop.orderObserved();
        for (Job job : waiting) {
            if (!sparesFirst && !job.handedOver) drained.add(job.drop());
            sparesFirst = false;
        }
        waiting.clear();
        for (DelayedJob job : DelayedJob.inFixedOrder(delayed)) job.drainTo(task, drained);
        return task.call(() -> new ArrayList<>(drained));
    }

    boolean query(Task task, Location location, long level) {
        task.access(location, Mode.READ).step(Op.QUERY);
        return location.level() >= level;
    }
}
