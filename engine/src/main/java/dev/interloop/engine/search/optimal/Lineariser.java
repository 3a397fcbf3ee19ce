package dev.interloop.engine.search.optimal;

import dev.interloop.agent.trace.Schedule;
import dev.interloop.engine.search.IntList;
import dev.interloop.engine.search.IntLists;
import dev.interloop.engine.search.Scratch;
import dev.interloop.engine.search.analysis.Clocks;
import dev.interloop.engine.search.analysis.Dictionary;
import dev.interloop.engine.search.analysis.Execution;
import dev.interloop.engine.search.analysis.Skeleton;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Looks for an order in which the steps of a cut can run, by simulating the queues over them. */
final class Lineariser {
    private static final int NONE = Execution.NONE;

    /** The message {@code ahead} keeps {@code behind} from beginning. */
    record QueueEdge(int ahead, int behind) {}

    private final Execution execution;
    private final Skeleton skeleton;
    private final Clocks clocks;

    private final IntList sequence = new IntList();
    /** For each loop: its messages in the order that is most likely to work, and in the order posted so far. */
    private final IntLists plans = new IntLists();

    private final IntLists queues = new IntLists();
    /** For each task: 0 if it is whole in the cut, 1 if it is partial, and 2 if it has not begun. */
    private int[] unfinishedness = {};

    private int[] planAt = {};
    private int[] queueAt = {};
    /** For each chain: how many of its steps have run. */
    private int[] taken = {};
    /** The steps that have run, as a cut. */
    private int[] done = {};

    private int[] cut = {};
    private @Nullable Decision decisions;

    Lineariser(Execution execution) {
        this.execution = execution;
        this.skeleton = execution.skeleton;
        this.clocks = execution.clocks;
    }

    /** Returns whether all of the cut could be ordered. If not, {@link #obstacles} says what stands in the way. */
    boolean linearise(int[] cut, @Nullable Decision decisions) {
        this.cut = cut;
        this.decisions = decisions;
        sequence.clear();
        taken = Scratch.filled(taken, cut.length, 0);
        done = Scratch.filled(done, cut.length, 0);
        plan();
        while (true) {
            execution.allowance.spend(cut.length);
            int before = sequence.size();
            int outOfTurn = NONE;
            boolean finished = true;
            for (int chain = 0; chain < cut.length; chain++) {
                int step = head(chain);
                for (; step != NONE && canRun(step); step = head(chain)) {
                    if (!inTurn(step)) {
                        if (outOfTurn == NONE || rank(step) < rank(outOfTurn)) outOfTurn = step;
                        break;
                    }
                    take(step);
                }
                finished &= step == NONE;
            }
            if (finished) return true;
            if (sequence.size() > before) continue;
            if (outOfTurn == NONE) return false;
            take(outOfTurn);
        }
    }

    /** Plans to post first the messages that are whole in the cut, then a partial one, then those not begun. */
    private void plan() {
        plans.reset(skeleton.loops);
        queues.reset(skeleton.loops);
        planAt = Scratch.filled(planAt, skeleton.loops, 0);
        queueAt = Scratch.filled(queueAt, skeleton.loops, 0);
        if (skeleton.loops == 0) return;
        unfinishedness = Scratch.room(unfinishedness, skeleton.tasks);
        for (int task = 0; task < skeleton.tasks; task++) {
            unfinishedness[task] = endsInCut(task) ? 0 : inCut(execution.firstStep(task)) ? 1 : 2;
        }
        for (int progress = 0; progress <= 2; progress++) {
            for (int task = 0; task < skeleton.tasks; task++) {
                if (unfinishedness[task] == progress && skeleton.loop[task] != NONE && inCut(skeleton.origin[task])) {
                    plans.get(skeleton.loop[task]).add(task);
                }
            }
        }
    }

    private long rank(int post) {
        return (long) unfinishedness[execution.firstChild(post)] << 32 | post;
    }

    private boolean endsInCut(int task) {
        int last = execution.lastStep(task);
        return inCut(last) && skeleton.endsTask(last);
    }

