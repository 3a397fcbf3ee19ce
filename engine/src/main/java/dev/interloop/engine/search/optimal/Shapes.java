package dev.interloop.engine.search.optimal;

import dev.interloop.agent.trace.Hashing;
import dev.interloop.engine.search.Allowance;
import dev.interloop.engine.search.IntList;
import dev.interloop.engine.search.LongIntMap;
import java.util.Arrays;

/** Keeps each <em>shape</em> once: a row of numbers that describes a step in terms that hold across executions. */
final class Shapes {
    /** Half as much again is still an array's length. */
    private static final int MAX_BYTES = 1 << 30;

    private final Allowance allowance;
    private final LongIntMap numbers = new LongIntMap();
    private final IntList offsets = new IntList();
    private final Varints rows = new Varints();

    private long[] draft = new long[16];
    private int draftSize;
    private long draftHash;

    Shapes(Allowance allowance) {
        this.allowance = allowance;
    }

    /** Adds to the shape that is being written. */
    void put(long value) {
        if (draftSize == draft.length) draft = Arrays.copyOf(draft, 2 * draftSize);
        draft[draftSize++] = value;
        draftHash = Hashing.mix(draftHash + 1, value);
    }

    /** Ends the shape that is being written, and returns its number. */
    int finish() {
        int number = numbers.putIfAbsent(draftHash, offsets.size());
        if (number == LongIntMap.ABSENT) {
            if (rows.size() > MAX_BYTES) allowance.claim(allowance.memoryLimit());
            number = offsets.size();
            offsets.add(rows.size());
            for (int i = 0; i < draftSize; i++) rows.put(draft[i]);
        }
        draftSize = 0;
        draftHash = 0;
        return number;
    }

    /** The result is valid until the next call. */
    Varints read(int number) {
        rows.seek(offsets.get(number));
        return rows;
    }

    long bytes() {
        return numbers.bytes() + rows.bytes() + 2L * offsets.size() * Integer.BYTES;
    }
}
