package dev.interloop.agent.runtime;

import dev.interloop.agent.rewrite.Site;
import dev.interloop.agent.rewrite.Sites;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Schedule;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Decides whose step comes next: the schedule's choice while it lasts, and then the continuation's. */
final class Chooser {
    /** A task that has taken this many steps in a row gives way, or a spin could starve what it waits for. */
    private static final int FAIR_SHARE = 1_000;

    /** After this many handlers a timer comes due, or one that keeps posting itself would starve the clock. */
    private static final int CLOCKS_SHARE = 200;

    private final Execution execution;
    private final Schedule schedule;
    /** The tasks that have begun or may begin. */
    private final List<Task> live;

    private final @Nullable SplittableRandom random;
    private final @Nullable Steering steering;
    private int turn;

    private int stepsLeftInTurn;
    private @Nullable Task last;
    private int stepsInARow;
    private int handlersSinceTick;

    /** Whether the step just chosen is taken against its guards. */
    boolean forced;

    Chooser(Execution execution, Schedule schedule, List<Task> live) {
        this.execution = execution;
        this.schedule = schedule;
        this.live = live;
        steering = schedule.steered() ? new Steering(execution, schedule, live) : null;

        random = schedule.sampled() ? new SplittableRandom(schedule.seed()) : null;
    }

    void admit(Task task) {
        live.add(task);
        if (random != null) task.priority = random.nextInt();
    }

    /** Returns nothing if the execution is over. {@code current} has just declared its step, unless it has ended. */
    @Nullable
    Task next(@Nullable Task current) {
        if (steering != null) {
            Task steered = steering.next(current);
            forced = steering.forced;
            return steered;
        }
        forced = false;
        Task next = stepsLeftInTurn > 0 || turn < schedule.turns() ? scheduled(current) : continued(current);
        stepsInARow = next == last ? stepsInARow + 1 : 0;
        if (next == execution.clock.task) handlersSinceTick = 0;
        else if (next != null && next.loop != null && next.pending.op == Op.BEGIN) handlersSinceTick++;
        last = next;
        return next;
    }

    private @Nullable Task scheduled(@Nullable Task current) {
        // The clock is never the current task, yet its turn can have several steps too.
        Task task = stepsLeftInTurn > 0 && last == execution.clock.task ? last : current;
        int site = Schedule.ANY_SITE;
        if (stepsLeftInTurn == 0) {
            if (task == null || task.name != schedule.task(turn)) task = named(schedule.task(turn));
            site = schedule.site(turn);
            stepsLeftInTurn = schedule.length(turn++);
        }
        stepsLeftInTurn--;
        if (task != null && (site == Schedule.ANY_SITE || site == task.pending.site)) {
            if (enabled(task)) return task;
            forced = firstEnabled(0) == null && !execution.clock.canTick() && execution.rest.forcible() == task;
            if (forced) return task;
        }
        execution.diverge(site, task);
        return null;
    }

    private @Nullable Task named(long name) {
        for (int i = 0; i < live.size(); i++) {
            if (live.get(i).name == name) return live.get(i);
        }
        return null;
    }

    private boolean enabled(Task task) {
        return task == execution.clock.task ? execution.clock.canTick() : task.pending.enabled();
    }

    private @Nullable Task continued(@Nullable Task current) {
        boolean canGoOn = current != null && enabled(current);
        Task next;
        if (handlersSinceTick >= CLOCKS_SHARE && execution.clock.canTick()) {
            next = execution.clock.task;
        } else if (current != null && canGoOn && stepsInARow >= FAIR_SHARE) {
            next = firstEnabled(live.indexOf(current) + 1);
            if (next == current && execution.clock.canTick()) next = execution.clock.task;
        } else if (random != null) {
            next = current != null && canGoOn && !contended(current.pending) ? current : sampled(current, random);
        } else {
            next = canGoOn ? current : firstEnabled(0);
        }
        if (next != null) return next;
        if (execution.clock.canTick()) return execution.clock.task;
        next = execution.rest.forcible();
        forced = next != null;
        return next;
    }

    /** The first enabled task from some index on, and round again; never the clock. */
    private @Nullable Task firstEnabled(int from) {
        for (int i = 0, count = live.size(); i < count; i++) {
            Task task = live.get(from + i < count ? from + i : from + i - count);
            if (task != execution.clock.task && task.pending.enabled()) return task;
        }
        return null;
    }

    private boolean contended(PendingStep step) {
        boolean memory = step.op.compareTo(Op.READ) >= 0 && step.op.compareTo(Op.CALL) < 0;
        Site site = memory ? Sites.find(step.site) : null;
        return site == null ? step.op != Op.END : site.contendedIn == execution.session.number;
    }

    /** Partial-order sampling: each pending step has a priority, drawn again when a step on its location runs. */
    private @Nullable Task sampled(@Nullable Task current, SplittableRandom random) {
        if (current != null) current.priority = random.nextInt();
        Task best = null;
        for (Task task : live) {
            if ((best == null || task.priority > best.priority) && enabled(task)) best = task;
        }
        if (best == null) return null;
        if (best == execution.clock.task) best.priority = random.nextInt();
        for (int i = 0; best.pending.count > 0 && i < live.size(); i++) {
            PendingStep other = live.get(i).pending;
            if (other != best.pending && other.count > 0 && other.locations[0] == best.pending.locations[0]) {
                live.get(i).priority = random.nextInt();
            }
        }
        return best;
    }
}
