package dev.interloop.engine.search.paper;

import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.search.LongIntMap;
import dev.interloop.engine.search.analysis.Execution;
import dev.interloop.engine.search.analysis.Skeleton;

/**
 * Joins each step with the local steps that lead up to it, into one of the paper's transitions. Without that, a state
 * before a local step and the one after it would each explore the same choices. An instruction of a task is local until
 * some execution has a race on what it touches; if it has been joined to another by then, the search starts again.
 */
final class Transitions {
    private final LongIntMap visible = new LongIntMap();
    private final LongIntMap joined = new LongIntMap();

    /** Returns whether an execution contests a step that was taken for local. */
    boolean learnFrom(Trace trace, Execution execution) {
        Skeleton skeleton = execution.skeleton;
        boolean mistaken = false;
        for (int step = 0; step < skeleton.steps; step++) {
            if (execution.isLocal(step)) continue;
            long key = key(trace, skeleton.inTrace[step]);
            mistaken |= visible.putIfAbsent(key, 0) == LongIntMap.ABSENT && joined.get(key) != LongIntMap.ABSENT;
        }
        return mistaken;
    }

    /** The index in the trace at which the transition that has this step begins. */
    int startOf(int step, Trace trace) {
        int start = step;
        for (; start > 0 && trace.task(start - 1) == trace.task(step); start--) {
            long key = key(trace, start - 1);
            if (visible.get(key) != LongIntMap.ABSENT) break;
            joined.putIfAbsent(key, 0);
        }
        return start;
    }

    private static long key(Trace trace, int step) {
        return Hashing.mix(trace.taskName(trace.task(step)), trace.site(step));
    }
}
