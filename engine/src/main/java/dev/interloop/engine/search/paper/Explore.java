package dev.interloop.engine.search.paper;

import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Runner;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.search.Allowance;
import dev.interloop.engine.search.Divergence;
import dev.interloop.engine.search.analysis.Dictionary;
import dev.interloop.engine.search.analysis.Execution;
import dev.interloop.engine.search.analysis.OrderedLoops;
import dev.interloop.engine.search.analysis.Reducer;
import java.util.List;
import java.util.function.BiFunction;

/**
 * The paper's Explore, as a loop over whole executions: run to the end, look for races in each state that is new, go
 * back to the deepest state with a choice left.
 */
final class Explore {
    private final Allowance allowance;
    private final OrderedLoops orderedLoops;
    private final Dictionary dictionary = new Dictionary();
    private final Reducer reducer;
    private final Sequence sequence;
    private final Races races;
    private final Schedule schedule = new Schedule();
    private final BiFunction<Sequence, SearchStack, Backtracking> rule;

    Explore(Allowance allowance, OrderedLoops orderedLoops, BiFunction<Sequence, SearchStack, Backtracking> rule) {
        this.allowance = allowance;
        sequence = new Sequence(allowance);
        races = new Races(sequence);
        this.orderedLoops = orderedLoops;
        this.rule = rule;
        reducer = new Reducer(dictionary, orderedLoops, true);
    }

    void run(Runner runner) {
        boolean exhausted = false;
        while (!exhausted) exhausted = search(runner);
    }

    /** Returns false if it stopped because an execution showed more conflicts than it had assumed. */
    private boolean search(Runner runner) {
        SearchStack stack = new SearchStack(sequence);
        Backtracking backtracking = rule.apply(sequence, stack);
        schedule.clear();
        int replayed = 0;
        long expected = 0;
        while (true) {
            Trace trace = runner.run(schedule);
            sequence.load(trace, reducer);
            if (trace.executedSteps() < replayed || digest(trace, replayed) != expected) throw Divergence.inPrefix();
            boolean misjudged = sequence.transitions.learnFrom(trace, sequence.execution);
            if (orderedLoops.learnFrom(trace, sequence.execution) || misjudged) return false;
            int firstNew = sequence.stepFrom(replayed);
            orderReorderedPosts(stack, firstNew);
            for (int step = firstNew; step < sequence.skeleton.steps; step++) {
                races.forEach(step, firstNew, backtracking);
                allowance.store(stack.bytes());
            }
            SearchStack.Branch branch = stack.backtrack();
            if (branch == null) return true;
            replayed = branch.index();
            expected = digest(trace, replayed);
            writeSchedule(trace, branch);
        }
    }

    /** A post follows its nearest reordered post in happens-before. That hides races, so it is also tried first. */
    private void orderReorderedPosts(SearchStack stack, int firstNew) {
        List<Execution.Edge> edges = stack.reorderedPosts();
        if (edges.isEmpty()) return;
        sequence.orderAlso(edges);
        for (Execution.Edge edge : edges) {
            if (edge.to() < firstNew) continue;
            int state = edge.from();
            int task = sequence.skeleton.task[edge.to()];
            if (sequence.onEnabledThread(task, state)) stack.add(state, sequence.executable(task, state));
            else stack.addAll(state);
        }
    }

    /** A hash of a trace's first steps, and of the order of their conflicts. */
    private long digest(Trace trace, int steps) {
        long digest = 0;
        for (int step = 0; step < steps; step++) {
            digest = Hashing.mix(digest, trace.taskName(trace.task(step)) + trace.site(step));
        }
        int[] counts = new int[trace.tasks()];
        for (int step = 0; step < steps; step++) counts[trace.task(step)]++;
        for (int task = 0; task < counts.length; task++) {
            if (counts[task] == 0) continue;
            int last = sequence.execution.stepAt(sequence.skeleton.name[task], counts[task] - 1);
            digest += sequence.execution.versionFrom(last, counts[task]);
        }
        return digest;
    }

    private void writeSchedule(Trace trace, SearchStack.Branch branch) {
        schedule.clear();
        for (int start = 0, end = 0; start < branch.index(); start = end) {
            while (end < branch.index() && trace.task(end) == trace.task(start)) end++;
            schedule.add(trace.taskName(trace.task(start)), end - start, trace.site(start));
        }
        schedule.add(dictionary.word(branch.name()), 1, Schedule.ANY_SITE);
    }
}
