package dev.interloop.engine.report.cause;

import dev.interloop.agent.trace.Ending;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.steps.Locks;
import dev.interloop.engine.report.steps.Traces;
import org.jspecify.annotations.Nullable;

/**
 * Two conflicting steps whose order matters: the test passed when they ran the other way round.
 *
 * @param second {@link Trace#NONE} if the execution failed before the other step was taken
 * @param missing what that other step would have been, if it is known
 */
public record Cause(
        int first, int second, int location, @Nullable Missing missing) {
    /** A step of an execution that passed, with that execution's details. */
    public record Missing(Trace passing, int step, int location) {}

    public static Cause between(Trace trace, int first, int second) {
        return new Cause(first, second, Traces.conflict(trace, first, second), null);
    }

    /** The first step's task's next access to the memory, if the second came while that task was preempted. */
    public int resumption(Trace trace) {
        if (second == Trace.NONE || trace.ending() == Ending.FINISHED) return Trace.NONE;
        boolean preempted = false;
        for (int step = first + 1; step < trace.executedSteps(); step++) {
            preempted |= trace.course().preemptsAt(step) && trace.task(step - 1) == trace.task(first);
            if (trace.task(step) != trace.task(first) || Traces.access(trace, step, location) == Trace.NONE) continue;
            return preempted && step > second && !Locks.isUsedBy(trace.op(step)) ? step : Trace.NONE;
        }
        return Trace.NONE;
    }
}
