package dev.interloop.engine.search.analysis;

import dev.interloop.agent.trace.Trace;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;

/** The loops whose posts conflict, by name. */
public final class OrderedLoops {
    private final boolean all;
    private final Set<Long> names = new HashSet<>();

    private OrderedLoops(boolean all) {
        this.all = all;
    }

    public static OrderedLoops all() {
        return new OrderedLoops(true);
    }

    public static OrderedLoops asNeeded() {
        return new OrderedLoops(false);
    }

    boolean contains(long name) {
        return all || (!names.isEmpty() && names.contains(name));
    }

    /** How many loops were found to need ordering. */
    public int size() {
        return names.size();
    }

    /** Orders the loops whose queue order matters in an execution. If any is new, the search must start again. */
    public boolean learnFrom(Trace trace, Execution execution) {
        BitSet unordered = withUnorderedPosts(execution);
        if (unordered.isEmpty()) return false;
        BitSet waiting = WaitingLoops.in(execution);
        boolean added = false;
        for (int loop = unordered.nextSetBit(0); loop >= 0; loop = unordered.nextSetBit(loop + 1)) {
            if (waiting.get(loop) || trace.orderObserved(loop)) added |= names.add(trace.loopName(loop));
        }
        return added;
    }

    /** Where happens-before orders a loop's posts, every execution of this class has the same queue order. */
    private static BitSet withUnorderedPosts(Execution execution) {
        Skeleton skeleton = execution.skeleton;
        BitSet found = new BitSet();
        int[] lastPost = new int[skeleton.loops];
        Arrays.fill(lastPost, Execution.NONE);
        for (int task = 0; task < skeleton.tasks; task++) {
            int loop = skeleton.loop[task];
            if (loop == Execution.NONE) continue;
            int post = skeleton.origin[task];
            if (lastPost[loop] != Execution.NONE && !execution.clocks.ordered(lastPost[loop], post)) found.set(loop);
            lastPost[loop] = post;
        }
        return found;
    }
}
