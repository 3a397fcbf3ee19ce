package dev.interloop.engine.search.optimal;

import dev.interloop.engine.search.IntList;
import dev.interloop.engine.search.Scratch;
import dev.interloop.engine.search.analysis.Execution;
import dev.interloop.engine.search.analysis.Histories;
import dev.interloop.engine.search.analysis.Skeleton;

/**
 * A <em>fingerprint</em> is what fixes an execution: the versions of the steps in its races, and which steps stay
 * blocked. An execution contains a prefix exactly when the prefix disagrees with none of these facts. Each fact also
 * says where in its location's history the step stands, for the index to branch on.
 */
final class Fingerprints {
    private static final long NO_ACCESS = -1;
    private static final int UNMARKED = -2;

    private final Facts facts = new Facts();
    /** For each step: the access by which it is in a race, {@link Execution#NONE} for none, or unmarked. */
    private int[] marks = {};

    private final IntList found = new IntList();

    int[] of(Execution execution) {
        Skeleton skeleton = execution.skeleton;
        Histories histories = execution.histories;
        marks = Scratch.filled(marks, skeleton.steps, UNMARKED);
        for (int race = 0; race < execution.raceLater.size(); race++) {
            int later = execution.raceLater.get(race);
            int earlierAccess = skeleton.conflictingAccess(execution.raceEarlier.get(race), later);
            if (earlierAccess == Execution.NONE) {
                mark(later, Execution.NONE);
                continue;
            }
            int access = skeleton.accessTo(later, skeleton.location[earlierAccess]);
            mark(later, later < skeleton.executed ? access : Execution.NONE);
            int slot = histories.slotOf(earlierAccess);
            if (skeleton.guarded(access) && histories.delta(slot) > 0) {
                // A release says nothing new; the acquisition before it says who was first.
                if (!Skeleton.isMutex(histories.group(slot)) || histories.depth[slot] == 0) continue;
                slot--;
            }
            mark(histories.step[slot], histories.access[slot]);
        }
        found.clear();
        for (int step = 0; step < skeleton.steps; step++) {
            if (marks[step] != UNMARKED) found.add(fact(execution, step, marks[step]));
        }
        return found.toArray();
    }

    private void mark(int step, int access) {
        if (marks[step] < 0) marks[step] = access;
    }

    private int fact(Execution execution, int step, int access) {
        Skeleton skeleton = execution.skeleton;
        long place = NO_ACCESS;
        if (access != Execution.NONE) {
            long depth = execution.histories.depth[execution.histories.slotOf(access)];
            long name = skeleton.locationName[skeleton.location[access]] & 0xFFFFFFFFL;
            place = (depth << 1 | (skeleton.group[access] < 0 ? 1 : 0)) << 32 | name;
        }
        long version = step < skeleton.executed ? execution.version(step) : Facts.BLOCKED;
        return facts.number(Prefix.positionOf(skeleton, step), version, place);
    }

    boolean admits(int[] fingerprint, Prefix prefix) {
        for (int i = fingerprint.length - 1; i >= 0; i--) {
            long version = prefix.versionAt(position(fingerprint[i]));
            if (version != Prefix.OPEN && version != facts.version(fingerprint[i])) return false;
        }
        return true;
    }

    long position(int fact) {
        return facts.position(fact);
    }

    /** What a whole execution with this fact answers when asked for the version at the fact's position. */
    long version(int fact) {
        return facts.version(fact) == Facts.BLOCKED ? Prefix.OTHER : facts.version(fact);
    }

    boolean hasAccess(int fact) {
        return facts.place(fact) != NO_ACCESS;
    }

    boolean writes(int fact) {
        return (facts.place(fact) >>> 32 & 1) != 0;
    }

    int depth(int fact) {
        return (int) (facts.place(fact) >>> 33);
    }

    int locationName(int fact) {
        return (int) facts.place(fact);
    }

    long bytes() {
        return facts.bytes();
    }
}
