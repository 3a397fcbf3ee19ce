package dev.interloop.engine.report.cause;

import dev.interloop.agent.trace.Ending;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Runner;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.steps.Dependence;
import dev.interloop.engine.report.steps.Plumbing;
import dev.interloop.engine.report.steps.Precedence;
import dev.interloop.engine.report.steps.Traces;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the steps whose order matters, by running the likeliest pairs the other way round. */
public final class CauseFinder {
    private static final int MAX_CAUSES = 6;
    private static final int MAX_TRIED = 40;
    private static final int MAX_SUSPECTS = 20_000;

    private static final int MAX_EARLIER_ACCESSES = 6;
    private static final int MAX_STEPS_BACK = 500;

    /** What a pair is about. A later kind is blamed only if no pair of an earlier kind is. */
    private enum Kind {
        DATA,
        LOCK,
        PLUMBING
    }

    private record Suspect(Cause cause, Kind kind, int distanceToPreemption) {}

    private final Trials trials;
    private final Trace trace;
    private final Dependence dependence;
    private final Delays delays;
    private final Ordinals ordinals;
    private final Precedence precedence;
    private final List<Cause> causes = new ArrayList<>();

    private CauseFinder(Runner runner, Trace trace) {
        this.trace = trace;
        trials = new Trials(runner);
        dependence = new Dependence(trace);
        delays = new Delays(trace, dependence);
        ordinals = new Ordinals(trace);
        precedence = new Precedence(trace, dependence);
    }

    /** The most telling comes first. The trace must be a copy, of a steered execution. */
    public static List<Cause> of(Runner runner, Trace failing) {
        return new CauseFinder(runner, failing).find();
    }

    private List<Cause> find() {
        List<Suspect> suspects = suspects();
        for (Kind kind : Kind.values()) {
            blame(suspects, kind, false);
            if (causes.isEmpty()) blame(suspects, kind, true);
            if (causes.isEmpty() && kind == Kind.DATA && trace.ending() == Ending.FAILED) {
                new MissingStep(trials, trace, delays).find().ifPresent(causes::add);
            }
            if (!causes.isEmpty()) break;
        }
        return causes;
    }

    /**
     * Reverses one pair at a time. That may not be enough, as when a put takes many steps to show. Then the second
     * step's whole turn goes first, which proves less about the pair, so that only the likeliest one is blamed.
     */
    private void blame(List<Suspect> suspects, Kind kind, boolean wholeTurn) {
        List<Cause> likeliest = suspects.stream()
                .filter(suspect -> suspect.kind == kind)
                .flatMap(suspect -> wholeTurn ? withEarlierReads(suspect.cause) : Stream.of(suspect.cause))
                .limit(MAX_TRIED)
                .toList();
        for (Cause suspect : likeliest) {
            if (isKnown(suspect) || !matters(suspect, wholeTurn)) continue;
            causes.add(suspect);
            if (wholeTurn || causes.size() == MAX_CAUSES) return;
        }
    }

    /** Near a preemption first, since shrinking has left only those that the failure needs; then the latest. */
    private List<Suspect> suspects() {
        List<Suspect> suspects = new ArrayList<>();
        int[] distances = distancesToPreemption();
        for (int step = trace.executedSteps() - 1; step >= 0 && suspects.size() < MAX_SUSPECTS; step--) {
            for (int source : dependence.sourcesOf(step).toArray()) {
                boolean timed = trace.op(source) == Op.TICK || trace.op(step) == Op.TICK;
                if (timed || precedence.forces(source, step)) continue;
                Cause cause = Cause.between(trace, acquisitionFor(source, step), step);
                if (cause.location() == Trace.NONE) continue;
                if (changesNothing(cause)) cause = withChangeBefore(cause);
                if (cause == null) continue;
                suspects.add(new Suspect(cause, kindOf(cause), Math.min(distances[source], distances[step])));
            }
        }
        suspects.sort(Comparator.comparingInt(Suspect::distanceToPreemption));
        return suspects;
    }

    /** Two accesses to memory that both leave it as it was would have done the same in the other order. */
    private boolean changesNothing(Cause cause) {
        int location = cause.location();
        return !trace.modelled(location)
                && !Traces.changes(trace, cause.first(), location)
                && !Traces.changes(trace, cause.second(), location);
    }

    /** A failed compare-and-set counts as a write, so mere reads stand between it and the change that it saw. */
    private @Nullable Cause withChangeBefore(Cause cause) {
        for (int step = cause.first(); step >= Math.max(0, cause.first() - MAX_STEPS_BACK); step--) {
            if (!Traces.changes(trace, step, cause.location())) continue;
            return precedence.forces(step, cause.second())
                    ? null
                    : new Cause(step, cause.second(), cause.location(), null);
        }
        return null;
    }

