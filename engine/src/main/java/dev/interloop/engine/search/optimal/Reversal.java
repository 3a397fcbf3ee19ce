package dev.interloop.engine.search.optimal;

import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.engine.search.Allowance;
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
    /** Of the handlers that are under way on one loop in the cut, the first {@code triedAlone} have been kept alone. */
    private record Attempt(int[] cut, @Nullable Decision decisions, int triedAlone) {
        Attempt(int[] cut, @Nullable Decision decisions) {
            this(cut, decisions, 0);
        }
    }

    final Execution execution;
    /** The races of the execution that are to be reversed. */
    final IntList races = new IntList();

    private final Skeleton skeleton;
    private final Clocks clocks;
    private final Guards guards;
    private final Lineariser lineariser;
    private final Deque<Attempt> attempts = new ArrayDeque<>();
    private final LongIntMap tried = new LongIntMap();
    private final ExecutionIndex index;
    private final Dictionary dictionary;

    /** Deciding queue order is NP-complete, so the work on one race has a bound. */
    private final int maxAttempts;

    private final IntList underWay = new IntList();
    private int later;
    private int attemptsLeft;
    private boolean gaveUp;

    Reversal(Allowance allowance, ExecutionIndex index, Dictionary dictionary, int maxAttempts) {
        execution = new Execution(allowance);
        skeleton = execution.skeleton;
        clocks = execution.clocks;
        guards = new Guards(execution);
        lineariser = new Lineariser(execution);
        this.maxAttempts = maxAttempts;
        this.index = index;
        this.dictionary = dictionary;
    }

    /** Whether the latest race hit the bound. */
    boolean gaveUp() {
        return gaveUp;
    }

    /** Begins on a race, with all that does not follow its earlier step. */
    void start(int race) {
        later = execution.raceLater.get(race);
        attemptsLeft = maxAttempts;
        gaveUp = false;
        attempts.clear();
        tried.clear();
        int[] cut = clocks.everything();
        clocks.remove(cut, execution.raceEarlier.get(race));
        attempts.push(new Attempt(cut, null));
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
            if (index.find(prefix) != ExecutionIndex.NOT_FOUND) continue;
            if (findCrowdedLoop(cut)) {
                keepOneUnderWay(attempt);
            } else if (lineariser.linearise(cut, attempt.decisions)) {
                lineariser.write(later, dictionary, schedule);
                return prefix;
            } else {
                branch(attempt, lineariser.obstacles());
            }
        }
        return null;
    }

    /** Looks for a loop on which the cut leaves several handlers under way, and lists their first steps. */
    private boolean findCrowdedLoop(int[] cut) {
        for (int loop = 0; loop < skeleton.loops; loop++) {
            underWay.clear();
            execution.allowance.spend(cut.length);
            for (int chain = 0; chain < cut.length; chain++) {
                int last = clocks.lastIn(cut, chain);
                if (last == Execution.NONE || skeleton.endsTask(last)) continue;
                if (skeleton.loop[skeleton.task[last]] == loop) underWay.add(execution.firstStep(skeleton.task[last]));
            }
            if (underWay.size() > 1) return true;
        }
        return false;
    }

    /**
     * A valid prefix has begun at most one of them. The attempt comes back for each other choice, by when the execution
     * that this one leads to often contains them all.
     */
    private void keepOneUnderWay(Attempt attempt) {
        int kept = Execution.NONE;
        for (int i = 0; i < underWay.size(); i++) {
            if (!isNeeded(underWay.get(i))) continue;
            if (kept != Execution.NONE) return;
            kept = i;
        }
        if (kept == Execution.NONE) {
            kept = attempt.triedAlone;
            if (kept + 1 < underWay.size()) attempts.push(new Attempt(attempt.cut, attempt.decisions, kept + 1));
        }
        int[] cut = attempt.cut.clone();
        for (int i = 0; i < underWay.size(); i++) {
            if (i != kept) clocks.remove(cut, underWay.get(i));
        }
        push(cut, attempt);
    }

    private boolean isNeeded(int step) {
        return clocks.ordered(step, execution.previous(later));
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
        if (!isNeeded(step)) push(clocks.without(attempt.cut, step), attempt);
    }

    private void push(int[] cut, Attempt attempt) {
        long identity = Clocks.hash(cut);
        for (Decision each = attempt.decisions; each != null; each = each.older()) {
            identity += Hashing.mix(each.first(), each.second());
        }
        if (tried.putIfAbsent(identity, 0) == LongIntMap.ABSENT) attempts.push(new Attempt(cut, attempt.decisions));
    }
}
