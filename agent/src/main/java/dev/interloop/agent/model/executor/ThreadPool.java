package dev.interloop.agent.model.executor;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.model.UncaughtHandlers;
import dev.interloop.agent.rewrite.Scope;
import dev.interloop.agent.runtime.Clock;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Loop;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.lang.invoke.MethodHandle;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A ThreadPoolExecutor under the model. The real queue and workers stay unused. */
final class ThreadPool extends Pool {
    private static final Class<?> DEFAULT_FACTORY =
            Internals.type("java.util.concurrent.Executors$DefaultThreadFactory");
    private static final long FACTORY = Internals.offset(ThreadPoolExecutor.class, "threadFactory");

    private static final long CORE = Internals.offset(ThreadPoolExecutor.class, "corePoolSize");
    private static final long CORE_EXPIRES = Internals.offset(ThreadPoolExecutor.class, "allowCoreThreadTimeOut");
    private static final long KEEP_ALIVE = Internals.offset(ThreadPoolExecutor.class, "keepAliveTime");
    private static final long NAME_PREFIX = Internals.offset(DEFAULT_FACTORY, "namePrefix");
    private static final MethodHandle BEFORE =
            Internals.method(ThreadPoolExecutor.class, "beforeExecute", Thread.class, Runnable.class);
    private static final MethodHandle AFTER =
            Internals.method(ThreadPoolExecutor.class, "afterExecute", Runnable.class, Throwable.class);
    private static final MethodHandle TERMINATED = Internals.method(ThreadPoolExecutor.class, "terminated");

