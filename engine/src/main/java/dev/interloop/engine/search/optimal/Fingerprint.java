package dev.interloop.engine.search.optimal;

import dev.interloop.engine.search.analysis.Execution;
import dev.interloop.engine.search.analysis.Histories;
import dev.interloop.engine.search.analysis.Skeleton;
import java.util.Arrays;

/**
 * What fixes an execution: the versions of the steps in its races, and which steps stay blocked. An execution contains
 * a prefix exactly when the prefix disagrees with none of these. Each entry also says where in its location's history
 * the step stands, for the index to branch on.
 */
final class Fingerprint {
    private static final int WORDS = 3;
    private static final long BLOCKED = 0;
    private static final long NO_ACCESS = -1;

    private Fingerprint() {}

    static long[] of(Execution execution) {
        Skeleton skeleton = execution.skeleton;
        Histories histories = execution.histories;
        // Each entry's step, and in the low half its access plus one.
        long[] marks = new long[2 * execution.raceLater.size()];
        int count = 0;
        for (int race = 0; race < execution.raceLater.size(); race++) {
            int later = execution.raceLater.get(race);
            int slot = conflictingSlot(execution, execution.raceEarlier.get(race), later);
            int access = slot < 0 ? -1 : accessTo(skeleton, later, skeleton.location[histories.access[slot]]);
            marks[count++] = (long) later << 32 | (later < skeleton.executed ? access + 1 : 0);
            if (slot < 0) continue;
            if (skeleton.guarded(access) && histories.delta(slot) > 0) {
                // A release says nothing new; the acquisition before it says who was first.
                if (!Skeleton.isMutex(histories.group(slot)) || histories.depth[slot] == 0) continue;
                slot--;
            }
            marks[count++] = (long) histories.step[slot] << 32 | (histories.access[slot] + 1);
        }
        Arrays.sort(marks, 0, count);
        int distinct = 0;
        for (int i = 0; i < count; i++) {
            if (distinct == 0 || marks[i] != marks[distinct - 1]) marks[distinct++] = marks[i];
        }
        long[] print = new long[WORDS * distinct];
        for (int i = 0; i < distinct; i++) fill(execution, (int) (marks[i] >>> 32), (int) marks[i] - 1, print, i);
        return print;
    }

    private static void fill(Execution execution, int step, int access, long[] print, int entry) {
        Skeleton skeleton = execution.skeleton;
        print[WORDS * entry] = Prefix.positionOf(skeleton, step);
        print[WORDS * entry + 1] = step < skeleton.executed ? execution.version(step) : BLOCKED;
        long place = NO_ACCESS;
        if (access >= 0) {
            long depth = execution.histories.depth[execution.histories.slotOf(access)];
            long name = skeleton.locationName[skeleton.location[access]] & 0xFFFFFFFFL;
            place = (depth << 1 | (skeleton.group[access] < 0 ? 1 : 0)) << 32 | name;
        }
        print[WORDS * entry + 2] = place;
    }

    private static int conflictingSlot(Execution execution, int earlier, int later) {
        Skeleton skeleton = execution.skeleton;
        for (int access = skeleton.firstAccess[earlier]; access < skeleton.firstAccess[earlier + 1]; access++) {
            int other = accessTo(skeleton, later, skeleton.location[access]);
            if (other >= 0 && !Skeleton.commute(skeleton.group[access], skeleton.group[other])) {
                return execution.histories.slotOf(access);
            }
        }
        return -1;
    }

    private static int accessTo(Skeleton skeleton, int step, int location) {
        for (int access = skeleton.firstAccess[step]; access < skeleton.firstAccess[step + 1]; access++) {
            if (skeleton.location[access] == location) return access;
        }
        return -1;
    }

    static boolean admits(long[] print, Prefix prefix) {
        for (int entry = entries(print) - 1; entry >= 0; entry--) {
            long version = prefix.versionAt(position(print, entry));
            if (version != Prefix.OPEN && version != version(print, entry)) return false;
        }
        return true;
    }

    static int entries(long[] print) {
        return print.length / WORDS;
    }

    static long position(long[] print, int entry) {
        return print[WORDS * entry];
    }

    static long version(long[] print, int entry) {
        return print[WORDS * entry + 1];
    }

    static boolean blocked(long[] print, int entry) {
        return version(print, entry) == BLOCKED;
    }

    static boolean hasAccess(long[] print, int entry) {
        return print[WORDS * entry + 2] != NO_ACCESS;
    }

    static boolean writes(long[] print, int entry) {
        return (print[WORDS * entry + 2] >>> 32 & 1) != 0;
    }

    static int depth(long[] print, int entry) {
        return (int) (print[WORDS * entry + 2] >>> 33);
    }

    static int locationName(long[] print, int entry) {
        return (int) print[WORDS * entry + 2];
    }
}
