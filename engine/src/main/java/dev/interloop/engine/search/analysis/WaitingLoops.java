package dev.interloop.engine.search.analysis;

import dev.interloop.agent.trace.Guard;
import dev.interloop.engine.search.IntList;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Finds the loops whose handlers can wait, directly or not, for a message of their own loop. In another queue order
 * such a handler is stuck after steps that a good execution has too, so no race leads there: posts to these loops must
 * conflict.
 */
final class WaitingLoops {
    private static final int NONE = Execution.NONE;

    private final Execution execution;
    private final Skeleton skeleton;
    private final Histories histories;
    private final Clocks clocks;
    /** For each loop: the loops whose messages one of its handlers needed. */
    private final BitSet[] needs;

    private int measuredRun = NONE;
    private long measuredLevel;

    private WaitingLoops(Execution execution) {
        this.execution = execution;
        skeleton = execution.skeleton;
        histories = execution.histories;
        clocks = execution.clocks;
        needs = new BitSet[skeleton.loops];
        Arrays.setAll(needs, loop -> new BitSet());
    }

    static BitSet in(Execution execution) {
        return new WaitingLoops(execution).find();
    }

    private BitSet find() {
        BitSet found = new BitSet();
        int lastForced = execution.forcedBetween(NONE, skeleton.steps);
        for (int task = 0; task < skeleton.tasks; task++) {
            int last = execution.lastStep(task);
            if (skeleton.loop[task] == NONE || last == NONE) continue;
            boolean blockedAtRest = !skeleton.endsTask(last)
                    || (lastForced != NONE && execution.forcedBetween(execution.firstStep(task), last) != NONE);
            if (blockedAtRest) found.set(skeleton.loop[task]);
        }
        BitSet awaited = awaitedByHandlers();
        if (awaited.isEmpty()) return found;
        awaited.stream().forEach(this::addEdges);
        for (int via = 0; via < needs.length; via++) {
            execution.allowance.spend(needs.length);
            for (BitSet reached : needs) {
                if (reached.get(via)) reached.or(needs[via]);
            }
        }
        for (int loop = 0; loop < needs.length; loop++) {
            if (needs[loop].get(loop)) found.set(loop);
        }
        return found;
    }

    private BitSet awaitedByHandlers() {
        BitSet locations = new BitSet();
        for (int step = 0; step < skeleton.executed; step++) {
            if (skeleton.loop[skeleton.task[step]] == NONE) continue;
            for (int access = skeleton.firstAccess[step]; access < skeleton.firstAccess[step + 1]; access++) {
                if (skeleton.guarded(access)) locations.set(skeleton.location[access]);
            }
        }
        return locations;
    }

    private void addEdges(int location) {
        IntList enablers = new IntList();
        for (int slot = histories.start(location); slot < histories.end(location); slot++) {
            int step = histories.step[slot];
            int access = histories.access[slot];
            if (skeleton.guarded(access) && skeleton.loop[skeleton.task[step]] != NONE) {
                for (int i = enablers.size() - 1; i >= 0; i--) {
                    execution.allowance.spend(1);
                    int enabler = enablers.get(i);
                    if (!clocks.ordered(histories.step[enabler], execution.previous(step))) addEdges(slot, enabler);
                    else if (histories.group(enabler) < 0) break;
                }
            }
            if (canEnable(slot)) enablers.add(slot);
        }
    }

    private boolean canEnable(int slot) {
        if (!Skeleton.isMutex(histories.group(slot))) return histories.delta(slot) != 0;
        if (histories.delta(slot) <= 0) return false;
        int acquisition = acquisitionBefore(slot);
        for (int held = histories.step[slot]; held > acquisition; held = execution.previous(held)) {
            if (skeleton.canBlock(held)) return true;
        }
        return false;
    }

    /** The step that took what a slot releases. Failed attempts and shared holds can lie between the two. */
    private int acquisitionBefore(int release) {
        int first = histories.start(skeleton.location[histories.access[release]]);
        int slot = release;
        while (slot > first && !takesFor(slot, release)) slot--;
        execution.allowance.spend(release - slot);
        return histories.step[slot];
    }

    private boolean takesFor(int slot, int release) {
        return histories.delta(slot) < 0
                && histories.group(slot) != Skeleton.UPDATE
                && skeleton.task[histories.step[slot]] == skeleton.task[histories.step[release]];
    }

    /** The lowest level that a slot's run can pass through, in any order of its accesses. */
    private long lowestLevel(int slot) {
        int run = histories.runStart[slot];
        if (run != measuredRun) {
            measuredRun = run;
            measuredLevel = histories.levelAfter[run] - histories.delta(run);
            int end = histories.end(skeleton.location[histories.access[run]]);
            for (int each = run; each < end && histories.runStart[each] == run; each++) {
                measuredLevel += Math.min(0, histories.delta(each));
            }
        }
        return measuredLevel;
    }

    private void addEdges(int waiterSlot, int enablerSlot) {
        int access = histories.access[waiterSlot];
        boolean mutex = Skeleton.isMutex(histories.group(enablerSlot));
        if (Skeleton.commute(histories.group(waiterSlot), histories.group(enablerSlot)) && mutex) return;
        if (skeleton.guard[access] == Guard.AT_LEAST.ordinal() && !mutex) {
            long need = skeleton.operand[access];
            boolean wasAvailable = lowestLevel(enablerSlot) >= need;
            boolean staysUnavailable = histories.group(enablerSlot) < 0 && histories.levelAfter[enablerSlot] < need;
            if (histories.delta(enablerSlot) < 0 || wasAvailable || staysUnavailable) return;
        }
        int waiter = histories.step[waiterSlot];
        int[] given = clocks.upTo(execution.previous(waiter));
        if (mutex) clocks.include(given, acquisitionBefore(enablerSlot));
        for (int chain = 0; chain < given.length; chain++) {
            IntList steps = clocks.members(chain);
            int end = steps.countBelow(clocks.bound(histories.step[enablerSlot], chain));
            execution.allowance.spend(1);
            for (int i = steps.countBelow(given[chain]); i < end; i++) {
                execution.allowance.spend(1);
                int loop = skeleton.loop[skeleton.task[steps.get(i)]];
                if (loop != NONE && skeleton.position[steps.get(i)] == 0) {
                    needs[skeleton.loop[skeleton.task[waiter]]].set(loop);
                }
            }
        }
    }
}
