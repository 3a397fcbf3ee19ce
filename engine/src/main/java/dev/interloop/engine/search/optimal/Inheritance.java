package dev.interloop.engine.search.optimal;

import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.search.IntList;
import dev.interloop.engine.search.Scratch;
import dev.interloop.engine.search.analysis.Clocks;
import dev.interloop.engine.search.analysis.Execution;
import dev.interloop.engine.search.analysis.Skeleton;

/**
 * Leaves to an earlier execution the races that it has too. All of a schedule but its last step comes from an earlier
 * execution. If a race lies in that part, and its earlier step happens before everything else, then whatever reversing
 * it keeps is also kept when it is reversed there.
 */
final class Inheritance {
    /** For each task: how many of its steps are inherited. */
    private int[] counts = {};
    /** The steps that happen before every step that is not inherited, as a cut. */
    private int[] settled = {};

    void findNewRaces(Execution execution, Trace trace, Schedule schedule, IntList races) {
        Skeleton skeleton = execution.skeleton;
        Clocks clocks = execution.clocks;
        int inherited = -1;
        for (int turn = 0; turn < schedule.turns(); turn++) inherited += schedule.length(turn);
        counts = Scratch.filled(counts, skeleton.tasks, 0);
        for (int step = 0; step < inherited; step++) counts[trace.task(step)]++;
        settled = Scratch.filled(settled, clocks.chains(), Integer.MAX_VALUE);
        for (int task = 0; task < skeleton.tasks; task++) {
            int step = execution.stepOf(task, counts[task]);
            if (step == Execution.NONE) continue;
            for (int chain = 0; chain < clocks.chains(); chain++) {
                settled[chain] = Math.min(settled[chain], clocks.bound(step, chain));
            }
        }
        for (int race = 0; race < execution.raceLater.size(); race++) {
            boolean shared = skeleton.inTrace[execution.raceLater.get(race)] < inherited;
            if (!shared || !clocks.contains(settled, execution.raceEarlier.get(race))) races.add(race);
        }
    }
}
