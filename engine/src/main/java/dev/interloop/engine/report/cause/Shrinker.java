package dev.interloop.engine.report.cause;

import dev.interloop.agent.trace.Course;
import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Runner;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.steps.Traces;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Looks for a simpler execution with the same failure. Each candidate is run, and kept only if it is simpler. */
public final class Shrinker {
    /** Lower is simpler. */
    private record Cost(int earlyTicks, int preemptions, int departures, int steps) {
        boolean isBelow(Cost other) {
            if (earlyTicks != other.earlyTicks) return earlyTicks < other.earlyTicks;
            if (preemptions != other.preemptions) return preemptions < other.preemptions;
            return departures != other.departures ? departures < other.departures : steps < other.steps;
        }

        /** Only the usual order itself could be simpler. */
        boolean isLeast() {
            return earlyTicks == 0 && preemptions == 0 && departures <= 1;
        }

        static Cost of(Trace trace) {
            int earlyTicks = 0;
            for (int step = 0; step < trace.executedSteps(); step++) {
                if (Traces.isEarlyTick(trace, step)) earlyTicks++;
            }
            Course course = trace.course();
            return new Cost(
                    earlyTicks, course.preemptions(), course.departures().size(), trace.steps());
        }
    }

    private final Trials trials;
    private final Predicate<Trace> failsAlike;
    private final Set<List<Turn>> tried = new HashSet<>();
    /** The turns that begin with a departure. */
    private final BitSet departing = new BitSet();

    private Trace best;
    private List<Turn> turns;
    private Cost cost;

    private Shrinker(Trials trials, Predicate<Trace> failsAlike, Trace first) {
        this.trials = trials;
        this.failsAlike = failsAlike;
        adopt(first);
    }

    /** The schedule that repeats an execution as it is, and records its course. */
    public static Schedule unshrunk(Trace failing) {
        return Turn.schedule(Turn.of(failing));
    }

    /** Returns the trace of a steered execution, or nothing if the failure does not even repeat. */
    public static @Nullable Trace shrink(Runner runner, Trace failing, Predicate<Trace> failsAlike) {
        Trials trials = new Trials(runner);
        Trace repeated = trials.run(unshrunk(failing));
        return failsAlike.test(repeated) ? new Shrinker(trials, failsAlike, repeated).simplest() : null;
    }

    private Trace simplest() {
        if (cost.departures > 0) accept(List.of());
        boolean improved = true;
        while (improved && !isDone()) {
            improved = accept(Regrouping.of(best));
            improved |= accept(withoutClock());
            improved |= cutTail();
            for (int turn = turns.size() - 1; turn >= 0 && !isDone(); turn--) {
                if (turn < turns.size()) improved |= simplify(turn);
            }
        }
        return best;
    }

    private boolean isDone() {
        return cost.isLeast() || trials.exhausted();
    }

    private List<Turn> withoutClock() {
        return turns.stream().filter(turn -> turn.task() != Hashing.rootName(1)).toList();
    }

    /** Leaves all after some turn to the usual order, halving to find the earliest such turn. */
    private boolean cutTail() {

        List<Turn> whole = turns;
        boolean improved = false;
        for (int low = 0, high = whole.size(); high - low > 1 && !isDone(); ) {
            int middle = (low + high) / 2;
            Trace trace = trials.run(Turn.schedule(whole.subList(0, middle)));
            if (failsAlike.test(trace)) {
                improved |= keepIfSimpler(trace);
                high = middle;
            } else {
                low = middle;
            }
        }
        return improved;
    }

    /** Tries to do without the switch into a turn. */
    private boolean simplify(int index) {
        if (!departing.get(index)) return false;
        long before = index == 0 ? Schedule.ANY_TASK : turns.get(index - 1).task();
        int resumption = nextTurnOf(before, index);
        int sequel = nextTurnOf(turns.get(index).task(), index + 1);
        return (resumption >= 0 && (accept(moved(resumption, index)) || accept(moved(index - 1, resumption - 1))))
                || (resumption < 0 && index > 0 && (accept(prolonged(index - 1)) || accept(without(index - 1))))
                || (sequel >= 0 && accept(moved(index, sequel - 1)))
                || accept(withoutImplied(index))
                || accept(without(index))
                || (index + 1 < turns.size() && accept(moved(index, index + 1)));
    }

    /** Also leaves out the turns after the last departure, which would otherwise pin the present order down. */
    private List<Turn> withoutImplied(int index) {
        return List.copyOf(without(index).subList(0, departing.length() - 1));
    }

    private int nextTurnOf(long task, int from) {
        for (int index = from; index < turns.size(); index++) {
            if (turns.get(index).task() == task) return index;
        }
        return -1;
    }

    private List<Turn> moved(int from, int to) {
        List<Turn> changed = without(from);
        changed.add(to, turns.get(from));
        return changed;
    }

    private List<Turn> without(int index) {
        List<Turn> changed = new ArrayList<>(turns);
        changed.remove(index);
        return changed;
    }

    private List<Turn> prolonged(int index) {
        List<Turn> changed = new ArrayList<>(turns);
        changed.set(index, new Turn(turns.get(index).task(), turns.get(index).length() + Turn.SLACK));
        return changed;
    }

    private boolean accept(List<Turn> candidate) {
        if (trials.exhausted() || candidate.equals(turns) || !tried.add(candidate)) return false;
        Trace trace = trials.run(Turn.schedule(candidate));
        return failsAlike.test(trace) && keepIfSimpler(trace);
    }

    private boolean keepIfSimpler(Trace trace) {
        if (!Cost.of(trace).isBelow(cost)) return false;
        adopt(trace);
        return true;
    }

    private void adopt(Trace trace) {
        best = Traces.copy(trace);
        turns = Turn.of(best);
        cost = Cost.of(best);
        departing.clear();
        for (int step = 1, turn = 0; step < best.executedSteps(); step++) {
            boolean begins = step == 1 || best.task(step) != best.task(step - 1);
            if (begins) departing.set(turn++, best.course().departsAt(step));
        }
    }
}
