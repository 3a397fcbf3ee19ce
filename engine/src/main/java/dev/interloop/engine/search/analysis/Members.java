package dev.interloop.engine.search.analysis;

import dev.interloop.engine.search.Scratch;
import java.util.Arrays;

/**
 * Lists the steps of a run by the names of their tasks, an order that holds across executions. An <em>entry</em> is an
 * index in that list; a run's entries have the same range as its slots. Runs are sorted on demand.
 */
public final class Members {
    private final Skeleton skeleton;
    private final Histories histories;
    private final Clocks clocks;

    /** A task's name, then a step. The first entry of a run is negative until the run has been sorted. */
    private long[] entries = {};

    Members(Skeleton skeleton, Histories histories, Clocks clocks) {
        this.skeleton = skeleton;
        this.histories = histories;
        this.clocks = clocks;
    }

    void reset() {
        entries = Scratch.room(entries, skeleton.accesses);
        Arrays.fill(entries, 0, skeleton.accesses, -1);
    }

    /**
     * Of the tasks with a name above {@code after} and a step in both the run and the cut, takes the first, and returns
     * its latest such step, or else {@link Execution#NONE}.
     */
    public int next(int run, int after, int[] cut) {
        int end = histories.runEnd[run];
        if (entries[run] < 0) sort(run, end);
        int first = firstAbove(run, end, after);
        int entry = first;
        while (entry < end && !clocks.contains(cut, (int) entries[entry])) entry++;
        skeleton.allowance.spend((entry - first) / 4);
        if (entry == end) return Execution.NONE;
        long task = entries[entry] >>> 32;
        int beyond = end;
        while (entry + 1 < beyond) {
            int middle = (entry + beyond) >>> 1;
            if (entries[middle] >>> 32 == task && clocks.contains(cut, (int) entries[middle])) entry = middle;
            else beyond = middle;
        }
        return (int) entries[entry];
    }

    private int firstAbove(int run, int end, int name) {
        return name < 0 ? run : -1 - Arrays.binarySearch(entries, run, end, (long) name << 32 | Integer.MAX_VALUE);
    }

    private void sort(int run, int end) {
        for (int slot = run; slot < end; slot++) {
            int step = histories.step[slot];
            entries[slot] = (long) skeleton.name[skeleton.task[step]] << 32 | step;
        }
        if (end - run > 1) Arrays.sort(entries, run, end);
    }
}
