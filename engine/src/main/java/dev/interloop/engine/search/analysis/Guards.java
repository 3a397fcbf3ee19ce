package dev.interloop.engine.search.analysis;

import dev.interloop.agent.trace.Guard;
import dev.interloop.engine.search.IntList;
import java.util.TreeMap;

/** Decides whether a blocking step is enabled after a cut of its execution. */
public final class Guards {
    private final Execution execution;
    private final Skeleton skeleton;
    private final Histories histories;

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
            for (int slot = histories.slotOf(access) - 1; slot >= first; slot--) {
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
        int last = histories.slotOf(access) - 1;
        while (last >= first && !has(cut, last)) last--;
        if (last < first) return 0;
        int run = histories.runStart[last];
        long level = run == first ? 0 : histories.levelAfter[run - 1];
        for (int slot = run; slot <= last; slot++) {
            if (has(cut, slot)) level += histories.delta(slot);
        }
        return level;
    }

    private long leadingSum(int[] cut, int access) {
        TreeMap<Long, Long> sums = new TreeMap<>();
        for (int slot = histories.start(skeleton.location[access]); slot < histories.slotOf(access); slot++) {
            if (histories.delta(slot) == 0 || !has(cut, slot)) continue;
            long operand = skeleton.operand[histories.access[slot]];
            long sum = sums.getOrDefault(operand, 0L) + histories.delta(slot);
            if (sum == 0) sums.remove(operand);
            else sums.put(operand, sum);
        }
        return sums.isEmpty() ? 0 : sums.firstEntry().getValue();
    }

    private boolean has(int[] cut, int slot) {
        return execution.clocks.contains(cut, histories.step[slot]);
    }
}
