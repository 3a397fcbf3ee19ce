package dev.interloop.engine.model;

import dev.interloop.engine.search.IntList;

/** What generated Java has done, in order. It is in Interloop's own package, so it has no hooks and makes no steps. */
public final class Journal {
    static final int NO_VALUE = -1;
    static final IntList TASKS = new IntList();
    static final IntList VALUES = new IntList();

    private Journal() {}

    /** Called right after an instruction's step, and so before any other task can run. */
    public static void did(int task) {
        saw(task, NO_VALUE);
    }

    public static int saw(int task, int value) {
        TASKS.add(task);
        VALUES.add(value);
        return value;
    }
}
