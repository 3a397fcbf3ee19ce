package dev.interloop.engine.search.optimal;

import dev.interloop.engine.search.IntList;
import dev.interloop.engine.search.analysis.Execution;
import dev.interloop.engine.search.analysis.Histories;
import dev.interloop.engine.search.analysis.Skeleton;
import java.util.BitSet;

/**
 * A <em>fingerprint</em> is what fixes an execution: the versions of the later steps of its races, and which of them
 * stay blocked. An execution contains a prefix exactly when the prefix disagrees with none of these facts. It also
 * lists the {@link Member}s of the runs that have races, with their places, for the index to branch on.
 */
final class Fingerprints {
    private static final long NO_PLACE = -1;

    private final Facts facts = new Facts();
    private final BitSet racingSteps = new BitSet();

    /** By their first slots: the runs whose members are listed. */
    private final BitSet listedRuns = new BitSet();

    private final IntList found = new IntList();

    int[] of(Execution execution) {
        Skeleton skeleton = execution.skeleton;
        Histories histories = execution.histories;
        racingSteps.clear();
        listedRuns.clear();
        for (int race = 0; race < execution.raceLater.size(); race++) {
            mark(execution, execution.raceEarlier.get(race), execution.raceLater.get(race));
        }
        found.clear();
        facts.expect(Math.min(skeleton.steps, 2 * execution.raceLater.size()));
        int[] everything = execution.clocks.everything();
        for (int access = 0; access < skeleton.firstAccess[skeleton.executed]; access++) {
            int slot = histories.slotOf(access);
            int run = histories.runStart[slot];
            // A prefix leaves a run open until its end, and open questions are best asked late.
            if (listedRuns.get(run) && slot + 1 == histories.runEnd[run]) list(execution, run, everything);
        }
        for (int step = racingSteps.nextSetBit(0); step >= 0; step = racingSteps.nextSetBit(step + 1)) {
            addFact(execution, step, NO_PLACE);
        }
        return found.toArray();
    }

    private void mark(Execution execution, int earlier, int later) {
        Skeleton skeleton = execution.skeleton;
        Histories histories = execution.histories;
        racingSteps.set(later);
        int earlierAccess = histories.conflictingAccess(earlier, later);
        if (earlierAccess == Execution.NONE) return;
        int access = histories.accessBy(later, skeleton.location[earlierAccess]);
        if (later < skeleton.executed) markRun(histories, histories.slotOf(access));
        int slot = histories.slotOf(earlierAccess);
        if (skeleton.guarded(access) && histories.delta(slot) > 0) {
            // A release says nothing new; what came before it, mostly the acquisition, says who was first.
            if (!Skeleton.isMutex(histories.group(slot)) || histories.depth[slot] == 0) return;
            slot--;
        }
        markRun(histories, slot);
    }

    /** A run of reads before this one is where a prefix shows soonest that it has a read which came too late here. */
    private void markRun(Histories histories, int slot) {
        int run = histories.runStart[slot];
        listedRuns.set(run);
        if (histories.depth[run] > 0 && histories.group(run - 1) >= 0) listedRuns.set(histories.runStart[run - 1]);
    }

    private void list(Execution execution, int run, int[] everything) {
        Skeleton skeleton = execution.skeleton;
        Histories histories = execution.histories;
        long name = Integer.toUnsignedLong(skeleton.locationName[skeleton.location[histories.access[run]]]);
        long place = (long) histories.depth[run] << (32 + Member.FLAG_BITS) | name;
        if (histories.runEnd[run] == run + 1) {
            long flags = Member.LAST | (histories.group(run) < 0 ? Member.WRITE : 0);
            addFact(execution, histories.step[run], place | flags << 32);
            return;
        }
        int step = execution.members.next(run, Member.FROM_START, everything);
        while (step != Execution.NONE) {
            int following = execution.members.next(run, skeleton.name[skeleton.task[step]], everything);
            addFact(execution, step, following == Execution.NONE ? place | (long) Member.LAST << 32 : place);
            step = following;
        }
    }

    private void addFact(Execution execution, int step, long place) {
        racingSteps.clear(step);
        long version = step < execution.skeleton.executed ? execution.version(step) : Facts.BLOCKED;
        found.add(facts.number(Prefix.positionOf(execution.skeleton, step), version, place));
    }

    boolean admits(int[] fingerprint, Prefix prefix) {
        for (int i = fingerprint.length - 1; i >= 0; i--) {
            long version = prefix.versionAt(position(fingerprint[i]));
            if (version != Prefix.OPEN && version != facts.version(fingerprint[i])) return false;
        }
        return true;
    }

    /** The version that a fingerprint has at a position: {@link Facts#BLOCKED}, or with no fact {@link Prefix#OPEN}. */
    long versionAt(int[] fingerprint, long position) {
        for (int fact : fingerprint) {
            if (position(fact) == position) return facts.version(fact);
        }
        return Prefix.OPEN;
    }

    long position(int fact) {
        return facts.position(fact);
    }

    /** What a whole execution with this fact answers when asked for the version at the fact's position. */
    long version(int fact) {
        return facts.version(fact) == Facts.BLOCKED ? Prefix.OPEN : facts.version(fact);
    }

    boolean isMember(int fact) {
        return facts.place(fact) != NO_PLACE;
    }

    long member(int fact) {
        return Member.of(position(fact), (int) (facts.place(fact) >>> 32) & (Member.WRITE | Member.LAST));
    }

    int depth(int fact) {
        return (int) (facts.place(fact) >>> (32 + Member.FLAG_BITS));
    }

    int locationName(int fact) {
        return (int) facts.place(fact);
    }

    long bytes() {
        return facts.bytes();
    }
}
