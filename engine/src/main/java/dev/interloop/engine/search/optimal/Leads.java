package dev.interloop.engine.search.optimal;

import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.engine.search.IntList;
import dev.interloop.engine.search.LongIntMap;
import dev.interloop.engine.search.analysis.Execution;
import dev.interloop.engine.search.analysis.Skeleton;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Reverses some races ahead of their turn: those of a step at an instruction that its task has seldom reached. A bug
 * that takes several unlucky orders mostly reaches new code with each, so following these <em>leads</em> finds it
 * sooner than chance does. The races stay pending as well, so dropping a lead loses nothing.
 */
final class Leads {
    /** An instruction is rare until a task has reached it this often. */
    private static final int COMMON = 4;

    private static final int MAX_RACES_EACH = 8;
    private static final int MAX_EXECUTIONS = 16;

    private final SkeletonCodec codec;
    private final Reversal reversal;

    /** For each task and site: its index in {@link #visits}. */
    private final LongIntMap instructions = new LongIntMap();

    private final IntList visits = new IntList();
    private final BitSet rareSteps = new BitSet();
    private final IntList races = new IntList();

    /** Packed executions with their leads, the newest last. */
    private final Deque<byte[]> waiting = new ArrayDeque<>();

    private long waitingBytes;
    private int racesStarted;

    Leads(SkeletonCodec codec, Reversal reversal) {
        this.codec = codec;
        this.reversal = reversal;
    }

    /** To be called for each new execution. Nothing that the first one reaches is rare. */
    void gather(Execution execution) {
        Skeleton skeleton = execution.skeleton;
        int start = visits.size() == 0 ? COMMON : 0;
        rareSteps.clear();
        for (int step = 0; step < skeleton.steps; step++) {
            long key = Hashing.mix(skeleton.name[skeleton.task[step]], skeleton.site[step]);
            if (instructions.putIfAbsent(key, visits.size()) == LongIntMap.ABSENT) visits.add(start);
            int index = instructions.get(key);
            if (visits.get(index) == COMMON) continue;
            visits.set(index, visits.get(index) + 1);
            rareSteps.set(step);
        }
        races.clear();
        for (int race = 0; race < execution.raceLater.size() && races.size() < MAX_RACES_EACH; race++) {
            if (rareSteps.get(execution.raceEarlier.get(race)) || rareSteps.get(execution.raceLater.get(race))) {
                races.add(race);
            }
        }
        if (races.size() == 0) return;
        waiting.addLast(codec.pack(skeleton, races));
        waitingBytes += waiting.getLast().length;
        if (waiting.size() > MAX_EXECUTIONS) waitingBytes -= waiting.removeFirst().length;
    }

    /** Writes a new prefix to the schedule and returns it, if some lead gives one. */
    @Nullable
    Prefix follow(Schedule schedule) {
        while (racesStarted < reversal.races.size() || loadNewest()) {
            reversal.start(reversal.races.get(racesStarted++));
            Prefix prefix = reversal.next(schedule);
            if (prefix != null) return prefix;
        }
        return null;
    }

    private boolean loadNewest() {
        if (waiting.isEmpty()) return false;
        byte[] packed = waiting.removeLast();
        waitingBytes -= packed.length;
        codec.unpack(packed, reversal.execution.skeleton, reversal.races);
        reversal.execution.analyse();
        racesStarted = 0;
        return true;
    }

    long bytes() {
        return waitingBytes + instructions.bytes() + 2L * visits.size() * Integer.BYTES;
    }
}
