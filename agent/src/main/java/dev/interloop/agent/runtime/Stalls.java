package dev.interloop.agent.runtime;

import dev.interloop.agent.trace.Ending;
import dev.interloop.agent.trace.Runner;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;
import java.util.concurrent.TimeUnit;

/**
 * Keeps a long timer that comes due early, such as a pool's evictor, from expiring a deadline that the program counts
 * down by itself. That would be a time-out while other threads can run, which only {@code timeoutsRace} allows. So a
 * failure counts only if it also happens when the tasks that stood still cannot see the jump on the clock. If it does
 * not, timers of about that delay stop racing, and the search starts again.
 */
public final class Stalls implements Runner {
    /** A real thread can stand still for less than this, so a program should put up with it. */
    private static final long LONG_STALL = TimeUnit.SECONDS.toNanos(1);

    private final Session session;

    public Stalls(Session session) {
        this.session = session;
    }

    @Override
    public Trace run(Schedule schedule) {
        Trace trace = session.run(schedule);
        long delay = trace.measuredStall();
        if (delay == 0 || !trace.ending().isFailure()) return trace;

        String failure = failureOf(trace);
        Schedule exact = Schedule.of(trace);
        exact.hideStalls(true);
        boolean failsAnyway = failure.equals(failureOf(session.run(exact)));
        exact.hideStalls(false);
        trace = session.run(exact);
        if (!failsAnyway && failure.equals(failureOf(trace))) {
            session.refinements.add(refinementFor(delay), null);
            trace.end(Ending.REMODELLED, refinementFor(delay), null);
        }
        return trace;
    }

    private static String failureOf(Trace trace) {
        Throwable thrown = trace.thrown();
        return thrown == null ? trace.ending().name() : thrown.getClass().getName();
    }

    private static String refinementFor(long delay) {
        return "a timer's jump is taken for a time-out: " + Long.highestOneBit(delay);
    }

    /** Call for a timer that would race, as it is set. */
    static boolean mayRace(Execution execution, Timer timer) {
        if (timer.delay < LONG_STALL || !execution.refined(refinementFor(timer.delay), null)) return true;
        execution.trace.noteGap("a timer of about " + TimeUnit.NANOSECONDS.toSeconds(timer.delay) + " s was kept from"
                + " coming due early, since a thread took the jump of the clock for its own time-out and failed."
                + " Set timeoutsRace to see that failure, or timersRace = false to rule it out");
        return false;
    }

    /** Call before the clock jumps to a timer. */
    static void noteJump(Execution execution, Timer timer, long jump) {
        if (jump < LONG_STALL || !timer.races || execution.settings.timeoutsRace()) return;
        boolean early = false;
        for (Task task : execution.scheduler.live) early |= task != execution.clock.task && task.pending.enabled();
        if (!early) return;
        for (Task task : execution.scheduler.live) {
            // To a task in a timed wait that is not yet over, the jump is a part of that wait.
            boolean waits = task.pending.guarded && execution.clock.isTimed(task.pending) && !task.pending.enabled();
            if (waits || task == execution.clock.task) continue;
            task.stalled += jump;
            task.stalledBy = Math.max(task.stalledBy, timer.delay);
        }
    }

    /** Call as a task reads the clock. Returns how much of the time it must not see. */
    static long hiddenFrom(Task reader) {
        reader.execution.trace.noteMeasuredStall(reader.stalledBy);
        return reader.execution.hidesStalls ? reader.stalled : 0;
    }
}