    /** A pair, and then pairs with the first task's earlier looks at the location, on which it may have acted. */
    private Stream<Cause> withEarlierReads(Cause cause) {
        int task = trace.task(cause.first());
        int location = cause.location();
        return IntStream.iterate(cause.first(), step -> step >= 0, step -> step - 1)
                .filter(step -> trace.task(step) == task && Traces.access(trace, step, location) != Trace.NONE)
                .takeWhile(step -> !precedence.forces(step, cause.second()))
                .filter(step -> Traces.conflict(trace, step, cause.second()) == location)
                .limit(MAX_EARLIER_ACCESSES)
                .mapToObj(step -> new Cause(step, cause.second(), location, null));
    }

    /** Taking a lock races with the previous taking of it, and not with the release. */
    private int acquisitionFor(int source, int step) {
        if (trace.op(step) != Op.LOCK || trace.op(source) != Op.UNLOCK) return source;
        int lock = Traces.mainLocation(trace, source);
        for (int earlier = source - 1; earlier >= 0; earlier--) {
            if (trace.task(earlier) == trace.task(source) && Traces.mainLocation(trace, earlier) == lock)
                return earlier;
        }
        return source;
    }

    private Kind kindOf(Cause cause) {
        if (Plumbing.includes(trace, cause.first()) || Plumbing.includes(trace, cause.second())) return Kind.PLUMBING;
        // The order of two posts matters only through what their handlers do.
        if (trace.op(cause.first()) == Op.POST && trace.op(cause.second()) == Op.POST) return Kind.PLUMBING;
        return trace.op(cause.first()) == Op.LOCK && trace.op(cause.second()) == Op.LOCK ? Kind.LOCK : Kind.DATA;
    }

    /** For each step: how many steps of its own task lie between it and a point where that task was preempted. */
    private int[] distancesToPreemption() {
        int far = Integer.MAX_VALUE / 2;
        int[] distances = new int[trace.executedSteps()];
        int[] running = new int[trace.tasks()];
        Arrays.fill(running, far);
        for (int step = distances.length - 1; step >= 0; step--) {
            int task = trace.task(step);
            if (trace.course().preemptsAt(step + 1)) running[task] = 0;
            distances[step] = running[task] == far ? far : running[task]++;
        }
        Arrays.fill(running, far);
        for (int step = 0; step < distances.length; step++) {
            int task = trace.task(step);
            if (running[task] != far) distances[step] = Math.min(distances[step], ++running[task]);
            if (trace.course().preemptsAt(step + 1)) running[task] = 0;
        }
        return distances;
    }

    /** One pair says enough about two tasks and a location. */
    private boolean isKnown(Cause suspect) {
        return causes.stream().anyMatch(cause -> cause.location() == suspect.location() && sameTasks(cause, suspect));
    }

    private boolean sameTasks(Cause one, Cause other) {
        return trace.task(one.first()) == trace.task(other.first())
                && trace.task(one.second()) == trace.task(other.second());
    }

    private boolean matters(Cause suspect, boolean wholeTurn) {
        int first = suspect.first();
        int second = suspect.second();
        int loop = trace.loop(trace.task(first));
        boolean sameLoop = loop != Trace.NONE && loop == trace.loop(trace.task(second));
        int target = second;
        while (wholeTurn && target + 1 < trace.executedSteps() && trace.task(target + 1) == trace.task(second))
            target++;

        List<Integer> pivots = delays.pivots(first);
        // What decides a job's fate comes before any step that conflicts, as when it finds itself not yet cancelled.
        if (wholeTurn && kindOf(suspect) == Kind.PLUMBING) pivots.add(startOfTurn(first));
        for (int pivot : pivots) {
            if (trials.exhausted()) return false;
            if (precedence.forces(pivot, second) || (sameLoop && trace.task(pivot) == trace.task(first))) continue;
            Trace other = trials.run(Turn.schedule(delays.until(pivot, target)));
            Ordinals there = new Ordinals(other);
            int firstThere = there.findLoosely(ordinals, first);
            int secondThere = there.findLoosely(ordinals, second);
            boolean reversed = secondThere != Trace.NONE && (firstThere == Trace.NONE || firstThere > secondThere);
            if (reversed && other.ending() == Ending.FINISHED) return true;
            if (reversed && !wholeTurn) return false;
        }
        return false;
    }

    private int startOfTurn(int step) {
        int start = step;
        while (start > 0 && trace.task(start - 1) == trace.task(step)) start--;
        return start;
    }
}
