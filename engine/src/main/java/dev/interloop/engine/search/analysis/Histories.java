package dev.interloop.engine.search.analysis;

import dev.interloop.engine.search.LongIntMap;
import dev.interloop.engine.search.Scratch;
import java.util.Arrays;

/**
 * The executed accesses to each location, in order. Each has a <em>slot</em>, and a location's slots are adjacent.
 * A <em>run</em> is one write, or as many accesses in a row as commute; its <em>depth</em> is the number of runs
 * before it. The accesses of one run conflict directly with those of the run before.
 */
public final class Histories {
    /** Up to so many accesses of a step, looking at each is faster than a binary search. */
    private static final int FEW_ACCESSES = 8;

    private final Skeleton skeleton;
    private final Clocks clocks;
    private final LongIntMap byName = new LongIntMap();

    /** The first slot of each location, and then the number of slots. */
    private int[] start = {};
    /** For each access: its slot, or for a blocked one the end of its location's slots. */
    private int[] slotOf = {};

    private int[] filled = {};

    public int[] step = {};
    public int[] access = {};
    public int[] runStart = {};

    /** At the first slot of each run: one more than its last. */
    public int[] runEnd = {};

    public int[] depth = {};
    public long[] levelAfter = {};

    Histories(Skeleton skeleton, Clocks clocks) {
        this.clocks = clocks;
        this.skeleton = skeleton;
    }

    void build() {
        int slots = skeleton.firstAccess[skeleton.executed];
        start = Scratch.filled(start, skeleton.locations + 1, 0);
        for (int each = 0; each < slots; each++) start[skeleton.location[each] + 1]++;
        filled = Scratch.room(filled, skeleton.locations);
        byName.clear();
        for (int location = 0; location < skeleton.locations; location++) {
            start[location + 1] += start[location];
            filled[location] = start[location];
            byName.putIfAbsent(skeleton.locationName[location], location);
        }
        slotOf = Scratch.room(slotOf, skeleton.accesses);
        step = Scratch.room(step, slots);
        access = Scratch.room(access, slots);
        runStart = Scratch.room(runStart, slots);
        runEnd = Scratch.room(runEnd, slots);
        depth = Scratch.room(depth, slots);
        levelAfter = Scratch.room(levelAfter, slots);
        for (int owner = 0; owner < skeleton.executed; owner++) {
            for (int each = skeleton.firstAccess[owner]; each < skeleton.firstAccess[owner + 1]; each++) {
                append(owner, each);
            }
        }
        for (int blocked = slots; blocked < skeleton.accesses; blocked++) {
            slotOf[blocked] = end(skeleton.location[blocked]);
        }
    }

    private void append(int owner, int each) {
        int location = skeleton.location[each];
        int slot = filled[location]++;
        boolean first = slot == start[location];
        boolean sameRun = !first && Skeleton.commute(skeleton.group[each], group(slot - 1));
        slotOf[each] = slot;
        step[slot] = owner;
        access[slot] = each;
        runStart[slot] = sameRun ? runStart[slot - 1] : slot;
        runEnd[runStart[slot]] = slot + 1;
        depth[slot] = first ? 0 : depth[slot - 1] + (sameRun ? 0 : 1);
        levelAfter[slot] = (first ? 0 : levelAfter[slot - 1]) + skeleton.delta[each];
    }

    public int start(int location) {
        return start[location];
    }

    public int end(int location) {
        return start[location + 1];
    }

    public int slotOf(int access) {
        return slotOf[access];
    }

    public int group(int slot) {
        return skeleton.group[access[slot]];
    }

    public long delta(int slot) {
        return skeleton.delta[access[slot]];
    }

    /** The location with this name, or a negative number. */
    public int named(int name) {
        return byName.get(name);
    }

    /** Given the latest slot before an access, the last slot of the run that it directly conflicts with. */
    public int lastConflict(int access, int latest) {
        boolean joinsRun =
                latest >= start[skeleton.location[access]] && Skeleton.commute(skeleton.group[access], group(latest));
        return joinsRun ? runStart[latest] - 1 : latest;
    }

    /** Of a location's slots before {@code end}, the latest that a cut has; with none, the one before its first. */
    public int latestIn(int[] cut, int location, int end) {
        int low = start[location] - 1;
        int high = end;
        while (low + 1 < high) {
            int middle = (low + high) >>> 1;
            if (clocks.contains(cut, step[middle])) low = middle;
            else high = middle;
        }
        // A cut has whole runs and then part of one, in which the search can have stopped at any gap.
        int slot = high;
        for (; slot < end && runStart[slot] == runStart[high]; slot++) {
            if (clocks.contains(cut, step[slot])) low = slot;
        }
        skeleton.allowance.spend((slot - high) / 4);
        return low;
    }

    /** A step's access to a location, or {@link Execution#NONE}. */
    public int accessBy(int owner, int location) {
        int first = skeleton.firstAccess[owner];
        int end = skeleton.firstAccess[owner + 1];
        if (end - first > FEW_ACCESSES && owner < skeleton.executed) {
            int slot = Arrays.binarySearch(step, start(location), end(location), owner);
            return slot < 0 ? Execution.NONE : access[slot];
        }
        for (int each = first; each < end; each++) {
            if (skeleton.location[each] == location) return each;
        }
        return Execution.NONE;
    }

    /** An access of a step that conflicts with another step, or {@link Execution#NONE}. */
    public int conflictingAccess(int owner, int other) {
        for (int each = skeleton.firstAccess[owner]; each < skeleton.firstAccess[owner + 1]; each++) {
            int rival = accessBy(other, skeleton.location[each]);
            if (rival != Execution.NONE && !Skeleton.commute(skeleton.group[each], skeleton.group[rival])) return each;
        }
        skeleton.allowance.spend(skeleton.firstAccess[owner + 1] - skeleton.firstAccess[owner]);
        return Execution.NONE;
    }

    /** The first slot of the location's run at this depth, or a negative number. */
    public int runAt(int location, int wanted) {
        // Where every run so far is one write, as on a mutex, the depth is the offset.
        int slot = start(location) + wanted;
        if (slot >= end(location)) return Execution.NONE;
        if (depth[slot] != wanted) slot = Arrays.binarySearch(depth, slot, end(location), wanted);
        return slot < 0 ? slot : runStart[slot];
    }
}
