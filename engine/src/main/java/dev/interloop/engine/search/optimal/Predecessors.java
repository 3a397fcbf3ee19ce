package dev.interloop.engine.search.optimal;

import dev.interloop.engine.search.LongIntMap;
import dev.interloop.engine.search.analysis.Execution;
import dev.interloop.engine.search.analysis.Histories;
import dev.interloop.engine.search.analysis.Skeleton;
import java.util.Arrays;
import java.util.BitSet;

/**
 * For the later step of each race, by its version: the positions of its direct predecessors. A cut that has those has
 * the step's whole past, whatever the step touches. Listing only the ones that it races with would not do: that depends
 * on the FIFO rule, which a version leaves out.
 */
final class Predecessors {
    private static final long END_OF_LIST = -1;

    /** Stands for the past of a forced step, which is more than its conflicts show. No cut has it. */
    private static final long EVERYTHING = -2;

    private final LongIntMap listAt = new LongIntMap();
    private long[] lists = new long[64];
    private int size;

    /** The numbers of the executions whose races are all here. */
    private final BitSet noted = new BitSet();

    void note(Execution execution, int number) {
        noted.set(number);
        for (int race = 0; race < execution.raceLater.size(); race++) {
            int step = execution.raceLater.get(race);
            if (step >= execution.skeleton.executed) return;
            if (listAt.putIfAbsent(execution.version(step), size) == LongIntMap.ABSENT) list(execution, step);
        }
    }

    private void list(Execution execution, int step) {
        Skeleton skeleton = execution.skeleton;
        Histories histories = execution.histories;
        if (skeleton.forced(step)) add(execution, EVERYTHING);
        int forced = execution.forcedBetween(execution.previous(step), step);
        if (forced != Execution.NONE) add(execution, Prefix.positionOf(skeleton, forced));
        for (int access = skeleton.firstAccess[step]; access < skeleton.firstAccess[step + 1]; access++) {
            int last = histories.lastConflict(access, histories.slotOf(access) - 1);
            if (last < histories.start(skeleton.location[access])) continue;
            for (int slot = histories.runStart[last]; slot <= last; slot++) {
                add(execution, Prefix.positionOf(skeleton, histories.step[slot]));
            }
        }
        add(execution, END_OF_LIST);
    }

    private void add(Execution execution, long item) {
        execution.allowance.spend(1);
        if (size == lists.length) {
            execution.allowance.checkRoom(3L * size * Long.BYTES);
            lists = Arrays.copyOf(lists, 2 * size);
        }
        lists[size++] = item;
    }

    /** Whether a cut, which an execution contains, is known to have the past of a step that has some version there. */
    boolean areIn(Prefix cut, long version, int execution) {
        int at = listAt.get(version);
        // The past of a step without a race is that of the previous step of its task.
        if (at == LongIntMap.ABSENT) return noted.get(execution);
        int first = at;
        while (lists[at] >= 0 && cut.hasStepAt(lists[at])) at++;
        cut.execution.allowance.spend(at - first);
        return lists[at] == END_OF_LIST;
    }

    long bytes() {
        return listAt.bytes() + (long) lists.length * Long.BYTES;
    }
}
