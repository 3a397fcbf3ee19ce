package dev.interloop.engine.search.paper;

import dev.interloop.engine.search.IntList;
import dev.interloop.engine.search.LongIntMap;
import dev.interloop.engine.search.analysis.Clocks;
import dev.interloop.engine.search.analysis.Execution;
import dev.interloop.engine.search.analysis.Histories;
import dev.interloop.engine.search.analysis.Skeleton;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;

/**
 * Finds what a step races with, in each state in which it is the next step of its task. The appendix's rules for reads
 * and for locks are one rule here: where the latest conflicting accesses commute with each other, the step races with
 * the nearest of them, and then with each other one as if it already followed the nearest.
 */
final class Races {
    private final Sequence sequence;
    private final Execution execution;
    private final Skeleton skeleton;
    private final Histories histories;
    private final Clocks clocks;

    private final IntList states = new IntList();
    private final BitSet rivals = new BitSet();
    private final LongIntMap tried = new LongIntMap();

    Races(Sequence sequence) {
        this.sequence = sequence;
        execution = sequence.execution;
        skeleton = sequence.skeleton;
        histories = execution.histories;
        clocks = sequence.clocks;
    }

    /** Reverses the step's races in the states from {@code firstState} on. */
    void forEach(int step, int firstState, Backtracking backtracking) {
        if (skeleton.firstAccess[step] == skeleton.firstAccess[step + 1]) return;
        findStates(step, Math.max(firstState, sequence.pendingSince(step)));
        int previous = execution.previous(step);
        for (int i = 0; i < states.size(); i++) {
            if (i > 0 && states.get(i) == states.get(i - 1)) continue;
            findRivals(step, states.get(i));
            int nearest = rivals.length() - 1;
            if (nearest < 0) continue;
            backtracking.reverse(new Race(nearest, step, previous));
            for (int other = nearest; (other = rivals.previousSetBit(other - 1)) >= 0; ) {
                backtracking.reverse(new Race(other, step, previous, nearest));
            }
        }
    }

    /** The step's rivals change only when a step that conflicts with it runs. */
    private void findStates(int step, int first) {
        states.clear();
        states.add(first);
        for (int access = skeleton.firstAccess[step]; access < skeleton.firstAccess[step + 1]; access++) {
            int start = histories.start(skeleton.location[access]);
            for (int slot = histories.slotOf(access) - 1; slot >= start && histories.step[slot] >= first; slot--) {
                execution.allowance.spend(1);
                if (!Skeleton.commute(skeleton.group[access], histories.group(slot))) {
                    states.add(histories.step[slot] + 1);
                }
            }
        }
        states.sort();
    }

    private void findRivals(int step, int state) {
        rivals.clear();
        for (int access = skeleton.firstAccess[step]; access < skeleton.firstAccess[step + 1]; access++) {
            int start = histories.start(skeleton.location[access]);
            int latest = histories.slotOf(access) - 1;
            while (latest >= start && histories.step[latest] >= state) latest--;
            execution.allowance.spend(histories.slotOf(access) - latest + state / 512);
            int last = histories.lastConflict(access, latest);
            if (last < start) continue;
            for (int slot = histories.runStart[last]; slot <= last; slot++) {
                execution.allowance.spend(1);
                int rival = histories.step[slot];
                if (clocks.ordered(rival, execution.previous(step))) continue;
                tried.clear();
                addIfCoEnabled(rival, step, state);
            }
        }
    }

    /**
     * A step that is blocked without its rival, as a lock is without the release, cannot be enabled together with it.
     * It then races with what blocks it.
     */
    private void addIfCoEnabled(int rival, int step, int state) {
        if (!skeleton.canBlock(step) && !skeleton.forced(step)) {
            add(rival);
            return;
        }
        Deque<Removal> removals = new ArrayDeque<>();
        removals.push(new Removal(clocks.without(clocks.before(state), rival), rival));
        while (!removals.isEmpty()) {
            Removal removal = removals.pop();
            if (tried.putIfAbsent(Clocks.hash(removal.cut), 0) != LongIntMap.ABSENT) continue;
            if (sequence.guards.enabledAfter(removal.cut, step)) {
                add(removal.earliest);
                continue;
            }
            IntList hindrances = sequence.guards.hindrances(removal.cut, step);
            for (int i = 0; i < hindrances.size(); i++) {
                int hindrance = hindrances.get(i);
                removals.push(
                        new Removal(clocks.without(removal.cut, hindrance), Math.min(removal.earliest, hindrance)));
            }
        }
    }

    /** Nothing else could run in place of a forced step. */
    private void add(int rival) {
        if (!skeleton.forced(rival)) rivals.set(rival);
    }

    /** What is left of a state's steps when some are put off, and the earliest of those. */
    private static final class Removal {
        final int[] cut;
        final int earliest;

        Removal(int[] cut, int earliest) {
            this.cut = cut;
            this.earliest = earliest;
        }
    }
}
