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
    private final Skeleton skeleton;
    private final LongIntMap byName = new LongIntMap();

    /** The first slot of each location, and then the number of slots. */
    private int[] start = {};
    /** For each access: its slot, or for a blocked one the end of its location's slots. */
    private int[] slotOf = {};

    private int[] filled = {};

    public int[] step = {};
    public int[] access = {};
    public int[] runStart = {};
    public int[] depth = {};
    public long[] levelAfter = {};

    Histories(Skeleton skeleton) {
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

    /** The first slot of the location's run at this depth, or a negative number. */
    public int runAt(int location, int wanted) {
        int slot = Arrays.binarySearch(depth, start(location), end(location), wanted);
        return slot < 0 ? slot : runStart[slot];
    }
}
