package dev.interloop.agent.runtime;

import dev.interloop.agent.trace.Guard;
import dev.interloop.agent.trace.Trace;

/** Tells a model what a task did while it ran the program's code. */
public final class Progress {
    private Progress() {}

    public static int mark(Task task) {
        return task.execution.trace.steps();
    }

    /** If not, no other task has run, and the step taken before the mark can still be added to. */
    public static boolean steppedSince(Task task, int mark) {
        return task.execution.trace.steps() != mark;
    }

    /** How far the clock has moved during the task's timed waits. */
    public static long timeWaited(Task task) {
        return task.timeWaited;
    }

    /** Whether, since another task last changed {@code changed}, any other task has used {@code used}. */
    public static boolean usedSinceChangeOf(Task task, Location used, Location changed) {
        Trace trace = task.execution.trace;
        boolean seen = false;
        for (int step = trace.steps() - 1; step >= 0; step--) {
            boolean other = trace.task(step) != task.id;
            for (int access = trace.firstAccess(step); access < trace.accessEnd(step); access++) {
                int location = trace.accesses().location(access);
                seen |= other && location == used.id;
                if (location == changed.id && trace.accesses().delta(access) != 0) return other && seen;
            }
        }
        return false;
    }

    /** Whether a step since the mark could have blocked the task, under some schedule. */
    public static boolean mayHaveBlockedSince(Task task, int mark) {
        Trace trace = task.execution.trace;
        for (int step = mark; step < trace.steps(); step++) {
            if (trace.task(step) != task.id) continue;
            for (int access = trace.firstAccess(step); access < trace.accessEnd(step); access++) {
                if (trace.accesses().guard(access) != Guard.NONE) return true;
            }
        }
        return false;
    }
}
