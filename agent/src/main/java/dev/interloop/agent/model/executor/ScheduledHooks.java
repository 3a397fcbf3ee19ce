package dev.interloop.agent.model.executor;

import dev.interloop.agent.bridge.After;
import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Constant;
import dev.interloop.agent.bridge.EvenMuted;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.bridge.Redirect;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Clock;
import dev.interloop.agent.runtime.Initialisers;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Progress;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.TimerTask;
import java.util.concurrent.RunnableScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** ScheduledThreadPoolExecutor, and the JDK's other delayed tasks. The real code makes the futures and runs them. */
public final class ScheduledHooks {
    private static final String TYPE = "java/util/concurrent/ScheduledThreadPoolExecutor";
    private static final String TIMED = "(JLjava/util/concurrent/TimeUnit;)Ljava/util/concurrent/";
    private static final String DELAY_POLL = "java/util/concurrent/DelayQueue.poll" + TIMED + "Delayed;";
    private static final Class<?> FUTURE = Internals.type(TYPE.replace('/', '.') + "$ScheduledFutureTask");
    private static final long TIME = Internals.offset(FUTURE, "time");
    private static final long HEAP_INDEX = Internals.offset(FUTURE, "heapIndex");
    private static final long SEQUENCE = Internals.offset(FUTURE, "sequenceNumber");
    private static final long OUTER = Internals.offset(FUTURE, "outerTask");
    private static final Aspect SEQUENCER = new Aspect("(sequence)");
    /** Above the numbers of the tasks that were queued outside control. */
    private static final long FIRST_SEQUENCE = 1L << 48;

    private ScheduledHooks() {}

    /** A task without a delay need not read the clock, and so conflict with its ticks. */
    @Intercept(TYPE + ".triggerTime(JLjava/util/concurrent/TimeUnit;)J")
    @EvenMuted
    public static Object triggerTime(Task task, ScheduledThreadPoolExecutor executor, long delay, TimeUnit unit) {
        long nanos = Math.min(Math.max(unit.toNanos(delay), 0), 100 * Clock.NEVER);
        if (task.muted()) return Initialisers.running() ? Clock.NANO_ORIGIN + nanos : Bridge.PROCEED;
        return nanos == 0 && ThreadPool.of(task, executor) != null ? Clock.NANO_ORIGIN : Bridge.PROCEED;
    }

    /** One counter for the whole JVM would make all posts to all scheduled pools conflict. */
    @Constant(TYPE + ".sequencer")
    public static AtomicLong sequencer(Task task, AtomicLong real) {
        return new AtomicLong(FIRST_SEQUENCE);
    }

    @Intercept(TYPE + ".delayedExecute")
    public static @Nullable Object schedule(
            Task task, ScheduledThreadPoolExecutor executor, RunnableScheduledFuture<?> future) {
        ThreadPool pool = ThreadPool.of(task, executor);
        if (pool == null) {
            if (FUTURE.isInstance(future)) number(task, executor, future);
            return Bridge.PROCEED;
        }
        if (!submit(task, pool, future, false)) pool.reject(task, future);
        return null;
    }

    @Intercept(TYPE + ".reExecutePeriodic")
    public static @Nullable Object repeat(
            Task task, ScheduledThreadPoolExecutor executor, RunnableScheduledFuture<?> future) {
        ThreadPool pool = ThreadPool.of(task, executor);
        if (pool == null) return Bridge.PROCEED;
        boolean outlivesShutdown = task.call(executor::getContinueExistingPeriodicTasksAfterShutdownPolicy);
        if (!submit(task, pool, future, outlivesShutdown)) task.call(() -> future.cancel(false));
        return null;
    }

    private static void number(Task task, ScheduledThreadPoolExecutor executor, Object future) {
        Location sequence = task.heap.of(executor, SEQUENCER);
        task.access(sequence, Mode.WRITE).step(Op.POST);
        task.change(sequence, 1);
        Internals.JVM.putLong(future, SEQUENCE, FIRST_SEQUENCE + sequence.level());
    }

