package dev.interloop.engine.search.paper;

import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.search.Allowance;
import dev.interloop.engine.search.IntList;
import dev.interloop.engine.search.IntLists;
import dev.interloop.engine.search.Scratch;
import dev.interloop.engine.search.analysis.Clocks;
import dev.interloop.engine.search.analysis.Execution;
import dev.interloop.engine.search.analysis.Guards;
import dev.interloop.engine.search.analysis.Reducer;
import dev.interloop.engine.search.analysis.Skeleton;
import java.util.Arrays;
import java.util.List;

/**
 * The paper's sequence w: one execution, and what could run in each of its states. A state goes by the skeleton step
 * that was taken from it. The paper's threads are our threads and loops; in a state, each has at most one
 * <em>executable</em> task, and that task stands for it.
 */
final class Sequence {
    static final int NONE = Execution.NONE;

    final Execution execution;
    final Skeleton skeleton;
    final Clocks clocks;
    final Guards guards;

    /** For each loop: its messages in the order of their posts. */
    private final IntLists messages = new IntLists();
    /** For each step of the trace: the previous one of its task. */
    private int[] previousInTrace = {};
    /** For each task: its last executed step in the trace. */
    private int[] lastInTrace = {};

    private List<Execution.Edge> extraEdges = List.of();

    final Transitions transitions = new Transitions();

    private Trace trace = new Trace();
    /** For each state that has been asked about: where its transition begins in the trace. */
    private int[] starts = {};

    Sequence(Allowance allowance) {
        execution = new Execution(allowance);
        skeleton = execution.skeleton;
        clocks = execution.clocks;
        guards = new Guards(execution);
    }

    void load(Trace trace, Reducer reducer) {
        this.trace = trace;
        reducer.reduce(trace, skeleton);
        orderAlso(List.of());
        messages.reset(skeleton.loops);
        for (int task = 0; task < skeleton.tasks; task++) {
            if (skeleton.loop[task] != NONE) messages.get(skeleton.loop[task]).add(task);
        }
        previousInTrace = Scratch.room(previousInTrace, trace.steps());
        lastInTrace = Scratch.filled(lastInTrace, skeleton.tasks, NONE);
        for (int step = 0; step < trace.steps(); step++) {
            previousInTrace[step] = lastInTrace[trace.task(step)];
            if (step < trace.executedSteps()) lastInTrace[trace.task(step)] = step;
        }
        starts = Scratch.filled(starts, skeleton.steps, NONE);
    }

    /** Sets the edges that happens-before has beyond tasks, posts, conflicts and the FIFO rule. */
    void orderAlso(List<Execution.Edge> edges) {
        extraEdges = edges;
        execution.analyse(edges);
    }

    List<Execution.Edge> extraEdges() {
        return extraEdges;
    }

    /** The first skeleton step at or after an index of the trace. */
    int stepFrom(int index) {
        int step = Arrays.binarySearch(skeleton.inTrace, 0, skeleton.steps, index);
        return step >= 0 ? step : -step - 1;
    }

    /** How many steps of the trace lead to a state. */
    int depth(int state) {
        if (starts[state] == NONE) starts[state] = transitions.startOf(skeleton.inTrace[state], trace);
        return starts[state];
    }

    /** The first state in which a step is the next one of its task. */
    int pendingSince(int step) {
        return stepFrom(previousInTrace[skeleton.inTrace[step]] + 1);
    }

    boolean sameLoop(int step, int other) {
        int loop = skeleton.loop[skeleton.task[step]];
        return loop != NONE && loop == skeleton.loop[skeleton.task[other]];
    }

    /** The step that posted the message whose handler has this step. */
    int postOf(int step) {
        return skeleton.origin[skeleton.task[step]];
    }

    IntList messagesOf(int loop) {
        return messages.get(loop);
    }

    /** Whether a task has been started or posted in a state, and has not ended. */
    boolean live(int task, int state) {
        return skeleton.origin[task] < state && !endedBefore(task, state);
    }

    private boolean endedBefore(int task, int state) {
        int last = execution.lastStep(task);
        return last != NONE && last < state && skeleton.endsTask(last);
    }

    /** For a live task: itself, or the message at the front of its loop. */
    int executable(int task, int state) {
        if (skeleton.loop[task] == NONE) return task;
        IntList queue = messages.get(skeleton.loop[task]);
        int low = 0;
        int high = queue.size() - 1;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (endedBefore(queue.get(middle), state)) low = middle + 1;
            else high = middle;
        }
        return queue.get(low);
    }

    /** Whether an executable task can take a step in a state. */
    boolean enabled(int task, int state) {
        int next = firstStepFrom(task, state);
        if (next == NONE) next = execution.following(execution.lastStep(task));
        int index = skeleton.inTrace[state];
        if (next == NONE) return lastInTrace[task] >= index;
        boolean privateStepFirst = previousInTrace[skeleton.inTrace[next]] >= index;
        return privateStepFirst || next == state || guards.enabledAfter(clocks.before(state), next);
    }

    private int firstStepFrom(int task, int state) {
        IntList steps = execution.stepsOf(task);
        int count = steps.countBelow(state);
        return count < steps.size() ? steps.get(count) : NONE;
    }

    IntList enabledTasks(int state) {
        IntList found = new IntList();
        for (int task = 0; task < skeleton.tasks; task++) {
            if (live(task, state) && executable(task, state) == task && enabled(task, state)) found.add(task);
        }
        return found;
    }

    /**
     * The tasks, live before a race's earlier step and on a thread that is enabled there, that the later step belongs
     * to or has to wait for. The later step's own task comes first.
     */
    IntList candidates(Race race, Clocks order) {
        execution.allowance.spend(skeleton.tasks);
        int state = race.earlier();
        int own = skeleton.task[race.later()];
        IntList found = new IntList();
        if (onEnabledThread(own, state)) found.add(own);
        for (int task = 0; task < skeleton.tasks && skeleton.origin[task] < state; task++) {
            int step = task == own ? NONE : firstStepFrom(task, state + 1);
            if (step != NONE && race.laterFollows(step, order) && onEnabledThread(task, state)) found.add(task);
        }
        return found;
    }

    boolean onEnabledThread(int task, int state) {
        return live(task, state) && enabled(executable(task, state), state);
    }

    /** The executable tasks that stand for the threads of some live ones. */
    IntList threadsOf(IntList tasks, int state) {
        IntList threads = new IntList();
        for (int i = 0; i < tasks.size(); i++) threads.add(executable(tasks.get(i), state));
        return threads;
    }
}
