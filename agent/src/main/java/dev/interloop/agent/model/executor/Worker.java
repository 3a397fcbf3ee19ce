package dev.interloop.agent.model.executor;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.model.ThreadLocals;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.Objects;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import org.jspecify.annotations.Nullable;

/**
 * One thread of a pool. A factory of the program's may wrap this runnable, so its thread really runs, up to the point
 * where it would look for work; jobs then run on it as tasks of their own. The default factory needs none of that.
 */
final class Worker implements Runnable {
    private static final Aspect SERVING = new Aspect("(worker)");
    private static final Class<?> DEFAULT_FACTORY =
            Internals.type("java.util.concurrent.Executors$DefaultThreadFactory");
    private static final long FACTORY = Internals.offset(ThreadPoolExecutor.class, "threadFactory");
    private static final long NAME_PREFIX = Internals.offset(DEFAULT_FACTORY, "namePrefix");

    final long name;
    boolean isFree;
    /** Whether a job has begun on it, which a job decides in a step that conflicts with {@code shutdownNow}. */
    boolean hasWorked;

    private final Pool pool;
    private final boolean startsFree;
    /** At level 1 once the thread has come to look for work. Plain workers have none. */
    private final @Nullable Location serving;

    private @Nullable ControlledThread thread;

    Worker(Task task, Pool pool, int number, long name, boolean plain, boolean startsFree) {
        this.pool = pool;
        this.name = name;
        this.startsFree = startsFree;
        long identity = Hashing.mix(System.identityHashCode(pool.executor), name);
        task.heap.born(this, identity);
        serving = plain ? null : task.heap.of(pool.executor, SERVING, identity);
        if (!plain) return;
        String prefix = Internals.field(factoryOf(pool.executor), NAME_PREFIX, String.class);
        Thread standIn = new Thread(null, null, prefix + (number + 1), 0, false);
        standIn.setDaemon(false);
        ControlledThread.setId(standIn, identity);
        task.heap.born(standIn, identity + 1);
        thread = ControlledThread.of(task, standIn);
        if (startsFree) becomeFree(task);
    }

    /** Whether nothing can tell which task makes the pool's threads, or when. */
    static boolean isPlain(Task task, ThreadPoolExecutor executor) {
        return factoryOf(executor).getClass() == DEFAULT_FACTORY
                && !task.execution.refined(ThreadLocals.INHERITED, null)
                && !task.execution.refined(ControlledThread.WORKERS_OBSERVED, null);
    }

    private static ThreadFactory factoryOf(ThreadPoolExecutor executor) {
        return Internals.field(executor, FACTORY, ThreadFactory.class);
    }

    ControlledThread thread() {
        return Objects.requireNonNull(thread);
    }

    void start(Task task) {
        if (serving == null) {
            thread().isBare = true;
            return;
        }
        Thread made = task.call(() -> pool.executor.getThreadFactory().newThread(this));
        if (made == null) task.execution.require(Pool.REAL_CODE, pool.executor);
        else task.run(made::start);
    }

    @Override
    public void run() {
        Task.reenter(this::serve);
    }

    private void serve(Task task) {
        Location arrival = Objects.requireNonNull(serving);
        thread = task.thread();
        task.access(arrival, Mode.WRITE);
        if (startsFree) task.access(pool.crew.free, Mode.UPDATE);
        task.step(Op.RELEASE);
        task.change(arrival, 1);
        if (startsFree) becomeFree(task);
        Wait.until(task, Op.TAKE, pool.done, Mode.READ, Pool.TERMINATED, Wait.Interrupt.IGNORED, Wait.FOREVER);
        task.runOn(thread());
    }

    void awaitServing(Task task) {
        if (serving != null) task.await(serving, Mode.READ, 1).step(Op.TAKE);
    }

    void becomeFree(Task task) {
        isFree = true;
        task.change(pool.crew.free, Mode.UPDATE, 1);
    }
}
