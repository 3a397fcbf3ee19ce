package dev.interloop.engine.search.analysis;

import dev.interloop.agent.trace.Guard;
import dev.interloop.engine.search.IntList;
import java.util.TreeMap;

/** Decides whether a blocking step is enabled after a cut of its execution. */
public final class Guards {
    private final Execution execution;
    private final Skeleton skeleton;
    private final Histories histories;

    /** The sums for {@link Guard#LEADING} over a range of slots, which moves little from one question to the next. */
    private final TreeMap<Long, Long> sums = new TreeMap<>();

    private int summedIn;
    private int summedFrom;
    private int summedTo;

    public Guards(Execution execution) {
        this.execution = execution;
        this.skeleton = execution.skeleton;
        this.histories = execution.histories;
    }

    public boolean enabledAfter(int[] cut, int step) {
        boolean guarded = false;
        for (int access = skeleton.firstAccess[step]; access < skeleton.firstAccess[step + 1]; access++) {
            if (!skeleton.guarded(access)) continue;
            guarded = true;
            Guard guard = Guard.of(skeleton.guard[access]);
            boolean holds = guard == Guard.LEADING
                    ? leadingSum(cut, access) > 0
                    : guard.holds(levelAfter(cut, access), skeleton.operand[access]);
            if (holds) return true;
        }
        return !guarded && !skeleton.forced(step);
    }

    /** The latest steps of the cut that work against the step's guards. A smaller cut that enables it lacks one. */
    public IntList hindrances(int[] cut, int step) {
        IntList found = new IntList();
        int[] mustStay = execution.clocks.upTo(execution.previous(step));
        for (int access = skeleton.firstAccess[step]; access < skeleton.firstAccess[step + 1]; access++) {
            if (!skeleton.guarded(access)) continue;
            boolean anyChange = skeleton.guard[access] == Guard.DIFFERS.ordinal();
            int first = histories.start(skeleton.location[access]);
            for (int slot = latestIn(cut, access); slot >= first; slot--) {
                execution.allowance.spend(1);
                if (!has(cut, slot)) continue;
                boolean stays = has(mustStay, slot);
                boolean hinders = !stays && (anyChange ? histories.delta(slot) != 0 : histories.delta(slot) < 0);
                if (hinders) found.add(histories.step[slot]);
                // All that lies before this run happens before this step.
                if (hinders || stays) first = histories.runStart[slot];
            }
        }
        return found;
    }

    private long levelAfter(int[] cut, int access) {
        int first = histories.start(skeleton.location[access]);
        int last = latestIn(cut, access);
        if (last < first) return 0;
        int run = histories.runStart[last];
        execution.allowance.spend((last - run) / 4);
        long level = run == first ? 0 : histories.levelAfter[run - 1];
        for (int slot = run; slot <= last; slot++) {
            if (has(cut, slot)) level += histories.delta(slot);
        }
        return level;
    }

    private long leadingSum(int[] cut, int access) {
        int first = histories.start(skeleton.location[access]);
        int last = latestIn(cut, access);
        if (last < first) return 0;
        int run = histories.runStart[last];
        if (summedIn != execution.analyses() || summedFrom != first) {
            summedIn = execution.analyses();
            summedFrom = summedTo = first;
            sums.clear();
        }
        execution.allowance.spend(Math.abs(run - summedTo) + last - run);
        while (summedTo < run) count(summedTo++, 1);
        while (summedTo > run) count(--summedTo, -1);
        countPart(cut, run, last, 1);
        long leading = sums.isEmpty() ? 0 : sums.firstEntry().getValue();
        countPart(cut, run, last, -1);
        return leading;
    }

    private void countPart(int[] cut, int first, int last, int sign) {
        for (int slot = first; slot <= last; slot++) {
            if (has(cut, slot)) count(slot, sign);
        }
    }

    private void count(int slot, int sign) {
        if (histories.delta(slot) == 0) return;
        long operand = skeleton.operand[histories.access[slot]];
        if (sums.merge(operand, sign * histories.delta(slot), Long::sum) == 0) sums.remove(operand);
    }

    private int latestIn(int[] cut, int access) {
        return histories.latestIn(cut, skeleton.location[access], histories.slotOf(access));
    }

    private boolean has(int[] cut, int slot) {
        return execution.clocks.contains(cut, histories.step[slot]);
    }
}
