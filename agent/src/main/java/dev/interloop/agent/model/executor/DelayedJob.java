package dev.interloop.agent.model.executor;

import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Clock;
import dev.interloop.agent.runtime.EarlyTimers;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Stacks;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Timer;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.RunnableScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A task of a scheduled pool that is not yet due. The clock posts it. */
final class DelayedJob {
    private static final Aspect SCHEDULED = new Aspect("(timer)");

    private final ThreadPool pool;
    private final RunnableScheduledFuture<?> future;
    private final long name;
    private final long due;
    /** Nothing if it never comes due. */
    private @Nullable Timer timer;

    private boolean isOneShot;
    private boolean withdrawn;
    /** Whether it is in the real queue though it will not run: cancelled, or due only after {@code shutdownNow}. */
    private boolean lingers;

    private DelayedJob(ThreadPool pool, RunnableScheduledFuture<?> future, long name, long due) {
        this.pool = pool;
        this.future = future;
        this.name = name;
        this.due = due;
    }

    /** Written by each step that sets or cancels the future's timer. Holds the latest job, or else a mark. */
    static Location slotOf(Task task, Object future) {
        return task.heap.of(future, SCHEDULED);
    }

    /** Sets the timer as part of the step just taken, which has read the clock. */
    static void set(Task task, ThreadPool pool, RunnableScheduledFuture<?> future, long due, boolean periodic) {
        DelayedJob job = new DelayedJob(pool, future, task.nextChildName(), due);
        pool.delayed.put(future, job);
        job.isOneShot = !periodic;
        if (!periodic) PromptStart.cover(task, future);
        slotOf(task, future).state = job;
        job.timer = setTimer(task, due, pool.executor, periodic ? future : null, job::comeDue);
    }

    private @Nullable Task comeDue(Task ticker) {
        ticker.change(pool.stopped, Mode.READ, 0);
        lingers = pool.stopped.level() > 0;
        if (!lingers) return pool.enqueue(ticker, name, new Job(pool, future), null);
        ticker.change(pool.pending, Mode.UPDATE, 1);
        return null;
    }

    /**
     * Sets a timer that posts a task, and that comes due early only as often as is allowed for the line that sets
     * it, or for the work if that is periodic. Returns nothing if it never comes due.
     */
    static @Nullable Timer setTimer(
            Task task, long due, Object group, @Nullable Object periodic, Function<Task, @Nullable Task> post) {
        Clock clock = task.execution.clock;
        if (due - clock.now() >= Clock.NEVER) return null;
        boolean races = task.execution.settings.timersRace();
        long site = !races ? 0 : periodic != null ? System.identityHashCode(periodic) : Stacks.callSite();
        races = races && EarlyTimers.allowAnother(task.earlyTimers, site);
        EarlyTimers history = races ? new EarlyTimers(site, task.earlyTimers) : task.earlyTimers;
        Timer timer = new Timer(due, races, group, ticker -> {
            Task posted = post.apply(ticker);
            if (posted != null) posted.earlyTimers = history;
        });
        clock.setInOrder(task, timer, group);
        return timer;
    }

    /** The order in which they were set depends on the schedule. */
    static List<DelayedJob> inFixedOrder(Map<Object, DelayedJob> jobs) {
        List<DelayedJob> sorted = new ArrayList<>(jobs.values());
        sorted.sort(Comparator.<DelayedJob>comparingLong(job -> job.due).thenComparingLong(job -> job.name));
        return sorted;
    }

    /** Takes a step that withdraws the future's timer. Returns whether it had yet to come due. */
    static boolean withdraw(Task task, Object future, boolean byCancel) {
        Location slot = slotOf(task, future);
        task.access(slot, Mode.WRITE)
                .access(task.execution.clock.location, Mode.READ)
                .step(Op.CANCEL);
        if (!(slot.state instanceof DelayedJob job)) return false;
        boolean stays = byCancel && !((ScheduledThreadPoolExecutor) job.pool.real).getRemoveOnCancelPolicy();
        if (stays && !job.withdrawn) {
            // Only a shutdown clears cancelled tasks out, so this one holds up the termination until it is due.
            task.change(job.pool.shutdown, Mode.READ, 0);
            if (job.pool.shutdown.level() > 0 && job.isOneShot) return false;
        }
        boolean queued = job.lingers;
        job.lingers = false;
        if (job.withdrawn || (job.timer != null && !task.execution.clock.cancel(job.timer))) return queued;
        job.withdrawn = true;
        job.lingers = stays;
        task.change(slot, 1);
        task.change(job.pool.pending, Mode.UPDATE, 1);
        return true;
    }

    void onShutdown(Task task) {
        ScheduledThreadPoolExecutor executor = (ScheduledThreadPoolExecutor) pool.executor;
        boolean stays = task.call(() -> future.isPeriodic()
                ? executor.getContinueExistingPeriodicTasksAfterShutdownPolicy()
                : executor.getExecuteExistingDelayedTasksAfterShutdownPolicy());
        if (!stays && withdraw(task, future, false)) task.call(() -> future.cancel(false));
    }

    void drainTo(Task task, List<Runnable> drained, boolean resultUsed) {
        if (resultUsed && withdrawn && lingers && pool.mayHavePurged) {
            task.execution.requireIfFailing(Service.REAL_CODE, pool.executor);
        }
        if (withdraw(task, future, false)) drained.add(future);
    }
}
