package dev.interloop.engine.search.paper;

import dev.interloop.engine.search.IntList;
import dev.interloop.engine.search.analysis.Skeleton;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** The paper's ReschedulePending: which queued messages should overtake the ones at the front of their loops. */
final class ReschedulePending {
    private final Sequence sequence;
    private final Skeleton skeleton;
    private final SearchStack stack;

    ReschedulePending(Sequence sequence, SearchStack stack) {
        this.sequence = sequence;
        this.stack = stack;
        skeleton = sequence.skeleton;
    }

    /**
     * Starts from one message that is queued in a state. Another loop joins in if it has been explored from there, and
     * has a queued message that happens before the end of a front message already involved.
     */
    List<Race> postsToSwap(int pending, int state) {
        IntList overtakers = new IntList();
        BitSet loops = new BitSet();
        overtakers.add(pending);
        loops.set(skeleton.loop[pending]);
        List<Race> swaps = new ArrayList<>();
        for (int i = 0; i < overtakers.size(); i++) {
            int front = sequence.executable(overtakers.get(i), state);
            swaps.add(Race.between(skeleton.origin[front], skeleton.origin[overtakers.get(i)]));
            int end = sequence.execution.lastStep(front);
            for (int loop = loops.nextClearBit(0); loop < skeleton.loops; loop = loops.nextClearBit(loop + 1)) {
                int message = queuedAndNeededBy(end, loop, state);
                if (message == Sequence.NONE) continue;
                overtakers.add(message);
                loops.set(loop);
            }
        }
        return swaps;
    }

    private int queuedAndNeededBy(int step, int loop, int state) {
        IntList messages = sequence.messagesOf(loop);
        int front = Sequence.NONE;
        for (int i = 0; i < messages.size(); i++) {
            int message = messages.get(i);
            if (!sequence.live(message, state)) continue;
            if (front == Sequence.NONE) {
                front = message;
                if (!stack.done(state, front)) break;
            } else {
                int begin = sequence.execution.firstStep(message);
                if (begin != Sequence.NONE && sequence.clocks.ordered(begin, step)) return message;
            }
        }
        return Sequence.NONE;
    }
}
