package dev.interloop.engine.search;

import java.util.Arrays;

/** Reuses work arrays from one execution to the next. */
public final class Scratch {
    private Scratch() {}

    /** An array with room for {@code size} items, whose content is unspecified. */
    public static int[] room(int[] old, int size) {
        return old.length >= size ? old : new int[size + size / 2];
    }

    public static long[] room(long[] old, int size) {
        return old.length >= size ? old : new long[size + size / 2];
    }

    public static int[] filled(int[] old, int size, int value) {
        int[] array = room(old, size);
        Arrays.fill(array, 0, size, value);
        return array;
    }
}
