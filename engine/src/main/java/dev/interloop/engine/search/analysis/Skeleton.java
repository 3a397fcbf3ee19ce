package dev.interloop.engine.search.analysis;

import dev.interloop.agent.trace.Guard;
import dev.interloop.engine.search.Allowance;
import dev.interloop.engine.search.Scratch;

/**
 * A trace without its private steps: those that touch only what no other task conflicts on. A task's first and last
 * steps, and steps that start or post a task, always stay. Blocked steps follow the executed ones.
 */
public final class Skeleton {
    /** Groups say what commutes: two accesses do when they have the same group, and it is not negative. */
    public static final int MUTEX = -2;

    public static final int WRITE = -1;
    public static final int READ = 0;
    public static final int UPDATE = 1;
    /** The group of the mutex operations of loop 0's handlers; the other loops follow. */
    public static final int LOOP_MUTEX = 2;

    public static final int ENDS_TASK = 1;
    public static final int FORCED = 2;

    /** What the arrays here and in an execution's analysis take, with the room that they leave for growth. */
    private static final int BYTES_PER_STEP = 112;

    private static final int BYTES_PER_ACCESS = 124;
    private static final int BYTES_PER_TASK = 250;
    private static final int BYTES_PER_LOCATION = 66;

    final Allowance allowance;
    private long bytesClaimed;

    public int steps;
    public int executed;
    public int[] task = {};
    /** A step's index among all the steps of its task, private ones included. */
    public int[] position = {};

    /** A step's index in the trace. It is lost when the skeleton is packed. */
    public int[] inTrace = {};

    public int[] site = {};
    public int[] flags = {};
    /** Has one more item than there are steps. */
    public int[] firstAccess = {};

    public int accesses;
    public int[] location = {};
    public int[] group = {};
    public int[] guard = {};
    public long[] operand = {};
    public long[] delta = {};

    public int tasks;
    /** The dictionary's number for each task's name. */
    public int[] name = {};

    public int[] origin = {};
    public int[] loop = {};
    /** How many steps each task has executed, private ones included. */
    public int[] length = {};

    public int loops;
    public int locations;
    public int[] locationName = {};

    public Skeleton(Allowance allowance) {
        this.allowance = allowance;
    }

    public static boolean commute(int group, int other) {
        return group == other && group >= 0;
    }

    public static boolean isMutex(int group) {
        return group == MUTEX || group >= LOOP_MUTEX;
    }

    public boolean endsTask(int step) {
        return (flags[step] & ENDS_TASK) != 0;
    }

    public boolean forced(int step) {
        return (flags[step] & FORCED) != 0;
    }

    public boolean guarded(int access) {
        return guard[access] != Guard.NONE.ordinal();
    }

    public boolean canBlock(int step) {
        for (int access = firstAccess[step]; access < firstAccess[step + 1]; access++) {
            if (guarded(access)) return true;
        }
        return false;
    }

    /** The most that any execution in this skeleton has needed, without its clocks. */
    long bytes() {
        return bytesClaimed;
    }

    public void makeRoom(int steps, int accesses, int tasks, int locations) {
        long bytes = (long) steps * BYTES_PER_STEP
                + (long) accesses * BYTES_PER_ACCESS
                + (long) tasks * BYTES_PER_TASK
                + (long) locations * BYTES_PER_LOCATION;
        if (bytes > bytesClaimed) {
            allowance.claim(bytes - bytesClaimed);
            bytesClaimed = bytes;
        }
        task = Scratch.room(task, steps);
        position = Scratch.room(position, steps);
        inTrace = Scratch.room(inTrace, steps);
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
