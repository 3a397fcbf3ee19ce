package dev.interloop.engine.search;

import java.util.Arrays;

/** A hash map from long to non-negative int, without boxing. */
public final class LongIntMap {
    public static final int ABSENT = -1;

    private long[] keys = new long[16];
    /** Each value plus one, so that zero marks a free slot. */
    private int[] values = new int[16];

    private int size;

    public int get(long key) {
        return values[slot(key)] - 1;
    }

    /** Returns the value that the key had, or {@link #ABSENT} if it now has the given one. */
    public int putIfAbsent(long key, int value) {
        int slot = slot(key);
        if (values[slot] != 0) return values[slot] - 1;
        keys[slot] = key;
        values[slot] = value + 1;
        if (2 * ++size > keys.length) grow();
        return ABSENT;
    }

    public int size() {
        return size;
    }

    public long bytes() {
        return (long) keys.length * (Long.BYTES + Integer.BYTES);
    }

    public void clear() {
        if (size > 0) Arrays.fill(values, 0);
        size = 0;
    }

    private int slot(long key) {
        int mask = keys.length - 1;
        int slot = (int) ((key * 0x9E3779B97F4A7C15L) >>> 32) & mask;
        while (values[slot] != 0 && keys[slot] != key) slot = (slot + 1) & mask;
        return slot;
    }

    private void grow() {
        long[] oldKeys = keys;
        int[] oldValues = values;
        keys = new long[2 * oldKeys.length];
        values = new int[keys.length];
        for (int old = 0; old < oldKeys.length; old++) {
            if (oldValues[old] == 0) continue;
            int slot = slot(oldKeys[old]);
            keys[slot] = oldKeys[old];
            values[slot] = oldValues[old];
        }
    }
}
