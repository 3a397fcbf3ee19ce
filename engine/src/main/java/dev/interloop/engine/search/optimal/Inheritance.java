package dev.interloop.engine.search.optimal;

import dev.interloop.engine.search.IntList;
import dev.interloop.engine.search.Scratch;
import dev.interloop.engine.search.analysis.Clocks;
import dev.interloop.engine.search.analysis.Execution;
import dev.interloop.engine.search.analysis.Skeleton;
import org.jspecify.annotations.Nullable;

/**
 * Leaves to an earlier execution, the parent, the races that it has too. If the parent has a race's later step, and
 * every step that does not follow the earlier one, then whatever reversing the race keeps is also kept there.
 */
final class Inheritance {
    /** For each task: its first step that the parent lacks. */
    private int[] firstNew = {};

    /** The steps that happen before every step that the parent lacks, as a cut. */
    private int[] settled = {};

    void findNewRaces(Execution execution, @Nullable Execution parent, IntList races) {
        Skeleton skeleton = execution.skeleton;
        Clocks clocks = execution.clocks;
        firstNew = Scratch.filled(firstNew, skeleton.tasks, 0);
        settled = Scratch.filled(settled, clocks.chains(), Integer.MAX_VALUE);
        for (int task = 0; parent != null && task < skeleton.tasks; task++) {
            firstNew[task] = firstNewStep(execution, task, parent);
            if (firstNew[task] < skeleton.executed) clocks.restrict(settled, firstNew[task]);
        }
        for (int race = 0; race < execution.raceLater.size(); race++) {
            int later = execution.raceLater.get(race);
            boolean shared = later < firstNew[skeleton.task[later]];
            if (!shared || !clocks.contains(settled, execution.raceEarlier.get(race))) races.add(race);
        }
    }

    /** A step counts as new if a private step after it is. With none, returns where the blocked steps begin. */
    private static int firstNewStep(Execution execution, int task, Execution parent) {
        IntList steps = execution.stepsOf(task);
        int low = 0;
        int high = steps.size();
        // Most tasks are shared whole, or differ near their end, so the last step is tried first.
        for (int middle = high - 1; low < high; middle = (low + high) >>> 1) {
            int step = steps.get(middle);
            if (execution.shares(parent, step, execution.positionAfter(step) - 1)) low = middle + 1;
            else high = middle;
        }
        return low < steps.size() ? steps.get(low) : execution.skeleton.executed;
    }
}
