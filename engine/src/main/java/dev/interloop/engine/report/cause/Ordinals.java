package dev.interloop.engine.report.cause;

import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.search.IntList;
import java.util.HashMap;
import java.util.Map;

/** Finds a step of one execution in another, as the same task's step with the same number and at the same site. */
final class Ordinals {
    private final Trace trace;
    private final Map<Long, IntList> stepsByTask = new HashMap<>();
    private final int[] ordinals;

    Ordinals(Trace trace) {
        this.trace = trace;
        ordinals = new int[trace.executedSteps()];
        IntList[] lists = new IntList[trace.tasks()];
        for (int task = 0; task < lists.length; task++) {
            lists[task] = new IntList();
            stepsByTask.put(trace.taskName(task), lists[task]);
        }
        for (int step = 0; step < ordinals.length; step++) {
            ordinals[step] = lists[trace.task(step)].size();
            lists[trace.task(step)].add(step);
        }
    }

    /** Also if the task's name or its earlier steps differ, provided that the instruction runs only once in both. */
    int findLoosely(Ordinals other, int step) {
        int found = find(other, step);
        int site = other.trace.site(step);
        if (found != Trace.NONE || other.onlyStepAt(site) != step) return found;
        return onlyStepAt(site);
    }

    private int onlyStepAt(int site) {
        int found = Trace.NONE;
        for (int step = 0; step < ordinals.length; step++) {
            if (trace.site(step) != site) continue;
            if (found != Trace.NONE) return Trace.NONE;
            found = step;
        }
        return found;
    }

    /** This execution's counterpart of another's step, or {@link Trace#NONE}. */
    int find(Ordinals other, int step) {
        IntList steps = stepsByTask.get(other.trace.taskName(other.trace.task(step)));
        if (steps == null || other.ordinals[step] >= steps.size()) return Trace.NONE;
        int found = steps.get(other.ordinals[step]);
        return trace.site(found) == other.trace.site(step) ? found : Trace.NONE;
    }
}
