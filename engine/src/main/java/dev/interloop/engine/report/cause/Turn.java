package dev.interloop.engine.report.cause;

import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.steps.Traces;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Some steps in a row of one task, which goes by its name. */
record Turn(long task, int length) {
    /** Extra steps for a task's last turn, in case another order makes its way longer. */
    static final int SLACK = 1_000;

    static List<Turn> of(Trace trace) {
        return of(trace, IntStream.range(0, trace.executedSteps()).toArray());
    }

    /** The turns that take these steps of a trace in this order. */
    static List<Turn> of(Trace trace, int[] steps) {
        List<Turn> turns = new ArrayList<>();
        int length = 0;
        for (int i = 0; i < steps.length; i++) {
            int task = trace.task(steps[i]);
            Op op = trace.op(steps[i]);
            // A steered execution takes the clock's first step unasked.
            if (op != Op.BEGIN || !Traces.isClock(trace, task)) length += op == Op.END ? SLACK : 1;
            if (length == 0 || (i + 1 < steps.length && trace.task(steps[i + 1]) == task)) continue;
            turns.add(new Turn(trace.taskName(task), length));
            length = 0;
        }
        return turns;
    }

    static Schedule schedule(List<Turn> turns) {
        Schedule schedule = new Schedule();
        for (Turn turn : turns) schedule.add(turn.task, turn.length, Schedule.ANY_SITE);
        schedule.steer(List.of());
        return schedule;
    }

    // Written out, since linking the generated methods would delay a JVM's first report.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Turn that && task == that.task && length == that.length;
    }

    @Override
    public int hashCode() {
        return 31 * Long.hashCode(task) + length;
    }
}
