package dev.interloop.engine.search.optimal;

import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.engine.search.IntList;
import dev.interloop.engine.search.LongIntMap;
import dev.interloop.engine.search.analysis.Clocks;
import dev.interloop.engine.search.analysis.Dictionary;
import dev.interloop.engine.search.analysis.Execution;
import dev.interloop.engine.search.analysis.Guards;
import dev.interloop.engine.search.analysis.Skeleton;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reverses one race exactly: yields, one at a time, the largest valid prefixes inside a cut that the race's later
 * step can follow, and that no earlier execution contains together with that step.
 */
final class Reversal {
    /** Deciding queue order is NP-complete, so the work on one race has a bound. */
    private static final int MAX_ATTEMPTS = 20_000;

    private record Attempt(int[] cut, @Nullable Decision decisions) {}

    final Execution execution = new Execution();
    private final Skeleton skeleton = execution.skeleton;
    private final Clocks clocks = execution.clocks;
    private final Guards guards = new Guards(execution);
    private final Lineariser lineariser = new Lineariser(execution);
    private final Deque<Attempt> attempts = new ArrayDeque<>();
    private final LongIntMap tried = new LongIntMap();
    private final ExecutionIndex index;
    private final Dictionary dictionary;

    private int later;
    private int attemptsLeft;
    private boolean gaveUp;

    Reversal(ExecutionIndex index, Dictionary dictionary) {
        this.index = index;
        this.dictionary = dictionary;
    }

    /** Whether the bound was ever hit. */
    boolean gaveUp() {
        return gaveUp;
    }

    /** Begins on a race, with the part of {@code cut} that does not follow its earlier step. */
    void start(int race, int[] cut) {
        later = execution.raceLater.get(race);
        attemptsLeft = MAX_ATTEMPTS;
        attempts.clear();
        tried.clear();
        attempts.push(new Attempt(clocks.without(cut, execution.raceEarlier.get(race)), null));
    }

    /** Writes the next prefix to the schedule and returns it, if one is left. */
    @Nullable
    Prefix next(Schedule schedule) {
        while (!attempts.isEmpty()) {
            if (attemptsLeft-- == 0) {
                gaveUp = true;
                attempts.clear();
                break;
            }
            Attempt attempt = attempts.pop();
            int[] cut = attempt.cut;
            if (!guards.enabledAfter(cut, later)) {
                IntList hindrances = guards.hindrances(cut, later);
                for (int i = 0; i < hindrances.size(); i++) shrink(attempt, hindrances.get(i));
                continue;
            }
            Prefix prefix = new Prefix(execution, cut, later);
            if (index.contains(prefix)) continue;
            int rival = otherPartialMessage(cut);
            if (rival != Execution.NONE) {
                shrink(attempt, rival);
            } else if (lineariser.linearise(cut, attempt.decisions)) {
                lineariser.write(later, dictionary, schedule);
                return prefix;
            } else {
                branch(attempt, lineariser.obstacles());
            }
        }
        return null;
    }

    /** The later step's handler is under way, so no other on its loop can be. Returns such a one's first step. */
    private int otherPartialMessage(int[] cut) {
        int own = skeleton.task[later];
        if (skeleton.loop[own] == Execution.NONE) return Execution.NONE;
        for (int chain = 0; chain < cut.length; chain++) {
            IntList steps = clocks.members(chain);
            int count = steps.countBelow(cut[chain]);
            if (count == 0 || skeleton.endsTask(steps.get(count - 1))) continue;
            int task = skeleton.task[steps.get(count - 1)];
            if (task != own && skeleton.loop[task] == skeleton.loop[own]) return execution.firstStep(task);
        }
        return Execution.NONE;
    }

    private void branch(Attempt attempt, List<Lineariser.QueueEdge> edges) {
        for (Lineariser.QueueEdge edge : edges) {
            boolean forced = clocks.ordered(skeleton.origin[edge.ahead()], skeleton.origin[edge.behind()]);
            if (forced || Decision.contains(attempt.decisions, edge.ahead(), edge.behind())) continue;
            attempts.push(new Attempt(attempt.cut, new Decision(edge.ahead(), edge.behind(), attempt.decisions)));
            attempts.push(new Attempt(attempt.cut, new Decision(edge.behind(), edge.ahead(), attempt.decisions)));
            return;
        }
        for (Lineariser.QueueEdge edge : edges) shrink(attempt, execution.firstStep(edge.behind()));
    }

    private void shrink(Attempt attempt, int step) {
        if (clocks.ordered(step, execution.previous(later))) return;
        int[] cut = clocks.without(attempt.cut, step);
        long identity = Clocks.hash(cut);
        for (Decision each = attempt.decisions; each != null; each = each.older()) {
            identity += Hashing.mix(each.first(), each.second());
        }
        if (tried.putIfAbsent(identity, 0) == LongIntMap.ABSENT) attempts.push(new Attempt(cut, attempt.decisions));
    }
}
