package dev.interloop.engine.search.optimal;

import java.util.Arrays;

/**
 * Numbers the facts that fingerprints consist of, as most of an execution's are those of its parent. A <em>fact</em>
 * says that the step at a position has some version, or stays blocked, and what that answers to a {@link Question}.
 */
final class Facts {
    static final long BLOCKED = 0;

    private static final int WORDS = 3;
    private static final int RECENT_FACTS = 1 << 15;
    /** Facts are kept in pages, so that growing never copies them. */
    private static final int PAGE = 256;

    private long[][] pages = new long[4][];
    private int size;
    /** Each fact's number plus one, at its hash. A fact that another has displaced gets a second number. */
    private int[] recent = new int[64];

    /** Recent facts are the ones that recur, and a table of them alone stays in the processor's cache. */
    void expect(int factsAtOnce) {
        int wanted = Math.max(8 * factsAtOnce, Math.min(4 * size, RECENT_FACTS));
        if (wanted > recent.length) recent = new int[2 * Integer.highestOneBit(wanted - 1)];
    }

    /** The place says where in a location's history the step stands; see {@link Fingerprints}. */
    int number(long position, long version, long place) {
        int slot = (int) (((version + position) * 0x9E3779B97F4A7C15L) >>> 32) & (recent.length - 1);
        int known = recent[slot] - 1;
        if (known >= 0 && version(known) == version && position(known) == position && place(known) == place) {
            return known;
        }
        if (size / PAGE == pages.length) pages = Arrays.copyOf(pages, 2 * pages.length);
        if (size % PAGE == 0) pages[size / PAGE] = new long[WORDS * PAGE];
        long[] page = pages[size / PAGE];
        page[size % PAGE * WORDS] = position;
        page[size % PAGE * WORDS + 1] = version;
        page[size % PAGE * WORDS + 2] = place;
        recent[slot] = ++size;
        return size - 1;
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
        return (long) size * WORDS * Long.BYTES + (long) recent.length * Integer.BYTES;
    }
}
