package dev.interloop.agent.model.executor;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.model.Threads;
import dev.interloop.agent.rewrite.Scope;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A ForkJoinPool under the model. The real queues and workers stay unused, so it does not matter what ordinary tests
 * have done with the common pool. That pool has no limit here, since its size depends on the machine.
 */
final class StealingPool extends Pool {
    private static final Aspect JOB = new Aspect("(job)");
    private static final Aspect BUSY = new Aspect("(quiescence)");
    private static final Aspect RETIRED = new Aspect("(ended workers)");
    private static final long FACTORY = Internals.offset(ForkJoinPool.class, "factory");
    private static final long NAME_PREFIX = Internals.offset(ForkJoinPool.class, "workerNamePrefix");
    private static final MethodHandle EXEC = Internals.method(ForkJoinTask.class, "doExec")
            .asType(MethodType.methodType(void.class, ForkJoinTask.class));

    final ForkJoinPool real;
    final int parallelism;
    final ForkJoinTimers timers = new ForkJoinTimers(this);
    final Helping helping = new Helping(this);

    /** Minus the number of jobs that wait or run, delayed ones aside. */
    final Location busy;

    private final Location retired;
    private final Crew crew;

    /** What a sole worker has forked. Nothing can steal it, so it needs no task until the worker moves on. */
    private final List<Job> unpublished = new ArrayList<>();

    StealingPool(Task task, ForkJoinPool real) {
        super(task, real);
        this.real = real;
        busy = task.heap.of(real, BUSY);
        retired = task.heap.of(real, RETIRED);
        parallelism = parallelismOf(real);
        if (isCommon(real)) crew = new FreshCrew(task, this, FreshCrew.NO_LIMIT);
        else if (parallelism > 1 && !isExact(task)) crew = new FreshCrew(task, this, parallelism);
        else crew = new StealingCrew(task, this, parallelism, real.getAsyncMode());
    }

    static boolean isCommon(ExecutorService executor) {
        return executor instanceof ForkJoinPool && executor == ForkJoinPool.commonPool();
    }

    static int parallelismOf(ForkJoinPool pool) {
        return isCommon(pool) ? Threads.PROCESSORS : pool.getParallelism();
    }

    /** Nothing if the pool was shut down before the execution began. */
    static @Nullable StealingPool of(Task task, ForkJoinPool pool) {
        return (StealingPool) Service.of(task, pool);
    }

    /** The pool whose worker the task is on, or else the common pool. */
    static StealingPool current(Task task) {
        Worker worker = Worker.of(task);
        if (worker != null && worker.pool instanceof StealingPool own) return own;
        return common(task);
    }

    static StealingPool common(Task task) {
        return Objects.requireNonNull(of(task, ForkJoinPool.commonPool()));
    }

    @Override
    Crew crew() {
        return crew;
    }

    boolean owns(Task task) {
        Worker worker = Worker.of(task);
        return worker != null && worker.pool == this;
    }

    /** Unless {@code refusable}, the work is taken even after a shutdown, as a running job's subtasks are. */
    void push(Task task, ForkJoinTask<?> work, boolean refusable) {
        crew.declarePost(task.access(refusable ? shutdown : stopped, Mode.READ)).step(Op.POST);
        if (refusable && shutdown.level() > 0) throw new RejectedExecutionException();
        if (stopped.level() > 0) {
            task.run(() -> work.cancel(true));
            return;
        }
        accept(task);
        task.change(busy, Mode.UPDATE, -1);
        Job job = new Job(this, work);
        task.allocated(job);
        job.poster = task.thread();
        task.heap.of(work, JOB).state = job;
        waiting.add(job);
        helping.posted(task, job);
        if (crew instanceof StealingCrew && parallelism == 1 && crew.workers.size() == 1 && owns(task)) {
            unpublished.add(job);
            return;
        }
        Worker hired = crew.hire(task);
        enqueue(task, task.nextChildName(), job, hired);
        if (hired != null) hired.start(task);
    }

    /** The job by which the work was last forked or submitted, if it ever was. */
    static @Nullable Job jobOf(Task task, ForkJoinTask<?> work) {
        return (Job) task.heap.of(work, JOB).state;
    }

    /** Takes back a job that the task's own thread has posted. Returns whether it had yet to begin. */
    boolean takeBack(Task task, @Nullable Job job) {
        if (job == null || job.poster != task.thread()) return false;
        Location taken = StealingCrew.takenOf(task, job);
        task.access(taken, Mode.READ).access(stopped, Mode.READ).step(Op.CANCEL);
        if (!waiting.contains(job)) return false;
        withdraw(task, job);
        if (unpublished.remove(job)) jobEnded(task);
        return true;
    }

    private void publish(Task task) {
        while (!unpublished.isEmpty()) {
            crew.declarePost(task).step(Op.POST);
            enqueue(task, task.nextChildName(), unpublished.remove(0), null);
        }
    }

    private void withdraw(Task task, Job job) {
        drop(task, job);
        task.change(StealingCrew.takenOf(task, job), Mode.WRITE, 1);
    }