    private boolean inCut(int step) {
        return step != NONE && clocks.contains(cut, step);
    }

    private int head(int chain) {
        IntList steps = clocks.members(chain);
        return taken[chain] < steps.size() && steps.get(taken[chain]) < cut[chain] ? steps.get(taken[chain]) : NONE;
    }

    private boolean canRun(int step) {
        return laggingChain(step) == NONE && messageAhead(step) == NONE && postDecidedEarlier(step) == NONE;
    }

    /** A chain with a predecessor of the step that has not run. */
    private int laggingChain(int step) {
        return clocks.laggingChain(step, execution.previous(step), done);
    }

    private int messageAhead(int step) {
        int task = skeleton.task[step];
        int loop = skeleton.loop[task];
        if (loop == NONE || skeleton.position[step] > 0) return NONE;
        int front = queues.get(loop).get(queueAt[loop]);
        return front == task ? NONE : front;
    }

    private int postDecidedEarlier(int step) {
        if (execution.firstChild(step) == NONE) return NONE;
        for (Decision each = decisions; each != null; each = each.older()) {
            int post = skeleton.origin[each.first()];
            if (skeleton.origin[each.second()] == step && inCut(post) && !clocks.contains(done, post)) return post;
        }
        return NONE;
    }

    private boolean inTurn(int step) {
        int child = execution.firstChild(step);
        if (child == NONE || skeleton.loop[child] == NONE) return true;
        int loop = skeleton.loop[child];
        IntList plan = plans.get(loop);
        while (clocks.contains(done, skeleton.origin[plan.get(planAt[loop])])) planAt[loop]++;
        return skeleton.origin[plan.get(planAt[loop])] == step;
    }

    private void take(int step) {
        int chain = clocks.chainOf(step);
        sequence.add(step);
        taken[chain]++;
        done[chain] = step + 1;
        for (int child = execution.firstChild(step); execution.isChild(child, step); child++) {
            if (skeleton.loop[child] != NONE) queues.get(skeleton.loop[child]).add(child);
        }
        int loop = skeleton.loop[skeleton.task[step]];
        if (loop != NONE && skeleton.endsTask(step)) queueAt[loop]++;
    }

    /**
     * Follows who waits for whom, to a message that never ends in the cut or around a cycle, and returns the queue
     * edges there. A valid prefix inside the cut lacks one of them, or the message that waits on it.
     */
    List<QueueEdge> obstacles() {
        List<QueueEdge> edges = new ArrayList<>();
        int[] edgesOnArrival = new int[cut.length];
        Arrays.fill(edgesOnArrival, NONE);
        int chain = 0;
        while (head(chain) == NONE) chain++;
        while (edgesOnArrival[chain] == NONE) {
            edgesOnArrival[chain] = edges.size();
            int step = head(chain);
            chain = laggingChain(step);
            if (chain != NONE) continue;
            int ahead = messageAhead(step);
            if (ahead == NONE) {
                chain = clocks.chainOf(postDecidedEarlier(step));
                continue;
            }
            QueueEdge edge = new QueueEdge(ahead, skeleton.task[step]);
            if (!endsInCut(ahead)) return List.of(edge);
            edges.add(edge);
            chain = clocks.chainOf(execution.firstStep(ahead));
        }
        return edges.subList(edgesOnArrival[chain], edges.size());
    }

    /** Writes the order that was found, private steps included, and then the step {@code next}. */
    void write(int next, Dictionary dictionary, Schedule schedule) {
        schedule.clear();
        for (int i = 0; i < sequence.size(); i++) {
            int step = sequence.get(i);
            int task = skeleton.task[step];
            int end = execution.positionAfter(step);
            schedule.add(dictionary.word(skeleton.name[task]), end - skeleton.position[step], skeleton.site[step]);
        }
        schedule.add(dictionary.word(skeleton.name[skeleton.task[next]]), 1, skeleton.site[next]);
    }
}
