package dev.interloop.engine.search.paper;

import dev.interloop.engine.search.analysis.Clocks;
import dev.interloop.engine.search.analysis.Execution;
import dev.interloop.engine.search.analysis.Skeleton;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The paper's BacktrackEager, for a race that no thread is known to lead to: does what DPOR would have done up to the
 * earlier step, with posts conflicting.
 */
final class BacktrackEager implements Backtracking {
    private final Sequence sequence;
    private final Skeleton skeleton;
    private final SearchStack stack;
    /** The same steps under the extended happens-before relation. */
    private final Execution extended;

    BacktrackEager(Sequence sequence, SearchStack stack) {
        this.sequence = sequence;
        this.stack = stack;
        skeleton = sequence.skeleton;
        extended = new Execution(skeleton);
    }

    @Override
    public void reverse(Race race) {
        Clocks order = sequence.clocks;
        List<Execution.Edge> edges = new ArrayList<>(sequence.extraEdges());
        int[] lastPost = new int[skeleton.loops];
        Arrays.fill(lastPost, Sequence.NONE);
        for (int task = 0; task < skeleton.tasks && skeleton.origin[task] < race.earlier(); task++) {
            int loop = skeleton.loop[task];
            if (loop == Sequence.NONE) continue;
            int previous = lastPost[loop];
            int post = skeleton.origin[task];
            lastPost[loop] = post;
            if (previous == Sequence.NONE || order.ordered(previous, post)) continue;
            Race posts = Race.between(previous, post);
            stack.addAnyOrAll(posts, order);
            stack.notePosts(posts);
            edges.add(new Execution.Edge(previous, post));
            extended.analyse(edges);
            order = extended.clocks;
            if (race.orderedBy(order)) return;
        }
        stack.addAnyOrAll(race, order);
        stack.notePosts(race);
    }
}