    private static boolean submit(
            Task task, ThreadPool pool, RunnableScheduledFuture<?> future, boolean outlivesShutdown) {
        Clock clock = task.execution.clock;
        boolean own = FUTURE.isInstance(future);
        boolean periodic = task.call(future::isPeriodic);
        long due = own ? Internals.JVM.getLong(future, TIME) - Clock.NANO_ORIGIN : dueOfDecorated(task, future);
        boolean timed = due > 0 || periodic;
        pool.declarePost(task);
        if (outlivesShutdown) task.access(pool.stopped, Mode.READ);
        if (timed) task.access(clock.location, Mode.READ).access(DelayedJob.slotOf(task, future), Mode.WRITE);
        task.step(due > 0 ? Op.SET_TIMER : Op.POST);
        if ((outlivesShutdown ? pool.stopped : pool.shutdown).level() > 0) return false;

        if (own && periodic && due == 0) Internals.JVM.putLong(future, TIME, Clock.NANO_ORIGIN + clock.now());
        if (timed) DelayedJob.slotOf(task, future).state = pool;
        if (periodic && due > 0 && due < clock.now() && !pool.waiting.isEmpty()) {
            // It has fallen behind, and the real queue would put it ahead of tasks that came due after it.
            task.execution.requireIfFailing(Service.REAL_CODE, pool.executor);
        }
        Worker hired = pool.admit(task);
        if (timed && due > clock.now()) DelayedJob.set(task, pool, future, due, periodic);
        else pool.enqueue(task, task.nextChildName(), new Job(pool, future), null);
        if (hired != null) hired.start(task);
        return true;
    }

    private static long dueOfDecorated(Task task, RunnableScheduledFuture<?> future) {
        long delay = task.call(() -> future.getDelay(TimeUnit.NANOSECONDS));
        return delay <= 0 ? 0 : task.execution.clock.read(task) + Math.min(delay, Clock.NEVER);
    }

    /** A one-shot task that outlives a shutdown does not conflict with it. */
    @Intercept(TYPE + ".canRunInCurrentRunState")
    public static Object canRun(Task task, ScheduledThreadPoolExecutor executor, RunnableScheduledFuture<?> future) {
        ThreadPool pool = ThreadPool.of(task, executor);
        boolean indifferent = pool != null
                && task.call(
                        () -> !future.isPeriodic() && executor.getExecuteExistingDelayedTasksAfterShutdownPolicy());
        return pool != null && indifferent ? !Service.isSet(task, pool.stopped) : Bridge.PROCEED;
    }

    /** Keeps {@code cancel} from looking for the task in the real queue. */
    @After(TYPE + "$ScheduledFutureTask.<init>")
    public static void created(Task task, Object future) {
        Internals.JVM.putInt(future, HEAP_INDEX, -1);
    }

    @Intercept(TYPE + "$ScheduledFutureTask.run")
    public static void running(Task task, Object future) {
        PromptStart.beforeRun(task, future);
    }

    @Intercept(TYPE + "$ScheduledFutureTask.cancel")
    public static void cancelling(Task task, Object future) {
        PromptStart.beforeCancel(task, future);
    }

    @After(TYPE + "$ScheduledFutureTask.cancel")
    public static void cancelled(Task task, Object future, boolean succeeded) {
        PromptStart.afterCancel(task, future);
        Object outer = Internals.field(future, OUTER, Object.class);
        if (succeeded && DelayedJob.slotOf(task, outer).state != null) DelayedJob.withdraw(task, outer, true);
    }

    /** A policy that is changed after the shutdown applies at once. */
    @Intercept(TYPE + ".onShutdown")
    public static @Nullable Object applyPolicies(Task task, ScheduledThreadPoolExecutor executor) {
        ThreadPool pool = ThreadPool.of(task, executor);
        if (pool == null) return Bridge.PROCEED;
        pool.afterShutdown(task);
        return null;
    }

    /** The waits of a timer's task are time-outs like any others. */
    @Redirect("java/util/TimerTask.run()V")
    public static void runTimerTask(Task task, TimerTask work) {
        long outer = task.timersUntil;
        task.timersUntil = 0;
        task.run(work::run);
        task.timersUntil = outer;
    }

    /** In these methods, a timed wait is a delayed task coming due and not a time-out. */
    @Intercept({
        TYPE + "$DelayedWorkQueue.take",
        "java/util/concurrent/DelayQueue.take",
        "java/util/TimerThread.mainLoop"
    })
    public static void awaitDelayedTask(Task task) {
        task.timersUntil = Wait.FOREVER;
    }

    /** In these, a wait is for a delayed task if it ends before the call's own time-out. */
    @Intercept({TYPE + "$DelayedWorkQueue.poll" + TIMED + "RunnableScheduledFuture;", DELAY_POLL})
    public static void pollDelayedTask(Task task, Object queue, long timeout, @Nullable TimeUnit unit) {
        if (unit != null) task.timersUntil = Progress.timeWaited(task) + Math.min(unit.toNanos(timeout), Clock.NEVER);
    }

    @After({TYPE + "$DelayedWorkQueue.take", "java/util/concurrent/DelayQueue.take"})
    public static void delayedTaskTaken(Task task) {
        task.timersUntil = 0;
    }
}
