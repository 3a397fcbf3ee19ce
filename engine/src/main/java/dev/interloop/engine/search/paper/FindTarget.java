package dev.interloop.engine.search.paper;

import dev.interloop.engine.search.IntList;
import dev.interloop.engine.search.LongIntMap;
import java.util.ArrayDeque;
import java.util.Deque;

/** The paper's FindTarget. Its recursive calls, which follow chains of posts of any length, go through a work list. */
final class FindTarget implements Backtracking {
    private final Sequence sequence;
    private final SearchStack stack;
    private final ReschedulePending reschedulePending;
    private final BacktrackEager backtrackEager;
    private final Deque<Race> calls = new ArrayDeque<>();
    private final LongIntMap called = new LongIntMap();

    FindTarget(Sequence sequence, SearchStack stack) {
        this.sequence = sequence;
        this.stack = stack;
        reschedulePending = new ReschedulePending(sequence, stack);
        backtrackEager = new BacktrackEager(sequence, stack);
    }

    @Override
    public void reverse(Race race) {
        called.clear();
        calls.push(race);
        while (!calls.isEmpty()) findTarget(calls.pop());
    }

    private void findTarget(Race race) {
        if (race.orderedBy(sequence.clocks)) return;
        int state = race.earlier();
        // Step 1: two handlers of one loop change places only if their posts do.
        if (sequence.sameLoop(state, race.later())) {
            call(Race.between(sequence.postOf(state), sequence.postOf(race.later())));
            return;
        }
        // Step 2: try a thread that leads to the later step.
        IntList candidates = sequence.candidates(race, sequence.clocks);
        if (stack.addUnexplored(state, sequence.threadsOf(candidates, state))) {
            stack.notePosts(race);
            return;
        }
        // Step 3: all of them have been tried, but perhaps with another message at the front.
        for (int i = 0; i < candidates.size(); i++) {
            int task = candidates.get(i);
            if (sequence.executable(task, state) != task) {
                reschedulePending.postsToSwap(task, state).forEach(this::call);
                return;
            }
        }
        // Step 4: with candidates, the other order has been explored.
        if (candidates.size() == 0) backtrackEager.reverse(race);
    }

    private void call(Race posts) {
        if (called.putIfAbsent((long) posts.earlier() << 32 | posts.later(), 0) == LongIntMap.ABSENT) calls.push(posts);
    }
}
