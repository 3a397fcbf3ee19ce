package dev.interloop.engine.report.cause;

import dev.interloop.agent.trace.Ending;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.steps.Dependence;
import dev.interloop.engine.report.steps.Locks;
import dev.interloop.engine.report.steps.Plumbing;
import dev.interloop.engine.report.steps.Traces;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Explains a failure that came before the step which would have prevented it, as a use before initialisation does.
 * That step is not in the failing trace, so it is found in an execution that holds the failing task back and passes.
 */
final class MissingStep {
    private final Trials trials;
    private final Trace trace;
    private final Delays delays;
    private final Ordinals ordinals;

    MissingStep(Trials trials, Trace trace, Delays delays) {
        this.trials = trials;
        this.trace = trace;
        this.delays = delays;
        ordinals = new Ordinals(trace);
    }

    Optional<Cause> find() {
        for (int pivot : pivots()) {
            if (trials.exhausted()) break;
            Schedule schedule = Turn.schedule(delays.untilQuiet(pivot));
            Trace other = trials.run(schedule);
            if (other.ending() != Ending.FINISHED || blame(other).isEmpty()) continue;
            schedule.requestDetails();
            return blame(Traces.copy(trials.run(schedule)));
        }
        return Optional.empty();
    }

    /** The failing task's steps from its last backwards, at doubling distances, and then what led to the task. */
    private Set<Integer> pivots() {
        int last = trace.executedSteps() - 1;
        int[] own = IntStream.rangeClosed(0, last)
                .filter(step -> trace.task(step) == trace.task(last))
                .toArray();
        Set<Integer> pivots = new LinkedHashSet<>();
        for (int back = 1; back <= own.length; back += Math.max(1, back / 2)) pivots.add(own[own.length - back]);
        pivots.addAll(delays.pivots(last));
        return pivots;
    }

    /** The first step of the failing trace that, in the passing one, comes after a conflicting step that is new. */
    private Optional<Cause> blame(Trace passing) {
        if (passing.ending() != Ending.FINISHED) return Optional.empty();
        Dependence dependence = new Dependence(passing);
        Ordinals there = new Ordinals(passing);
        Cause fallback = null;
        for (int step = 0; step < passing.executedSteps(); step++) {
            int here = ordinals.find(there, step);
            if (here == Trace.NONE) continue;
            for (int source : dependence.sourcesOf(step).toArray()) {
                if (ordinals.find(there, source) != Trace.NONE || passing.op(source) == Op.TICK) continue;
                int location = Traces.conflict(passing, source, step);
                int access =
                        trace.firstAccess(here) + Traces.access(passing, step, location) - passing.firstAccess(step);
                if (access >= trace.accessEnd(here) || !Traces.writes(passing, source, location)) continue;
                Cause.Missing missing = new Cause.Missing(passing, source, location);
                Cause cause = new Cause(here, Trace.NONE, trace.accesses().location(access), missing);
                if (!Plumbing.includes(passing, step) && !Locks.isUsedBy(passing.op(step))) return Optional.of(cause);
                if (fallback == null) fallback = cause;
            }
        }
        return Optional.ofNullable(fallback);
    }
}
