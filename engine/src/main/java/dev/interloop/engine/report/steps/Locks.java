package dev.interloop.engine.report.steps;

import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Trace;
import java.util.ArrayList;
import java.util.List;

/** Who holds which lock. Taking a lock lowers its level, and whatever raises it again has released it. */
public final class Locks {
    private Locks() {}

    /** Whether a step can take or release a lock. */
    public static boolean isUsedBy(Op op) {
        return op == Op.LOCK || op == Op.TRY_LOCK || op == Op.UNLOCK || op == Op.WAIT;
    }

    /** The steps that took the locks which a step's thread holds as it comes to that step, oldest first. */
    public static List<Integer> heldAt(Trace trace, int step) {
        List<Integer> own = new ArrayList<>();
        for (int taking : heldBefore(trace, Math.min(step, trace.executedSteps()))) {
            if (shareThread(trace, taking, step)) own.add(taking);
        }
        return own;
    }

    /** The steps that took the locks which any thread holds at the end. */
    public static List<Integer> heldAtEnd(Trace trace) {
        return heldBefore(trace, trace.executedSteps());
    }

    /** The location of the lock that a step has taken, or {@link Trace#NONE}. */
    public static int takenBy(Trace trace, int step) {
        for (int access = trace.firstAccess(step); access < trace.accessEnd(step); access++) {
            if (trace.accesses().delta(access) < 0) return trace.accesses().location(access);
        }
        return Trace.NONE;
    }

    private static List<Integer> heldBefore(Trace trace, int end) {
        List<Integer> held = new ArrayList<>();
        for (int step = 0; step < end; step++) {
            Op op = trace.op(step);
            if (!isUsedBy(op)) continue;
            for (int access = trace.firstAccess(step); access < trace.accessEnd(step); access++) {
                if (trace.accesses().delta(access) > 0)
                    release(trace, held, step, trace.accesses().location(access));
            }
            if ((op == Op.LOCK || op == Op.TRY_LOCK) && takenBy(trace, step) != Trace.NONE) held.add(step);
        }
        return held;
    }

    /** Ends the thread's own latest hold; failing that another's, as some locks have no owner. */
    private static void release(Trace trace, List<Integer> held, int step, int lock) {
        int found = -1;
        for (int i = 0; i < held.size(); i++) {
            if (takenBy(trace, held.get(i)) != lock) continue;
            if (found < 0 || shareThread(trace, held.get(i), step)) found = i;
        }
        if (found >= 0) held.remove(found);
    }

    private static boolean shareThread(Trace trace, int step, int other) {
        int thread = trace.thread(trace.task(step));
        return trace.task(step) == trace.task(other)
                || (thread != Trace.NONE && thread == trace.thread(trace.task(other)));
    }
}
