package dev.interloop.engine.search;

import java.util.Arrays;

/** A growable list of ints. */
public final class IntList {
    private int[] items = new int[8];
    private int size;

    public void add(int item) {
        if (size == items.length) items = Arrays.copyOf(items, 2 * size);
        items[size++] = item;
    }

    public int get(int index) {
        return items[index];
    }

    public void set(int index, int item) {
        items[index] = item;
    }

    public int removeLast() {
        return items[--size];
    }

    public int[] toArray() {
        return Arrays.copyOf(items, size);
    }

    public int size() {
        return size;
    }

    public void clear() {
        size = 0;
    }

    public void sort() {
        if (size > 1) Arrays.sort(items, 0, size);
    }

    /** In a sorted list without repeats, how many items are below {@code bound}. */
    public int countBelow(int bound) {
        int index = Arrays.binarySearch(items, 0, size, bound);
        return index >= 0 ? index : -index - 1;
    }
}
