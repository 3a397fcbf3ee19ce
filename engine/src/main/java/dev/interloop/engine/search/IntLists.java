package dev.interloop.engine.search;

import java.util.Arrays;

/** Numbered lists of ints, which are reused from one execution to the next. */
public final class IntLists {
    private IntList[] lists = {};

    public IntList get(int index) {
        return lists[index];
    }

    /** Makes one list exist and be empty. */
    public void start(int index) {
        if (index >= lists.length) {
            int old = lists.length;
            lists = Arrays.copyOf(lists, 2 * index + 4);
            for (int i = old; i < lists.length; i++) lists[i] = new IntList();
        }
        lists[index].clear();
    }

    /** Makes the first {@code count} lists exist and be empty. */
    public void reset(int count) {
        for (int index = count - 1; index >= 0; index--) start(index);
    }
}
