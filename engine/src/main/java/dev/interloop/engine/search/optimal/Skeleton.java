package dev.interloop.engine.search.optimal;

import dev.interloop.agent.trace.Guard;
import dev.interloop.engine.search.Scratch;

/**
 * A trace without its private steps: those that touch only what no other task conflicts on. A task's first and last
 * steps, and steps that start or post a task, always stay. Blocked steps follow the executed ones.
 */
final class Skeleton {
    /** Groups say what commutes: two accesses do when they have the same group, and it is not negative. */
    static final int MUTEX = -2;

    static final int WRITE = -1;
    static final int READ = 0;
    static final int UPDATE = 1;
    /** The group of the mutex operations of loop 0's handlers; the other loops follow. */
    static final int LOOP_MUTEX = 2;

    static final int ENDS_TASK = 1;
    static final int FORCED = 2;

    int steps;
    int executed;
    int[] task = {};
    /** A step's index among all the steps of its task, private ones included. */
    int[] position = {};

    int[] site = {};
    int[] flags = {};
    /** Has one more item than there are steps. */
    int[] firstAccess = {};

    int accesses;
    int[] location = {};
    int[] group = {};
    int[] guard = {};
    long[] operand = {};
    long[] delta = {};

    int tasks;
    /** The dictionary's number for each task's name. */
    int[] name = {};

    int[] origin = {};
    int[] loop = {};
    /** How many steps each task has executed, private ones included. */
    int[] length = {};

    int loops;
    int locations;
    int[] locationName = {};

    static boolean commute(int group, int other) {
        return group == other && group >= 0;
    }

    static boolean isMutex(int group) {
        return group == MUTEX || group >= LOOP_MUTEX;
    }

    boolean endsTask(int step) {
        return (flags[step] & ENDS_TASK) != 0;
    }

    boolean forced(int step) {
        return (flags[step] & FORCED) != 0;
    }

    boolean guarded(int access) {
        return guard[access] != Guard.NONE.ordinal();
    }

    boolean canBlock(int step) {
        for (int access = firstAccess[step]; access < firstAccess[step + 1]; access++) {
            if (guarded(access)) return true;
        }
        return false;
    }

    void makeRoom(int steps, int accesses, int tasks, int locations) {
        task = Scratch.room(task, steps);
        position = Scratch.room(position, steps);
        site = Scratch.room(site, steps);
        flags = Scratch.room(flags, steps);
        firstAccess = Scratch.room(firstAccess, steps + 1);
        location = Scratch.room(location, accesses);
        group = Scratch.room(group, accesses);
        guard = Scratch.room(guard, accesses);
        operand = Scratch.room(operand, accesses);
        delta = Scratch.room(delta, accesses);
        name = Scratch.room(name, tasks);
        origin = Scratch.room(origin, tasks);
        loop = Scratch.room(loop, tasks);
        length = Scratch.room(length, tasks);
        locationName = Scratch.room(locationName, locations);
    }
}
