package dev.interloop.agent.runtime;

import dev.interloop.agent.trace.Ending;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.concurrent.TimeUnit;

/**
 * Steps take no time, so a thread that works until a time-out, or for ever, would keep the clock still and the
 * execution from ending. Once that has used up {@code maxSteps}, the search starts again, and busy tasks take breaks of
 * growing length. That leaves schedules out, so the verdict is {@code incomplete} at best.
 */
final class Breaks {
    static final int STEPS_BETWEEN = 1_000;

    private static final String TAKEN = "busy tasks take breaks";
    private static final String HELPED = "an execution with breaks has passed";
    private static final Aspect BREAK = new Aspect("(break)");
    private static final long FIRST_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
    /** The longest break is about three days, far from a wait that never ends. */
    private static final int MAX_DOUBLINGS = 28;

    private Breaks() {}

    static boolean areTaken(Execution execution) {
        return execution.refined(TAKEN, null);
    }

    /** Call at the step limit. Returns whether the search starts again with breaks. */
    static boolean introduce(Execution execution) {
        boolean couldHelp = execution.testFinished || execution.clock.hasTimers() || readsClock(execution);
        if (!couldHelp || areTaken(execution)) return false;
        execution.session.refinements.add(TAKEN, null);
        execution.end(Ending.REMODELLED, TAKEN, null);
        return true;
    }

    private static boolean readsClock(Execution execution) {
        for (int step = execution.trace.steps() / 2; step < execution.trace.steps(); step++) {
            if (execution.trace.op(step) == Op.READ_CLOCK) return true;
        }
        return false;
    }

    /** Call at the head of a loop, and before a model calls the program. */
    static void takeIfDue(Task task) {
        int steps = task.stepsInherited + task.steps;
        if (steps < task.nextBreak) return;
        if (!areTaken(task.execution)) {
            task.nextBreak = Integer.MAX_VALUE;
            return;
        }
        long nanos = FIRST_NANOS << Math.min(steps / STEPS_BETWEEN - 1, MAX_DOUBLINGS);
        task.nextBreak = steps + STEPS_BETWEEN;
        Location never = task.heap.of(task.thread().thread, BREAK);
        Wait.until(task, Op.AWAIT, never, Mode.READ, 1, Wait.Interrupt.IGNORED, nanos);
    }

    /** Call as an execution ends. Until one has passed, a failure may be the breaks' doing: the test is just long. */
    static void judge(Execution execution) {
        if (!areTaken(execution)) return;
        execution.noteGap("a thread kept working up to maxSteps, so busy threads were made to pause while time"
                + " passed. For a complete search, let them wait for work or stop after a fixed amount");
        Ending ending = execution.trace.ending();
        if (execution.refined(HELPED, null)) return;
        if (ending == Ending.FINISHED) execution.session.refinements.add(HELPED, null);
        else if (ending.isFailure()) execution.trace.end(Ending.ERROR, Rest.tooLong(execution, ""), null);
    }
}
