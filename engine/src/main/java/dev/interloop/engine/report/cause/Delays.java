package dev.interloop.engine.report.cause;

import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.steps.Dependence;
import dev.interloop.engine.report.steps.Locks;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** Makes schedules in which one step of a trace, and all that depends on it, comes later. */
final class Delays {
    private static final int MAX_POSTS_BACK = 6;

    private final Trace trace;
    private final Dependence dependence;

    Delays(Trace trace, Dependence dependence) {
        this.trace = trace;
        this.dependence = dependence;
    }

    /**
     * The steps to delay so that this one comes later, least drastic first: itself, the taking of each lock that it
     * holds, and, since a queue keeps its order, the posts that led to it.
     */
    List<Integer> pivots(int step) {
        List<Integer> pivots = new ArrayList<>();
        for (int each = step, posts = 0; each != Trace.NONE && posts <= MAX_POSTS_BACK; posts++) {
            pivots.add(each);
            List<Integer> locks = Locks.heldAt(trace, each);
            for (int i = locks.size() - 1; i >= 0; i--) pivots.add(locks.get(i));
            each = trace.origin(trace.task(each));
        }
        return pivots;
    }

    /** Delays the pivot until just after the target, and changes as little else as it can. */
    List<Turn> until(int pivot, int target) {
        BitSet delayed = future(pivot, lineage(target));
        IntStream before = IntStream.rangeClosed(0, target).filter(step -> !delayed.get(step));
        IntStream after = IntStream.range(0, trace.executedSteps()).filter(step -> step > target || delayed.get(step));
        return Turn.of(trace, IntStream.concat(before, after).toArray());
    }

    /** Delays the pivot until no other task can run. */
    List<Turn> untilQuiet(int pivot) {
        BitSet delayed = future(pivot, new BitSet());
        int[] others = IntStream.range(0, trace.executedSteps())
                .filter(step -> !delayed.get(step))
                .toArray();
        List<Turn> turns = Turn.of(trace, others);
        turns.add(new Turn(Schedule.ANY_TASK, 10 * Turn.SLACK));
        turns.addAll(Turn.of(trace, delayed.stream().toArray()));
        return turns;
    }

    /** A step, its task's earlier steps, and likewise for the step that spawned the task. */
    private BitSet lineage(int target) {
        BitSet lineage = new BitSet();
        int task = trace.task(target);
        for (int step = target; step >= 0; step--) {
            if (step == trace.origin(task)) task = trace.task(step);
            if (trace.task(step) == task) lineage.set(step);
        }
        return lineage;
    }

    private BitSet future(int pivot, BitSet spared) {
        BitSet future = new BitSet();
        BitSet tasks = new BitSet();
        for (int step = pivot; step < trace.executedSteps(); step++) {
            int task = trace.task(step);
            boolean follows = step == pivot
                    || tasks.get(task)
                    || (trace.origin(task) != Trace.NONE && future.get(trace.origin(task)))
                    || dependence.anySource(step, future::get);
            if (!follows || spared.get(step)) continue;
            future.set(step);
            tasks.set(task);
        }
        return future;
    }
}
