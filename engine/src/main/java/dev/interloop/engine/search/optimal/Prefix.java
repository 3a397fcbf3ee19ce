package dev.interloop.engine.search.optimal;

import dev.interloop.agent.trace.Hashing;
import dev.interloop.engine.search.analysis.Execution;
import dev.interloop.engine.search.analysis.Histories;
import dev.interloop.engine.search.analysis.Skeleton;

/** A cut of an execution, and possibly one more step after it: the question that the index answers. */
final class Prefix {
    /** The answer about a position, a run or a version that the prefix does not have. */
    static final long OPEN = -1;
    /** The answer when the prefix has the step or the run, but not in the form that was asked about. */
    static final long OTHER = -2;

    private final Execution execution;
    private final Skeleton skeleton;
    private final Histories histories;
    private final int[] cut;
    private final int next;
    private final long nextPosition;
    private final long nextVersion;

    Prefix(Execution execution, int[] cut, int next) {
        this.execution = execution;
        this.skeleton = execution.skeleton;
        this.histories = execution.histories;
        this.cut = cut;
        this.next = next;
        nextPosition = next == Execution.NONE ? OPEN : positionOf(skeleton, next);
        nextVersion = next == Execution.NONE ? OPEN : predictVersion();
    }

    static Prefix whole(Execution execution) {
        return new Prefix(execution, execution.clocks.everything(), Execution.NONE);
    }

    /** A step's task name and its index in that task, which together hold across executions. */
    static long positionOf(Skeleton skeleton, int step) {
        return (long) skeleton.name[skeleton.task[step]] << 32 | skeleton.position[step];
    }

    private long predictVersion() {
        long incoming = 0;
        for (int access = skeleton.firstAccess[next]; access < skeleton.firstAccess[next + 1]; access++) {
            int last = histories.lastConflict(access, latestSlotBefore(access));
            if (last < histories.start(skeleton.location[access])) continue;
            for (int slot = histories.runStart[last]; slot <= last; slot++) {
                incoming += contribution(histories.step[slot]);
            }
        }
        int before = execution.previous(next);
        int forced = execution.forcedBetween(before, next);
        while (forced != Execution.NONE && !has(forced)) forced = execution.forcedBetween(before, forced);
        if (forced != Execution.NONE) incoming += contribution(forced);
        return Hashing.mix(execution.inflowAfter(next, incoming), skeleton.position[next]);
    }

    private long contribution(int step) {
        return has(step) && skeleton.task[step] != skeleton.task[next] ? execution.version(step) : 0;
    }

    private boolean has(int step) {
        return execution.clocks.contains(cut, step);
    }

    private int latestSlotBefore(int access) {
        return latestSlot(skeleton.location[access], histories.slotOf(access));
    }

    private int latestSlot(int location, int end) {
        int slot = end - 1;
        while (slot >= histories.start(location) && !has(histories.step[slot])) slot--;
        return slot;
    }

    /** The version of the step at a position. */
    long versionAt(long position) {
        if (position == nextPosition) return nextVersion;
        int step = stepAt(position);
        return step == Execution.NONE ? OPEN : execution.versionFrom(step, (int) position);
    }

    private int stepAt(long position) {
        int step = execution.stepAt((int) (position >>> 32), (int) position);
        return step != Execution.NONE && has(step) ? step : Execution.NONE;
    }

    /** Whether the prefix has the step at this position, and knows all that it does to this location. */
    boolean accountsFor(long position, int locationName) {
        return histories.named(locationName) >= 0 && (position == nextPosition || stepAt(position) != Execution.NONE);
    }

    /** The depth at which the step at a position accesses a location. */
    long depthAt(long position, int locationName) {
        int step = position == nextPosition ? next : stepAt(position);
        if (step == Execution.NONE) return OPEN;
        int access = skeleton.position[step] == (int) position ? accessTo(step, locationName) : Execution.NONE;
        if (access == Execution.NONE) return OTHER;
        return step == next ? depthOfNext(access) : histories.depth[histories.slotOf(access)];
    }

    private int accessTo(int step, int locationName) {
        for (int access = skeleton.firstAccess[step]; access < skeleton.firstAccess[step + 1]; access++) {
            if (skeleton.locationName[skeleton.location[access]] == locationName) return access;
        }
        return Execution.NONE;
    }

    private int depthOfNext(int access) {
        int last = histories.lastConflict(access, latestSlotBefore(access));
        return last < histories.start(skeleton.location[access]) ? 0 : histories.depth[last] + 1;
    }

    /** The position of the write that makes up a location's run at some depth. */
    long writerAt(int locationName, int depth) {
        int location = histories.named(locationName);
        if (location < 0) return OPEN;
        int slot = histories.runAt(location, depth);
        if (slot >= 0 && has(histories.step[slot])) {
            return histories.group(slot) < 0 ? positionOf(skeleton, histories.step[slot]) : OTHER;
        }
        int access = next == Execution.NONE ? Execution.NONE : accessTo(next, locationName);
        if (access == Execution.NONE || depthOfNext(access) != depth) return OPEN;
        return skeleton.group[access] < 0 ? nextPosition : OTHER;
    }

    /** The least depth at which a step outside the prefix can access a location. */
    int frontier(int locationName) {
        int location = histories.named(locationName);
        if (location < 0) return 0;
        int access = next == Execution.NONE ? Execution.NONE : accessTo(next, locationName);
        if (access != Execution.NONE) return depthOfNext(access) + (skeleton.group[access] < 0 ? 1 : 0);
        int slot = latestSlot(location, histories.end(location));
        return slot < histories.start(location) ? 0 : histories.depth[slot] + (histories.group(slot) < 0 ? 1 : 0);
    }

    /** Whether an execution that was run from this prefix has repeated the steps of its cut. */
    boolean repeatedBy(Execution other) {
        return execution.repeatedBy(other, cut);
    }
}
