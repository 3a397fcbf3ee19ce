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
