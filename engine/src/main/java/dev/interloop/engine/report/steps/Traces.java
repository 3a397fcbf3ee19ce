package dev.interloop.engine.report.steps;

import dev.interloop.agent.trace.Accesses;
import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.StepDetail;
import dev.interloop.agent.trace.Trace;
import java.util.List;

/** Questions about a trace. */
public final class Traces {
    private static final StepDetail.Subject UNKNOWN = new StepDetail.Subject("the same object", "", "");

    private Traces() {}

    /** A copy that outlives the runner's next execution. The trace must be of a steered execution. */
    public static Trace copy(Trace trace) {
        Trace copy = new Trace();
        Accesses accesses = trace.accesses();
        for (int step = 0; step < trace.steps(); step++) {
            if (step < trace.executedSteps()) copy.addStep(trace.task(step), trace.op(step), trace.site(step));
            else copy.addBlockedStep(trace.task(step), trace.op(step), trace.site(step));
            if (trace.forced(step)) copy.markForced(step);
            for (int i = trace.firstAccess(step); i < trace.accessEnd(step); i++) {
                int location = accesses.location(i);
                copy.accesses()
                        .add(location, accesses.mode(i), accesses.guard(i), accesses.operand(i), accesses.delta(i));
            }
        }
        for (int task = 0; task < trace.tasks(); task++) {
            copy.addTask(trace.taskName(task), trace.origin(task), trace.loop(task));
            copy.setThread(task, trace.thread(task));
        }
        for (int loop = 0; loop < trace.loops(); loop++) copy.addLoop(trace.loopName(loop));
        for (int location = 0; location < trace.locations(); location++) {
            copy.addLocation(trace.locationName(location));
            if (trace.modelled(location)) copy.markModelled(location);
        }
        copy.stepDetails().addAll(trace.stepDetails());
        copy.taskDetails().addAll(trace.taskDetails());
        copy.setCourse(trace.course());
        copy.end(trace.ending(), trace.message(), trace.thrown());
        if (trace.gap() != null) copy.noteGap(trace.gap());
        return copy;
    }

    public static boolean isClock(Trace trace, int task) {
        return trace.taskName(task) == Hashing.rootName(1);
    }

    /** The location of the time, or {@link Trace#NONE} if no step shows which it is. */
    public static int clockLocation(Trace trace) {
        for (int step = trace.steps() - 1; step >= 0; step--) {
            Op op = trace.op(step);
            if (op == Op.TICK || op == Op.FINISH || op == Op.READ_CLOCK) {
                return trace.accesses().location(trace.firstAccess(step));
            }
        }
        return Trace.NONE;
    }

    /** Whether a timer came due, in a steered execution, although some task could still run. */
    public static boolean isEarlyTick(Trace trace, int step) {
        return trace.op(step) == Op.TICK && trace.course().departsAt(step);
    }

    /** The step's access to a location, or {@link Trace#NONE}. */
    public static int access(Trace trace, int step, int location) {
        for (int access = trace.firstAccess(step); access < trace.accessEnd(step); access++) {
            if (trace.accesses().location(access) == location) return access;
        }
        return Trace.NONE;
    }

    /** The location that a step is about, or {@link Trace#NONE}. */
    public static int mainLocation(Trace trace, int step) {
        int first = trace.firstAccess(step);
        return first < trace.accessEnd(step) ? trace.accesses().location(first) : Trace.NONE;
    }

    public static boolean writes(Trace trace, int step, int location) {
        int access = access(trace, step, location);
        return access != Trace.NONE && trace.accesses().mode(access) != Mode.READ;
    }

    /** Whether a step left a location different from how it found it. */
    public static boolean changes(Trace trace, int step, int location) {
        int access = access(trace, step, location);
        return access != Trace.NONE && trace.accesses().delta(access) != 0;
    }

    /** The first location on which two steps conflict, or {@link Trace#NONE}. */
    public static int conflict(Trace trace, int first, int second) {
        Accesses accesses = trace.accesses();
        for (int access = trace.firstAccess(first); access < trace.accessEnd(first); access++) {
            int other = access(trace, second, accesses.location(access));
            if (other != Trace.NONE && !accesses.mode(access).commutesWith(accesses.mode(other))) {
                return accesses.location(access);
            }
        }
        return Trace.NONE;
    }

    /** The name of a location that a step of a detailed trace accesses. */
    public static StepDetail.Subject subject(Trace trace, int step, int location) {
        List<StepDetail.Subject> subjects = trace.stepDetails().get(step).subjects();
        int index = access(trace, step, location) - trace.firstAccess(step);
        if (index >= 0 && index < subjects.size()) return subjects.get(index);
        return subjects.isEmpty()
                ? UNKNOWN
                : new StepDetail.Subject(subjects.get(0).object(), "", "");
    }
}
