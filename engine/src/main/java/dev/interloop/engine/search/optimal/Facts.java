package dev.interloop.engine.search.optimal;

import java.util.Arrays;

/**
 * Numbers the facts that fingerprints consist of, as most of an execution's are those of its parent. A <em>fact</em>
 * says that the step at a position has some version, or stays blocked, and what that answers to a {@link Question}.
 */
final class Facts {
    static final long BLOCKED = 0;

    private static final int WORDS = 3;
    /** Facts are kept in pages, so that growing never copies them. */
    private static final int PAGE = 256;

    private long[][] pages = new long[4][];
    private int size;
    /** An open hash table of each fact's number plus one. */
    private int[] table = new int[64];

    /** The place says where in a location's history the step stands; see {@link Fingerprints}. */
    int number(long position, long version, long place) {
        int slot = firstSlot(position, version);
        for (; table[slot] != 0; slot = (slot + 1) & (table.length - 1)) {
            int fact = table[slot] - 1;
            if (version(fact) == version && position(fact) == position && place(fact) == place) return fact;
        }
        if (size / PAGE == pages.length) pages = Arrays.copyOf(pages, 2 * pages.length);
        if (size % PAGE == 0) pages[size / PAGE] = new long[WORDS * PAGE];
        long[] page = pages[size / PAGE];
        page[size % PAGE * WORDS] = position;
        page[size % PAGE * WORDS + 1] = version;
        page[size % PAGE * WORDS + 2] = place;
        table[slot] = ++size;
        if (2 * size > table.length) grow();
        return size - 1;
    }

    private int firstSlot(long position, long version) {
        return (int) (((version + position) * 0x9E3779B97F4A7C15L) >>> 32) & (table.length - 1);
    }

    private void grow() {
        table = new int[2 * table.length];
        for (int fact = 0; fact < size; fact++) {
            int slot = firstSlot(position(fact), version(fact));
            while (table[slot] != 0) slot = (slot + 1) & (table.length - 1);
            table[slot] = fact + 1;
        }
    }

    long position(int fact) {
        return word(fact, 0);
    }

    long version(int fact) {
        return word(fact, 1);
    }

    long place(int fact) {
        return word(fact, 2);
    }

    private long word(int fact, int index) {
        return pages[fact / PAGE][fact % PAGE * WORDS + index];
    }

    long bytes() {
        return (long) size * WORDS * Long.BYTES + (long) table.length * Integer.BYTES;
    }
}
