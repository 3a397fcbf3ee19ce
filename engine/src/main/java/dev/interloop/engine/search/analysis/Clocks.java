package dev.interloop.engine.search.analysis;

import dev.interloop.agent.trace.Hashing;
import dev.interloop.engine.search.Allowance;
import dev.interloop.engine.search.IntList;
import dev.interloop.engine.search.IntLists;
import dev.interloop.engine.search.Scratch;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Happens-before, as vector clocks. A clock has one entry per <em>chain</em>: a sequence of tasks of which each ends
 * before the next begins, so a thousand messages in a row take one entry. An entry is one more than the chain's latest
 * step that happens before; a <em>cut</em>, which is a set of steps closed under happens-before, has the same form.
 */
public final class Clocks {
    /** Twice this is still an array's length. */
    private static final int MAX_POOL_SIZE = 1_000_000_000;

    private final Allowance allowance;
    private final IntLists members = new IntLists();
    /** Which chains have a task that has not ended. */
    private final BitSet busy = new BitSet();

    private int[] pool = new int[256];
    private int poolSize;
    /** Where each step's clock starts in the pool: its width, then its entries. Steps share a clock where they can. */
    private int[] clockAt = {};

    private int[] chainOf = {};
    private int chains;

    /** The clock under construction. */
    private int[] draft = new int[8];

    Clocks(Allowance allowance) {
        this.allowance = allowance;
    }

    void reset(int steps) {
        clockAt = Scratch.room(clockAt, steps);
        chainOf = Scratch.room(chainOf, steps);
        poolSize = chains = 0;
        busy.clear();
    }

    public int chains() {
        return chains;
    }

    public int chainOf(int step) {
        return chainOf[step];
    }

    public IntList members(int chain) {
        return members.get(chain);
    }

    /** The step's entry for a chain other than its own. */
    private int entry(int step, int chain) {
        int at = clockAt[step];
        return chain < pool[at] ? pool[at + 1 + chain] : 0;
    }

    /** One more than the chain's latest step that is, or happens before, the given one. */
    public int bound(int step, int chain) {
        return chain == chainOf[step] ? step + 1 : entry(step, chain);
    }

    /** Whether {@code earlier} is, or happens before, {@code later}. */
    public boolean ordered(int earlier, int later) {
        return earlier < bound(later, chainOf[earlier]);
    }

    /** A chain with a predecessor of the step that a cut lacks. The cut has the previous step of the task, if any. */
    public int laggingChain(int step, int previous, int[] cut) {
        int at = clockAt[step];
        if (previous != Execution.NONE && at == clockAt[previous]) return Execution.NONE;
        for (int chain = 0, width = pool[at]; chain < width; chain++) {
            if (pool[at + 1 + chain] > cut[chain]) return chain;
        }
        return Execution.NONE;
    }

    long bytes() {
        return (long) pool.length * Integer.BYTES;
    }

    public boolean contains(int[] cut, int step) {
        return step < cut[chainOf[step]];
    }

    /** Adds a step, and all that happens before it, to a cut. */
    public void include(int[] cut, int step) {
        int at = clockAt[step];
        for (int chain = 0, width = pool[at]; chain < width; chain++) {
            cut[chain] = Math.max(cut[chain], pool[at + 1 + chain]);
        }
        cut[chainOf[step]] = Math.max(cut[chainOf[step]], step + 1);
    }

    /** Takes from a cut all that is not the step and does not happen before it. */
    public void restrict(int[] cut, int step) {
        allowance.spend(chains / 8);
        for (int chain = 0; chain < chains; chain++) cut[chain] = Math.min(cut[chain], bound(step, chain));
    }

    /** The cut's latest step on a chain, or {@link Execution#NONE}. */
    public int lastIn(int[] cut, int chain) {
        IntList steps = members.get(chain);
        int count = steps.countBelow(cut[chain]);
        return count == 0 ? Execution.NONE : steps.get(count - 1);
    }

    /** The smallest cut that has the step. */
    public int[] upTo(int step) {
        int[] cut = new int[chains];
        include(cut, step);
        return cut;
    }

    public int[] everything() {
        return before(Integer.MAX_VALUE);
    }

    /** The cut of all steps that ran before this one. */
    public int[] before(int step) {
        int[] cut = new int[chains];
        Arrays.fill(cut, step);
        return cut;
    }

    public static long hash(int[] cut) {
        long hash = 0;
        for (int bound : cut) hash = Hashing.mix(hash, bound + 1L);
        return hash;
    }

    /** A copy of the cut without the step and all that it happens before. */
    public int[] without(int[] cut, int step) {
        int[] rest = cut.clone();
        remove(rest, step);
        return rest;
    }

    /** Takes a step, and all that it happens before, from a cut. */
    public void remove(int[] cut, int step) {
        if (!contains(cut, step)) return;
        allowance.spend(chains);
        int own = chainOf[step];
        cut[own] = step;
        for (int chain = 0; chain < chains; chain++) {
            if (cut[chain] <= step || entry(last(chain), own) <= step) continue;
            IntList steps = members.get(chain);
            int low = 0;
            int high = steps.size() - 1;
            while (low < high) {
                int middle = (low + high) >>> 1;
                if (entry(steps.get(middle), own) > step) high = middle;
                else low = middle + 1;
            }
            cut[chain] = Math.min(cut[chain], steps.get(low));
        }
    }

    /** Starts an empty clock, which is a cut that the caller fills and then hands to a step. */
    int[] draft() {
        if (draft.length <= chains) draft = new int[2 * chains];
        Arrays.fill(draft, 0, chains + 1, 0);
        return draft;
    }

    /** Gives a task's first step the draft, on a chain whose last task has ended before it, or on a new one. */
    void begin(int step) {
        int chain = busy.nextClearBit(0);
        while (chain < chains && !contains(draft, last(chain))) chain = busy.nextClearBit(chain + 1);
        if (chain >= chains) {
            chain = chains++;
            members.start(chain);
        }
        busy.set(chain);
        place(step, chain, storeDraft());
    }

    /** Gives a later step the draft, or else the clock of the task's previous step. */
    void follow(int step, int previous, boolean useDraft) {
        place(step, chainOf[previous], useDraft ? storeDraft() : clockAt[previous]);
    }

    void end(int step) {
        busy.clear(chainOf[step]);
    }

    int last(int chain) {
        IntList steps = members.get(chain);
        return steps.get(steps.size() - 1);
    }

    private void place(int step, int chain, int clock) {
        chainOf[step] = chain;
        clockAt[step] = clock;
        members.get(chain).add(step);
    }

    private int storeDraft() {
        allowance.spend(chains / 8);
        int at = poolSize;
        poolSize += chains + 1;
        if (poolSize > pool.length) growPool();
        pool[at] = chains;
        System.arraycopy(draft, 0, pool, at + 1, chains);
        return at;
    }

    private void growPool() {
        if (poolSize > MAX_POOL_SIZE) allowance.claim(allowance.memoryLimit());
        long grown = 2L * poolSize * Integer.BYTES;
        // The old array and the new one are live at once.
        allowance.checkRoom(grown);
        allowance.claim(grown - bytes());
        pool = Arrays.copyOf(pool, 2 * poolSize);
    }
}