    /** Whether a subclass is handed each job's thread. */
    private static final ClassValue<Boolean> SEES_THREAD = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            if (Scope.isJdkLoader(type.getClassLoader())) return false;
            return Stream.of(type.getDeclaredMethods())
                            .anyMatch(method -> method.getName().equals("beforeExecute"))
                    || get(type.getSuperclass());
        }
    };

    final ThreadPoolExecutor real;
    final Shape shape;

    /** The latest timer of each future, whether or not it has come due. */
    final Map<Object, DelayedJob> delayed = new IdentityHashMap<>();

    /** Whether the real queue may have lost cancelled tasks that linger in the model. */
    boolean mayHavePurged;

    private final Crew crew;
    private long accepted;
    private boolean workerMayHaveExpired;
    private boolean threadsAreIdentified;

    private ThreadPool(Task task, ThreadPoolExecutor real, Shape shape) {
        super(task, real);
        this.real = real;
        this.shape = shape;
        crew = chooseCrew(task);
        QueueHooks.watch(task, real);
    }

    static @Nullable ThreadPool create(Task task, ThreadPoolExecutor executor) {
        Shape shape = task.execution.refined(REAL_CODE, executor) ? null : Shape.of(executor);
        return shape == null ? null : new ThreadPool(task, executor, shape);
    }

    /** Nothing if the executor runs as real code. */
    static @Nullable ThreadPool of(Task task, ThreadPoolExecutor executor) {
        return (ThreadPool) Service.of(task, executor);
    }

    private Crew chooseCrew(Task task) {
        if (task.execution.refined(EXACT, real)) return new QueueCrew(task, this, shape);
        if (shape.isCached()) return new FreshCrew(task, this, FreshCrew.NO_LIMIT);
        if (shape.core() <= 1 && shape.capacity() > 0) return new LoneCrew(task, this);
        if (shape.scheduled() || isExact(task)) return new QueueCrew(task, this, shape);
        return new FreshCrew(task, this, shape.core());
    }

    @Override
    Crew crew() {
        return crew;
    }

    /** The crew, in the form that has the real pool's workers and queue. */
    QueueCrew exactCrew(Task task) {
        if (!(crew instanceof QueueCrew)) task.execution.require(EXACT, real);
        return (QueueCrew) crew;
    }

    void execute(Task task, Runnable command) {
        declarePost(task).step(Op.POST);
        if (shutdown.level() > 0 || !crew.hasRoom(task)) {
            reject(task, command);
            return;
        }
        if (++accepted > shape.room()) exactCrew(task);
        Worker hired = admit(task);
        enqueue(task, task.nextChildName(), new Job(this, command), hired);
        if (hired != null) hired.start(task);
    }

    Task declarePost(Task task) {
        return crew.declarePost(task.access(shutdown, Mode.READ));
    }

    /** Counts a job in, as part of the post. Returns a new worker if the job calls for one. */
    @Nullable
    Worker admit(Task task) {
        accept(task);
        if (!crew.workers.isEmpty()) {
            // Undeclared: it can only start the search again, and a time-out that does not race orders what follows.
            long limit = idleLimit();
            boolean races = task.execution.settings.timeoutsRace() && !shape.isCached() && limit < Clock.NEVER;
            workerMayHaveExpired |= races || task.execution.clock.now() >= limit;
            checkExpiry(task);
        }
        return crew.hire(task);
    }

    @Override
    void identified(Task task) {
        threadsAreIdentified = true;
        checkExpiry(task);
        super.identified(task);
    }

    /** The model's workers never expire, which shows if the program can tell a worker from its successor. */
    private void checkExpiry(Task task) {
        if (workerMayHaveExpired && (threadsAreIdentified || !hasDefaultFactory())) {
            task.execution.require(REAL_CODE, real);
        }
    }

    void reject(Task task, Runnable command) {
        task.run(() -> real.getRejectedExecutionHandler().rejectedExecution(command, real));
    }

    /** Returns whether a worker was started. */
    boolean prestart(Task task) {
        QueueCrew exact = exactCrew(task);
        task.access(shutdown, Mode.READ).access(crew.tail, Mode.READ).step(Op.START);
        Worker hired = shutdown.level() > 0 ? null : exact.prestart(task);
        if (hired == null) return false;
        used = true;
        hired.start(task);
        return true;
    }

    /** Whether the first of the waiting jobs is one that the real pool has handed straight to its new worker. */
    boolean firstIsHandedOver() {
        return crew instanceof LoneCrew
                && !shape.scheduled()
                && shape.core() > 0
                && !waiting.isEmpty()
                && active.level() + completed.level() == 0;
    }

    @Override
    void afterShutdown(Task task) {
        mayHavePurged = true;
        for (DelayedJob job : DelayedJob.inFixedOrder(delayed)) job.onShutdown(task);
    }

    @Override
    Task declareStop(Task task) {
        return shape.scheduled() ? task.access(task.execution.clock.location, Mode.READ) : task;
    }

    @Override
    List<Runnable> stop(Task task, boolean resultUsed) {
        if (crew instanceof FreshCrew fresh && fresh.isOverLimit() && active.level() + completed.level() < accepted) {
            exactCrew(task);
        }
        crew.interruptAll(task);
        List<Job> queued = new ArrayList<>(waiting);
        boolean sparesFirst = firstIsHandedOver();
        Loop loop = crew.loop();
        if (loop != null && queued.size() > 1 && (resultUsed || sparesFirst)) loop.orderObserved();
        List<Runnable> drained = new ArrayList<>();
        for (Job job : queued.subList(sparesFirst ? 1 : 0, queued.size())) {
            drop(task, job);
            drained.add((Runnable) job.command);
        }
        for (DelayedJob job : DelayedJob.inFixedOrder(delayed)) job.drainTo(task, drained, resultUsed);
        return drained;
    }

    @Override
    void terminate(Task task) {
        if (isSubclassed()) {
            if (!task.hasThread()) borrowWorker(task);
            task.run(() -> {
                TERMINATED.invokeExact(real);
            });
        }
        super.terminate(task);
        for (Worker worker : crew.workers) worker.dismiss(task);
    }

    private void borrowWorker(Task task) {
        Worker worker = Crew.oldest(crew.workers.stream());
        worker.declareBegin(task);
        task.step(Op.TAKE);
        task.runOn(worker.thread());
    }

    private boolean isSubclassed() {
        return !Scope.isJdkLoader(real.getClass().getClassLoader());
    }

    @Override
    void run(Task task, Job job, Worker worker) {
        Runnable command = (Runnable) job.command;
        try {
            if (isSubclassed()) runBetweenCallbacks(task, command, worker);
            else task.run(command::run);
        } catch (Throwable thrown) {
            task.execution.checkLive();
            if (thrown instanceof Error || (hasDefaultFactory() && !UncaughtHandlers.exist(task))) throw thrown;
            // A handler, or code that the factory has put around the worker, may deal with it.
            if (worker.plain) task.execution.require(ControlledThread.WORKERS_OBSERVED, null);
            worker.replace(task, thrown);
        }
    }

    private void runBetweenCallbacks(Task task, Runnable command, Worker worker) {
        if (worker.wondersIfIdentified() && SEES_THREAD.get(real.getClass())) worker.identified(task);
        Thread thread = task.thread().thread;
        task.run(() -> {
            BEFORE.invokeExact(real, thread, command);
        });
        try {
            task.run(command::run);
            afterExecute(task, command, null);
        } catch (Throwable thrown) {
            task.execution.checkLive();
            afterExecute(task, command, thrown);
            throw thrown;
        }
    }

    private void afterExecute(Task task, Runnable command, @Nullable Throwable thrown) {
        task.run(() -> {
            AFTER.invokeExact(real, command, thrown);
        });
    }

    @Override
    boolean hasDefaultFactory() {
        return factory().getClass() == DEFAULT_FACTORY;
    }

    private ThreadFactory factory() {
        return Internals.field(real, FACTORY, ThreadFactory.class);
    }

    @Override
    @SuppressWarnings("ThreadPriorityCheck") // As the default factory does, so that nothing is inherited.
    Thread standIn(int number) {
        String prefix = hasDefaultFactory() ? Internals.field(factory(), NAME_PREFIX, String.class) : "pool-thread-";
        Thread thread = new Thread(prefix + number);
        thread.setDaemon(false);
        thread.setPriority(Thread.NORM_PRIORITY);
        return thread;
    }

    @Override
    @Nullable
    Thread newThread(Task task, Worker worker) {
        Thread made;
        try {
            made = task.call(() -> real.getThreadFactory().newThread(worker));
        } catch (RuntimeException | OutOfMemoryError refusal) {
            made = null;
        }
        if (made == null) task.execution.require(REAL_CODE, real);
        return made;
    }

    @Override
    boolean workersExpire() {
        return allWorkersExpire() || (shape.maximum() > shape.core() && shape.capacity() != Shape.UNBOUNDED);
    }

    private boolean allWorkersExpire() {
        return Internals.JVM.getInt(real, CORE) == 0 || Internals.JVM.getByte(real, CORE_EXPIRES) != 0;
    }

    @Override
    long idleLimit() {
        boolean hasExtraWorkers = crew instanceof QueueCrew && crew.workers.size() > shape.core();
        return hasExtraWorkers || allWorkersExpire() ? keepAlive() : Wait.FOREVER;
    }

    long keepAlive() {
        return Internals.JVM.getLong(real, KEEP_ALIVE);
    }
}
