package dev.interloop.engine.search.optimal;

import dev.interloop.engine.search.LongIntMap;
import dev.interloop.engine.search.analysis.Execution;
import dev.interloop.engine.search.analysis.Skeleton;
import java.util.Arrays;
import java.util.BitSet;

/**
 * For the later step of each race, by its version: the positions of the steps that it races with. A cut that has those,
 * and the previous step of the task, has the step's whole past, whatever the step touches.
 */
final class Rivals {
    private static final long END_OF_LIST = -1;

    /** Stands for the past of a forced step, which is more than its races show. No cut has it. */
    private static final long EVERYTHING = -2;

    private final LongIntMap listAt = new LongIntMap();
    private long[] lists = new long[64];
    private int size;

    /** The numbers of the executions whose races are all here. */
    private final BitSet noted = new BitSet();

    void note(Execution execution, int number) {
        noted.set(number);
        Skeleton skeleton = execution.skeleton;
        int races = execution.raceLater.size();
        for (int first = 0, end = 0; first < races; first = end) {
            int later = execution.raceLater.get(first);
            while (end < races && execution.raceLater.get(end) == later) end++;
            if (later >= skeleton.executed) return;
            if (listAt.putIfAbsent(execution.version(later), size) != LongIntMap.ABSENT) continue;
            if (skeleton.forced(later)) add(EVERYTHING);
            for (int race = first; race < end; race++) add(Prefix.positionOf(skeleton, execution.raceEarlier.get(race)));
            add(END_OF_LIST);
        }
    }

    private void add(long item) {
        if (size == lists.length) lists = Arrays.copyOf(lists, 2 * size);
        lists[size++] = item;
    }

    /** Whether a cut is known to have every rival of the step that has some version in an execution. */
    boolean areIn(Prefix cut, long version, int execution) {
        int at = listAt.get(version);
        if (at == LongIntMap.ABSENT) return noted.get(execution);
        while (lists[at] >= 0 && cut.hasStepAt(lists[at])) at++;
        return lists[at] == END_OF_LIST;
    }

    long bytes() {
        return listAt.bytes() + (long) lists.length * Long.BYTES;
    }
}
