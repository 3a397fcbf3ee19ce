package dev.interloop.agent.runtime;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.trace.Ending;
import dev.interloop.agent.trace.Op;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Decides what it means when no step is enabled, or when there have been too many. */
final class Rest {
    /** With this many ticks since the test last moved, timers alone are taken to have used up the steps. */
    private static final int ENDLESS_TICKS = 100;

    /** Threads outside control get some pauses to show themselves. Counting them suits a busy machine too. */
    private static final long PAUSE_NANOS = 1_000_000;

    private static final int PAUSES = 50;
    /** Before their silence is first called a deadlock, they get more. */
    private static final int PAUSES_BEFORE_ALARM = 500;

    /** The last session in which they were given that time to notice what a passing execution wrote. */
    private static int sessionChecked;

    private static int sessionAlarmed;

    @Nullable
    SpinTrial trial;

    private final Execution execution;
    private long ticksWhenTestMoved;
    /** Whether a task that was taken for spinning has been made to go on. */
    private boolean probed;

    Rest(Execution execution) {
        this.execution = execution;
    }

    void testMoved() {
        ticksWhenTestMoved = execution.clock.ticks;
    }

    /** The task whose step is taken, against its guards, now that none is enabled. */
    @Nullable
    Task forcible() {
        if (trial != null) trial.conclude(true);
        if (execution.over || hasLockCycle(false)) return null;
        Task untried = spinner(spin -> spin.awaitsTrial(execution));
        if (untried != null) return untried;
        if (execution.testFinished) return null;
        if (execution.clock.hasTimers()) return execution.clock.task;
        Task unprobed = spinner(BusyWait::awaitsProbe);
        probed |= unprobed != null;
        return unprobed;
    }

    /** The choice goes by name, since the order in which tasks began differs between equivalent schedules. */
    private @Nullable Task spinner(Predicate<BusyWait> wanted) {
        Task first = null;
        for (Task task : execution.scheduler.live) {
            if (task.pending.op != Op.SPIN || task.busyWait == null || !wanted.test(task.busyWait)) continue;
            if (first == null || task.name < first.name) first = task;
        }
        return first;
    }

    void conclude() {
        if (hasLockCycle(true)) {
            execution.end(Ending.DEADLOCK, "threads wait for each other's locks", null);
        } else if (execution.testFinished) {
            if (sessionChecked != execution.session.number) {
                sessionChecked = execution.session.number;
                if (wroteOldObjects()) giveOutsidersTime(PAUSES);
            }
            if (probed) execution.trace.noteGap("a loop that looked like a busy-wait ended by itself");
            execution.end(Ending.FINISHED, "", null);
        } else {
            if (sessionAlarmed != execution.session.number && !execution.session.isTeardown()) {
                sessionAlarmed = execution.session.number;
                giveOutsidersTime(PAUSES_BEFORE_ALARM);
            }
            boolean spinning = execution.scheduler.live.stream().anyMatch(task -> task.pending.op == Op.SPIN);
            if (spinning) execution.end(Ending.LIVELOCK, "only busy-waiting is left, and nothing can end it", null);
            else execution.end(Ending.DEADLOCK, "the test is blocked, and nothing can wake it", null);
        }
    }

    private boolean wroteOldObjects() {
        for (int id = 0; id < execution.trace.locations(); id++) {
            if (execution.heap.get(id).saved) return true;
        }
        return false;
    }

    private void giveOutsidersTime(int pauses) {
        if (!Stacks.outsidersExist()) return;
        for (int i = 0; i < pauses && !execution.hasEscaped(); i++) Internals.JVM.park(false, PAUSE_NANOS);
    }

    /** Until nothing at all can run, a cycle that an interrupt could break is not yet a deadlock. */
    private boolean hasLockCycle(boolean evenInterruptible) {
        List<Task> live = execution.scheduler.live;
        for (Task start : live) {
            Task task = holderAwaitedBy(start, evenInterruptible);
            for (int i = 0; task != null && i < live.size(); i++) {
                if (task == start) return true;
                task = holderAwaitedBy(task, evenInterruptible);
            }
        }
        return false;
    }

    private @Nullable Task holderAwaitedBy(Task task, boolean evenInterruptible) {
        PendingStep step = task.pending;
        if (step.op != Op.LOCK || step.count == 0 || execution.clock.isTimed(step)) return null;
        if (!evenInterruptible && step.locations[step.count - 1] == task.thread().interrupt) return null;
        ControlledThread holder = step.locations[0].holder;
        return holder == null ? null : holder.task;
    }

    void reachStepLimit(@Nullable Task current) {
        PendingStep test = execution.testTask.pending;
        boolean onlyTimers = execution.clock.ticks - ticksWhenTestMoved >= ENDLESS_TICKS
                && !execution.testFinished
                && !Breaks.areTaken(execution)
                && !execution.clock.isTimed(test);
        if (onlyTimers) {
            String message =
                    "the test has not moved while timers came due " + (execution.clock.ticks - ticksWhenTestMoved)
                            + " times, up to maxSteps; only periodic work is left";
            execution.end(test.op == Op.SPIN ? Ending.LIVELOCK : Ending.DEADLOCK, message, null);
        } else if (current != null && BusyWait.onlyPaces(current)) {
            execution.end(Ending.LIVELOCK, "a thread has been busy-waiting up to maxSteps, and nothing ended it", null);
        } else if (!Breaks.introduce(execution)) {
            String where = current == null || current.thread == null
                    ? ""
                    : "; thread \"" + current.thread.thread.getName() + "\" was at " + Stacks.caller();
            execution.end(Ending.ERROR, tooLong(execution, where), null);
        }
    }

    static String tooLong(Execution execution, String where) {
        return "an execution did not end within maxSteps (" + execution.settings.maxSteps() + " steps)" + where
                + ". If the test is meant to end, raise maxSteps; if not, bound its loops";
    }
}