    /** Runs a wait during which the pool makes up for the worker, if the task is on one. */
    static <T> T managed(Task task, BooleanSupplier ready, Supplier<T> wait) {
        Worker worker = Worker.of(task);
        if (worker == null || worker.inManagedWait || !(worker.pool instanceof StealingPool pool)) return wait.get();
        StealingCrew scarce = pool.crew instanceof StealingCrew exact && !ready.getAsBoolean() ? exact : null;
        if (scarce != null) pool.publish(task);
        boolean replaced = scarce != null && scarce.standDown(task);
        worker.inManagedWait = true;
        try {
            return wait.get();
        } finally {
            worker.inManagedWait = false;
            if (scarce != null) scarce.resume(task, replaced);
        }
    }

    @Override
    void identified(Task task) {
        // The real pool reuses an idle worker, even below its parallelism.
        if (crew instanceof FreshCrew && !isCommon(real)) task.execution.require(EXACT, real);
        helping.identified(task);
        super.identified(task);
    }

    @Override
    void jobTaken(Task task, Job job) {
        task.change(StealingCrew.takenOf(task, job), job.dropped ? Mode.READ : Mode.WRITE, job.dropped ? 0 : 1);
    }

    @Override
    void run(Task task, Job job, Worker worker) {
        exec(task, (ForkJoinTask<?>) job.command);
        publish(task);
    }

    static void exec(Task task, ForkJoinTask<?> work) {
        task.run(() -> {
            EXEC.invokeExact(work);
        });
    }

    @Override
    void jobEnded(Task task) {
        super.jobEnded(task);
        task.change(busy, Mode.UPDATE, 1);
    }

    Wait.End awaitQuiescence(Task task, Wait.Interrupt interrupt, long nanos) {
        boolean inside = owns(task);
        if (inside) countAsBusy(task, false);
        Wait.End end =
                managed(task, () -> false, () -> Wait.until(task, Op.AWAIT, busy, Mode.READ, 0, interrupt, nanos));
        if (inside) countAsBusy(task, true);
        return end;
    }

    private void countAsBusy(Task task, boolean counts) {
        task.access(busy, Mode.UPDATE).step(Op.RELEASE);
        task.change(busy, counts ? -1 : 1);
    }

    @Override
    boolean awaitTermination(Task task, long nanos) throws InterruptedException {
        if (!isCommon(real)) return super.awaitTermination(task, nanos);
        if (awaitQuiescence(task, Wait.Interrupt.LAST, nanos) == Wait.End.INTERRUPTED) {
            throw Wait.interruption(task, null);
        }
        return false;
    }

    @Override
    boolean isTerminating(Task task) {
        task.access(stopped, Mode.READ).access(pending, Mode.READ);
        return super.isTerminating(task) && (stopped.level() > 0 || pending.level() == 0);
    }

    @Override
    void afterShutdown(Task task) {
        timers.cancelOnShutdown(task, false);
    }

    @Override
    List<Runnable> stop(Task task, boolean resultUsed) {
        crew.interruptAll(task);
        List<Job> queued = new ArrayList<>(waiting);
        // The order in which different threads posted them depends on the schedule.
        queued.sort(Comparator.comparingInt(System::identityHashCode));
        for (Job job : queued) withdraw(task, job);
        if (!queued.isEmpty()) hold(task);
        for (Job job : queued) task.run(() -> ((ForkJoinTask<?>) job.command).cancel(true));
        timers.cancelOnShutdown(task, true);
        if (!queued.isEmpty()) release(task);
        return List.of();
    }

    @Override
    void terminate(Task task) {
        long started = crew.workers.stream().filter(worker -> !worker.plain).count();
        if (started > 0) {
            for (Worker worker : crew.workers) worker.dismiss(task);
            task.await(retired, Mode.READ, started).step(Op.TAKE);
        }
        super.terminate(task);
    }

    /** A worker's thread has run {@code onTermination}. */
    void retire(Task task) {
        task.access(retired, Mode.UPDATE).step(Op.RELEASE);
        task.change(retired, 1);
    }

    @Override
    boolean hasDefaultFactory() {
        return Scope.isJdkLoader(factory().getClass().getClassLoader());
    }

    private ForkJoinPool.ForkJoinWorkerThreadFactory factory() {
        return Internals.field(real, FACTORY, ForkJoinPool.ForkJoinWorkerThreadFactory.class);
    }

    String threadName(int number) {
        Object prefix = Internals.JVM.getReference(real, NAME_PREFIX);
        return Objects.requireNonNullElse(prefix, "ForkJoinPool.commonPool-worker-") + Integer.toString(number);
    }

    @Override
    Thread standIn(int number) {
        Thread thread = ForkJoinPool.defaultForkJoinWorkerThreadFactory.newThread(real);
        thread.setName(threadName(number));
        return thread;
    }

    @Override
    Thread newThread(Task task, Worker worker) {
        ForkJoinPool.ForkJoinWorkerThreadFactory factory = factory();
        ForkJoinHooks.nameNextThread(task, threadName(worker.number));
        Thread made = task.call(() -> factory.newThread(real));
        if (made != null) return made;
        throw task.execution.error("the thread factory of a ForkJoinPool returned null, which Interloop's model of"
                + " the pool does not cover. Use a factory that always returns a thread");
    }

    @Override
    boolean workersExpire() {
        return false;
    }
}
