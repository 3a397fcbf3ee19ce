package dev.interloop.agent.model.executor;

import dev.interloop.agent.model.ThreadLocals;
import dev.interloop.agent.model.Threads;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Clock;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Stacks;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One thread of a pool. A factory of the program's may wrap this runnable, so its thread really runs, up to the point
 * where it would look for work; jobs then run on it as tasks of their own. A plain worker needs none of that.
 */
final class Worker implements Runnable, ControlledThread.Lender {
    private static final Aspect SERVING = new Aspect("(worker)");
    private static final Aspect DISMISSED = new Aspect("(worker's end)");

    /** Since the JDK has had virtual threads, its pools start theirs in a way that no subclass can override. */
    private static final boolean CALLS_OVERRIDDEN_START = Runtime.version().feature() < 19;

    final Pool pool;
    final int number;
    final long name;
    final boolean plain;
    final boolean startsFree;
    boolean isFree;

    /** Whether the program could tell its thread from another. */
    boolean isIdentified;

    /** Whether its job is in a wait that the pool knows of, and makes up for. */
    boolean inManagedWait;

    /** At level 1 while a thread has come to look for work. */
    private final Location serving;

    private @Nullable ControlledThread thread;
    private @Nullable Task job;

    /** How many of its threads a job has killed. */
    private int deaths;

    /** Whether a job has begun on it, which a job decides in a step that conflicts with {@code shutdownNow}. */
    private boolean hasWorked;

    private boolean wasReplaced;

    Worker(Task task, Pool pool, int number, long name, boolean plain, boolean startsFree) {
        this.pool = pool;
        this.number = number;
        this.name = name;
        this.plain = plain;
        this.startsFree = startsFree;
        long identity = Hashing.mix(System.identityHashCode(pool.executor), name);
        task.heap.born(this, identity);
        serving = task.heap.of(this, SERVING);
        if (!plain) return;
        Thread standIn = pool.standIn(number);
        ControlledThread.setId(standIn, identity);
        task.heap.born(standIn, identity + 1);
        thread = ControlledThread.of(task, standIn);
        thread.isBare = true;
        thread.lender = this;
        if (startsFree) becomeFree(task);
    }

    /** Whether the program can tell which task makes a pool's threads, or when they start and end. */
    static boolean areObserved(Task task) {
        return task.execution.refined(ThreadLocals.INHERITED, null)
                || task.execution.refined(ControlledThread.WORKERS_OBSERVED, null);
    }

    static boolean isPlain(Task task, Pool pool) {
        return pool.hasDefaultFactory() && !areObserved(task);
    }

    /** The worker whose thread the task is on, if any. */
    static @Nullable Worker of(Task task) {
        return task.thread().lender instanceof Worker worker ? worker : null;
    }

    ControlledThread thread() {
        return Objects.requireNonNull(thread);
    }

    void start(Task task) {
        if (plain) return;
        Thread made = pool.newThread(task, this);
        if (made == null) return;
        ControlledThread.of(task, made).lender = this;
        if (CALLS_OVERRIDDEN_START) task.run(made::start);
        else Threads.start(task, made);
    }

    @Override
    public void run() {
        Task.reenter(this::serve);
    }

    /** Stands for the real worker's loop. Throws what a job has killed the thread with. */
    void serve(Task task) {
        ControlledThread own = task.thread();
        Location dismissal = dismissal(task);
        task.access(serving, Mode.WRITE).step(Op.RELEASE);
        task.change(serving, 1);
        thread = own;
        own.lender = this;
        if (startsFree || deaths > 0) becomeFreeIfKept(task);
        show(task, Thread.State.WAITING);
        awaitDismissal(task, dismissal);
        task.runOn(own);
        show(task, Thread.State.RUNNABLE);
        if (dismissal.state instanceof Throwable thrown) throw Task.rethrow(thrown);
    }

