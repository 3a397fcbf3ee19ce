package dev.interloop.engine.report.races;

import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.steps.Traces;
import java.util.EnumSet;
import java.util.Set;

/** Recognises the reads that a StampedLock allows to race: those between two looks at a lock that the writer holds. */
final class OptimisticReads {
    private static final int MAX_DISTANCE = 2_000;

    private static final Set<Op> MEMORY = EnumSet.range(Op.READ, Op.CALL);

    private OptimisticReads() {}

    static boolean excuse(Trace trace, int read, int write) {
        int lock = nearestLook(trace, read, -1);
        return lock != Trace.NONE && lock == nearestLook(trace, read, 1) && holds(trace, write, lock);
    }

    /** What the task's nearest step other than an access to memory looks at, if it only looks. */
    private static int nearestLook(Trace trace, int read, int direction) {
        for (int distance = 1; distance <= MAX_DISTANCE; distance++) {
            int step = read + direction * distance;
            if (step < 0 || step >= trace.executedSteps()) break;
            if (trace.task(step) != trace.task(read) || MEMORY.contains(trace.op(step))) continue;
            return trace.op(step) == Op.QUERY ? Traces.mainLocation(trace, step) : Trace.NONE;
        }
        return Trace.NONE;
    }

    private static boolean holds(Trace trace, int write, int lock) {
        for (int step = write - 1; step >= Math.max(0, write - MAX_DISTANCE); step--) {
            if (!Traces.changes(trace, step, lock)) continue;
            return trace.task(step) == trace.task(write)
                    && trace.accesses().delta(Traces.access(trace, step, lock)) < 0;
        }
        return false;
    }
}
