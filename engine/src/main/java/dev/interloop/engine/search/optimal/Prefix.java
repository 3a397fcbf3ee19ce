package dev.interloop.engine.search.optimal;

import dev.interloop.agent.trace.Hashing;
import dev.interloop.engine.search.analysis.Execution;
import dev.interloop.engine.search.analysis.Histories;
import dev.interloop.engine.search.analysis.Skeleton;

/** A cut of an execution, and possibly one more step after it: the question that the index answers. */
final class Prefix {
    /** The answer about a position or a location of which the prefix knows nothing. */
    static final long OPEN = -1;

    final Execution execution;
    private final Skeleton skeleton;
    private final Histories histories;
    private final int[] cut;
    private final int next;
    private final long nextPosition;
    private final long nextVersion;

    /** For each access of the next step: the depth of the run that it joins or starts. */
    private final int[] nextDepths;

    /** The latest location to be asked about, and the depth of the cut's last run there. */
    private int measured = Execution.NONE;

    private int measuredDepth;

    Prefix(Execution execution, int[] cut, int next) {
        this.execution = execution;
        this.skeleton = execution.skeleton;
        this.histories = execution.histories;
        this.cut = cut;
        this.next = next;
        nextPosition = next == Execution.NONE ? OPEN : positionOf(skeleton, next);
        nextDepths = new int[next == Execution.NONE ? 0 : skeleton.firstAccess[next + 1] - skeleton.firstAccess[next]];
        nextVersion = next == Execution.NONE ? OPEN : placeNext();
    }

    static Prefix whole(Execution execution) {
        return new Prefix(execution, execution.clocks.everything(), Execution.NONE);
    }

    /** The same prefix without its next step. */
    Prefix cutAlone() {
        return new Prefix(execution, cut, Execution.NONE);
    }

    long nextPosition() {
        return nextPosition;
    }

    /** A step's task name and its index in that task, which together hold across executions. */
    static long positionOf(Skeleton skeleton, int step) {
        return (long) skeleton.name[skeleton.task[step]] << 32 | skeleton.position[step];
    }

    /** Returns the next step's version, and fills in its depths. */
    private long placeNext() {
        long incoming = 0;
        for (int access = skeleton.firstAccess[next]; access < skeleton.firstAccess[next + 1]; access++) {
            int last = histories.lastConflict(access, latestSlotBefore(access));
            if (last < histories.start(skeleton.location[access])) continue;
            nextDepths[access - skeleton.firstAccess[next]] = histories.depth[last] + 1;
            execution.allowance.spend(1 + last - histories.runStart[last]);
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
        return histories.latestIn(cut, skeleton.location[access], histories.slotOf(access));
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

    boolean hasStepAt(long position) {
        return position == nextPosition || stepAt(position) != Execution.NONE;
    }

    /** The location with this name, or a negative number. */
    int locationNamed(int name) {
        return histories.named(name);
    }

    /** The {@link Member} that follows a task's name in a location's run at some depth. */
    long memberAfter(int location, int depth, int after) {
        int run = histories.runAt(location, depth);
        if (run >= 0 && histories.group(run) < 0 && has(histories.step[run])) {
            return Member.of(positionOf(skeleton, histories.step[run]), Member.WRITE | Member.LAST);
        }
        boolean withNext = depthOfNext(location) == depth;
        if (withNext && skeleton.group[histories.accessBy(next, location)] < 0) {
            return Member.of(nextPosition, Member.WRITE | Member.LAST);
        }
        int step = stepAfter(run, after, withNext);
        if (step == Execution.NONE) return Member.NONE;
        boolean last = stepAfter(run, nameOf(step), withNext) == Execution.NONE;
        return Member.of(positionOf(skeleton, step), last ? Member.LAST : 0);
    }

    private int stepAfter(int run, int after, boolean withNext) {
        int step = run < 0 ? Execution.NONE : execution.members.next(run, after, cut);
        boolean nextIsFirst =
                withNext && nameOf(next) > after && (step == Execution.NONE || nameOf(next) <= nameOf(step));
        return nextIsFirst ? next : step;
    }

    private int nameOf(int step) {
        return skeleton.name[skeleton.task[step]];
    }

    /** Whether the prefix has an access to a location beyond the run at some depth. */
    boolean goesDeeper(int location, int depth) {
        if (depthOfNext(location) > depth) return true;
        if (location != measured) {
            measured = location;
            int slot = histories.latestIn(cut, location, histories.end(location));
            measuredDepth = slot < histories.start(location) ? Execution.NONE : histories.depth[slot];
        }
        return measuredDepth > depth;
    }

    /** The depth at which the next step accesses a location, if it does. */
    private int depthOfNext(int location) {
        int access = next == Execution.NONE ? Execution.NONE : histories.accessBy(next, location);
        return access == Execution.NONE ? Execution.NONE : nextDepths[access - skeleton.firstAccess[next]];
    }

    /** Whether an execution that was run from this prefix has repeated the steps of its cut. */
    boolean repeatedBy(Execution other) {
        return execution.repeatedBy(other, cut);
    }
}