    /** The model's workers never expire. Code of the program's that lies below on the thread's stack could tell. */
    private void awaitDismissal(Task task, Location dismissal) {
        long limit = pool.idleLimit();
        if (limit >= Clock.NEVER || Stacks.callSite() == 0) {
            task.await(dismissal, Mode.READ, 1).step(Op.TAKE);
        } else if (Wait.until(task, Op.TAKE, dismissal, Mode.READ, 1, Wait.Interrupt.IGNORED, limit)
                != Wait.End.READY) {
            task.execution.require(Service.REAL_CODE, pool.executor);
        }
    }

    private void becomeFreeIfKept(Task task) {
        if (pool.crew().keeps(this)) becomeFree(task);
    }

    private Location dismissal(Task task) {
        return task.heap.of(this, DISMISSED, deaths);
    }

    /** Lets the thread end, as part of the step just taken. */
    void dismiss(Task task) {
        if (!plain) task.change(dismissal(task), Mode.WRITE, 1);
    }

    /** Kills the thread with what its job has thrown, and starts another in its place, as the real pool does. */
    void replace(Task task, Throwable thrown) {
        task.access(serving, Mode.WRITE).step(Op.RELEASE);
        task.change(serving, -1);
        Location dismissal = dismissal(task);
        dismissal.state = thrown;
        deaths++;
        wasReplaced = true;
        start(task);
        task.access(dismissal, Mode.WRITE).step(Op.RELEASE);
        task.change(dismissal, 1);
    }

    /** Declares what {@link #begin} depends on, once the thread has come to look for work. */
    void declareBegin(Task task) {
        if (!plain) task.await(serving, Mode.READ, 1).step(Op.TAKE);
        task.access(pool.stopped, Mode.READ).access(thread().interrupt, Mode.READ);
    }

    /** Gives the thread to a task, as part of the step just taken. */
    void begin(Task task) {
        job = task;
        hasWorked = true;
        wasReplaced = false;
        task.runOn(thread());
        task.change(pool.stopped, Mode.READ, 0);
        task.change(thread().interrupt, Mode.READ, 0);
        // A job starts interrupted exactly when the pool is stopping.
        boolean stopping = pool.stopped.level() > 0;
        if (thread().isInterrupted() != stopping) thread().setInterrupted(task, stopping);
        show(task, Thread.State.RUNNABLE);
    }

    /** Returns whether the thread has survived its job. */
    boolean finish(Task task) {
        job = null;
        if (wasReplaced) return false;
        if (task.execution.refined(Wait.STATES_OBSERVED, null)) {
            task.step(Op.RELEASE);
            show(task, Thread.State.WAITING);
        }
        return true;
    }

    private void show(Task task, Thread.State state) {
        if (!task.execution.refined(Wait.STATES_OBSERVED, null)) return;
        task.thread().state = state;
        task.change(Wait.stateOf(task, task.thread()), Mode.WRITE, 1);
    }

    void becomeFree(Task task) {
        isFree = true;
        task.change(pool.crew().free, Mode.UPDATE, 1);
    }

    /** As part of the step of {@code shutdownNow}. */
    void interrupt(Task task) {
        if (!hasWorked) return;
        if (!plain) task.change(serving, Mode.READ, 0);
        thread().setInterrupted(task, true);
    }

    @Override
    public void mayBlock(Task task) {
        if (task == job && !inManagedWait) pool.crew().mayBlock(task);
    }

    @Override
    public boolean wondersIfIdentified() {
        return !isIdentified && (pool.crew().lendsFreshThreads() || pool.workersExpire());
    }

    @Override
    public void identified(Task task) {
        isIdentified = true;
        pool.identified(task);
    }

    @Override
    public void statusObserved(Task task) {
        if (pool.workersExpire()) task.execution.require(Service.REAL_CODE, pool.executor);
        task.execution.require(ControlledThread.WORKERS_OBSERVED, null);
    }
}
