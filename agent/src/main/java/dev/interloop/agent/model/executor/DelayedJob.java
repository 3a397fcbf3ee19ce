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
import org.jspecify.annotations.Nullable;

/** A task of a scheduled pool that is not yet due. The clock posts it. */
final class DelayedJob {
    private static final Aspect SCHEDULED = new Aspect("(timer)");

    private final Pool pool;
    private final RunnableScheduledFuture<?> future;
    private final long name;
    private final long due;
    /** Nothing if it never comes due. */
    private @Nullable Timer timer;

    private boolean withdrawn;
    /** A cancelled task stays in the real queue, unless the pool's policy removes it. */
    private boolean lingers;

    private DelayedJob(Pool pool, RunnableScheduledFuture<?> future, long name, long due) {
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
    static void set(Task task, Pool pool, RunnableScheduledFuture<?> future, long due, boolean periodic) {
        Clock clock = task.execution.clock;
        DelayedJob job = new DelayedJob(pool, future, task.nextChildName(), due);
        pool.delayed.put(future, job);
        if (!periodic) PromptStart.cover(task, future);
        slotOf(task, future).state = job;
        if (due - clock.now() >= Clock.NEVER) return;
        boolean races = task.execution.settings.timersRace();
        long site = !races ? 0 : periodic ? System.identityHashCode(future) : Stacks.callSite();
        races = races && EarlyTimers.allowAnother(task.earlyTimers, site);
        EarlyTimers history = races ? new EarlyTimers(site, task.earlyTimers) : task.earlyTimers;
        job.timer = new Timer(due, races, pool.executor, ticker -> {
            pool.enqueue(ticker, job.name, future, null).earlyTimers = history;
        });
        clock.setInOrder(task, job.timer, pool.executor);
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
        boolean queued = job.lingers;
        job.lingers = false;
        if (job.withdrawn || (job.timer != null && !task.execution.clock.cancel(job.timer))) return queued;
        job.withdrawn = true;
        job.lingers = byCancel && !((ScheduledThreadPoolExecutor) job.pool.executor).getRemoveOnCancelPolicy();
        task.change(slot, 1);
        task.change(job.pool.done, Mode.UPDATE, 1);
        return true;
    }

    void onShutdown(Task task) {
        ScheduledThreadPoolExecutor executor = (ScheduledThreadPoolExecutor) pool.executor;
        boolean stays = task.call(() -> future.isPeriodic()
                ? executor.getContinueExistingPeriodicTasksAfterShutdownPolicy()
                : executor.getExecuteExistingDelayedTasksAfterShutdownPolicy());
        if (!stays && withdraw(task, future, false)) task.call(() -> future.cancel(false));
    }

    void drainTo(Task task, List<Runnable> drained) {
        if (withdraw(task, future, false)) drained.add(future);
    }
}
