package dev.interloop.engine.report.cause;

import dev.interloop.agent.trace.Guard;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.steps.Dependence;
import dev.interloop.engine.report.steps.Traces;
import dev.interloop.engine.search.IntList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** Reorders a trace into long turns. Conflicting steps keep their order, so the program does the same. */
final class Regrouping {
    private final Trace trace;
    private final Dependence dependence;

    /** For each step: its task's next, and what must precede it for a queue's or a spawn's sake; or none. */
    private final int[] followers;

    private final int[] spawners;
    private final int[] queuedBehind;

    /** For each task, its first step that is not yet placed. */
    private final int[] heads;

    private final BitSet placed = new BitSet();

    private Regrouping(Trace trace) {
        this.trace = trace;
        dependence = new Dependence(trace);
        followers = filled(trace.executedSteps());
        spawners = filled(trace.executedSteps());
        queuedBehind = filled(trace.executedSteps());
        heads = filled(trace.tasks());
        int[] lasts = filled(trace.tasks());
        for (int step = 0; step < followers.length; step++) {
            int task = trace.task(step);
            if (heads[task] == Trace.NONE) heads[task] = step;
            else followers[lasts[task]] = step;
            lasts[task] = step;
        }
        int[] previousInLoop = filled(trace.loops());
        for (int task = 0; task < heads.length; task++) {
            if (heads[task] == Trace.NONE) continue;
            spawners[heads[task]] = trace.origin(task);
            if (trace.loop(task) == Trace.NONE) continue;
            int previous = previousInLoop[trace.loop(task)];
            previousInLoop[trace.loop(task)] = task;
            if (previous == Trace.NONE) continue;
            queuedBehind[heads[task]] = lasts[previous];
            if (trace.origin(previous) < trace.origin(task)) queuedBehind[trace.origin(task)] = trace.origin(previous);
        }
    }

    private static int[] filled(int length) {
        int[] array = new int[length];
        Arrays.fill(array, Trace.NONE);
        return array;
    }

    static List<Turn> of(Trace trace) {
        return Turn.of(trace, new Regrouping(trace).order());
    }

    private int[] order() {
        IntList order = new IntList();
        int oldest = 0;
        while (order.size() < followers.length) {
            while (heads[oldest] == Trace.NONE) oldest++;
            int task = choose(oldest);
            for (; isReady(heads[task]); heads[task] = followers[heads[task]]) {
                order.add(heads[task]);
                placed.set(heads[task]);
            }
        }
        return order.toArray();
    }

    /** The oldest task that can run until it blocks or ends; else the one that gets furthest; the clock last. */
    private int choose(int oldest) {
        int best = Trace.NONE;
        int longest = -1;
        for (int task = oldest; task < heads.length; task++) {
            int length = 0;
            int step = heads[task];
            for (; isReady(step); step = followers[step]) length++;
            if (length == 0) continue;
            if (Traces.isClock(trace, task)) length = 0;
            else if (step == Trace.NONE || mayBlock(step)) return task;
            if (length > longest) {
                longest = length;
                best = task;
            }
        }
        return best;
    }

    private boolean mayBlock(int step) {
        boolean hasAccess = trace.firstAccess(step) < trace.accessEnd(step);
        return hasAccess && trace.op(step) != Op.LOCK && trace.accesses().guard(trace.firstAccess(step)) != Guard.NONE;
    }

    private boolean isReady(int step) {
        if (step == Trace.NONE || isPending(spawners[step], step) || isPending(queuedBehind[step], step)) return false;
        return !dependence.anySource(step, source -> !placed.get(source));
    }

    private boolean isPending(int earlier, int step) {
        return earlier != Trace.NONE && trace.task(earlier) != trace.task(step) && !placed.get(earlier);
    }
}
