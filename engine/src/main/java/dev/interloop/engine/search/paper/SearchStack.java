package dev.interloop.engine.search.paper;

import dev.interloop.engine.search.IntList;
import dev.interloop.engine.search.analysis.Clocks;
import dev.interloop.engine.search.analysis.Execution;
import dev.interloop.engine.search.analysis.Skeleton;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The states of the current execution that have choices. They are kept by their index in the trace, because a step
 * that is private in one execution can be shared in the next. Tasks are kept by the dictionary's number.
 */
final class SearchStack {
    private static final int BYTES_PER_STATE = 250;

    /** Where the next execution leaves the current one, and the task that takes a step there. */
    record Branch(int index, int name) {}

    /** Two messages to one loop, which have been posted in this order and are to be posted in the other. */
    record PostPair(int first, int second) {}

    private static final class State {
        final BitSet done = new BitSet();
        /** The backtracking choices that are not done. */
        final BitSet open = new BitSet();
        /** The part of the paper's RP that was added here. The rest is in the states before. */
        final Set<PostPair> postsToReorder = new HashSet<>();
    }

    private final TreeMap<Integer, State> states = new TreeMap<>();
    private final Sequence sequence;
    private final Skeleton skeleton;

    SearchStack(Sequence sequence) {
        this.sequence = sequence;
        skeleton = sequence.skeleton;
    }

    long bytes() {
        return (long) states.size() * (BYTES_PER_STATE + skeleton.tasks / 4);
    }

    private State at(int state) {
        State found = states.computeIfAbsent(sequence.depth(state), index -> new State());
        found.done.set(skeleton.name[skeleton.task[state]]);
        return found;
    }

    boolean done(int state, int task) {
        return at(state).done.get(skeleton.name[task]);
    }

    /** Makes sure that one of the tasks is still to be explored from a state, unless all of them have been. */
    boolean addUnexplored(int state, IntList tasks) {
        State choices = at(state);
        int chosen = Sequence.NONE;
        for (int i = tasks.size() - 1; i >= 0; i--) {
            int name = skeleton.name[tasks.get(i)];
            if (choices.open.get(name)) return true;
            if (!choices.done.get(name)) chosen = name;
        }
        if (chosen != Sequence.NONE) choices.open.set(chosen);
        return chosen != Sequence.NONE;
    }

    /** DPOR's rule: one candidate for the race is explored before its earlier step, or else every enabled task. */
    void addAnyOrAll(Race race, Clocks order) {
        int state = race.earlier();
        IntList threads = sequence.threadsOf(sequence.candidates(race, order), state);
        for (int i = 0; i < threads.size(); i++) {
            if (done(state, threads.get(i))) return;
        }
        if (!addUnexplored(state, threads)) addAll(state);
    }

    void addAll(int state) {
        IntList enabled = sequence.enabledTasks(state);
        for (int i = 0; i < enabled.size(); i++) add(state, enabled.get(i));
    }

    void add(int state, int task) {
        if (!done(state, task)) at(state).open.set(skeleton.name[task]);
    }

    /** If both steps of a race post to one loop, notes that the choices before the earlier one are to swap them. */
    void notePosts(Race race) {
        Execution execution = sequence.execution;
        for (int first = execution.firstChild(race.earlier()); execution.isChild(first, race.earlier()); first++) {
            for (int second = execution.firstChild(race.later()); execution.isChild(second, race.later()); second++) {
                if (skeleton.loop[first] == Sequence.NONE || skeleton.loop[first] != skeleton.loop[second]) continue;
                at(race.earlier()).postsToReorder.add(new PostPair(skeleton.name[first], skeleton.name[second]));
            }
        }
    }

    /** For each post that has reordered posts: an edge from the latest of them. */
    List<Execution.Edge> reorderedPosts() {
        Map<Integer, Integer> nearest = new TreeMap<>();
        for (State state : states.values()) {
            for (PostPair pair : state.postsToReorder) {
                int first = sequence.execution.taskNamed(pair.first);
                int second = sequence.execution.taskNamed(pair.second);
                if (first < 0 || second < 0 || skeleton.loop[first] != skeleton.loop[second]) continue;
                int post = skeleton.origin[first];
                if (skeleton.origin[second] < post) nearest.merge(post, skeleton.origin[second], Math::max);
            }
        }
        List<Execution.Edge> edges = new ArrayList<>();
        nearest.forEach((post, reordered) -> edges.add(new Execution.Edge(reordered, post)));
        return edges;
    }

    /** Goes back to the deepest state with a choice left, and takes it. */
    @Nullable
    Branch backtrack() {
        for (; !states.isEmpty(); states.pollLastEntry()) {
            State state = states.lastEntry().getValue();
            int name = state.open.nextSetBit(0);
            if (name < 0) continue;
            state.open.clear(name);
            state.done.set(name);
            return new Branch(states.lastKey(), name);
        }
        return null;
    }
}
