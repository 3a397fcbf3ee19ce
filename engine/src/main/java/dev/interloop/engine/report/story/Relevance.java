package dev.interloop.engine.report.story;

import dev.interloop.agent.trace.Ending;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.cause.Cause;
import dev.interloop.engine.report.steps.Dependence;
import dev.interloop.engine.report.steps.Locks;
import dev.interloop.engine.report.steps.Place;
import dev.interloop.engine.report.steps.Precedence;
import dev.interloop.engine.report.steps.Traces;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Picks the rows that help to understand a failure, the most helpful first. */
final class Relevance {
    /** A reader takes in little more, even where there is room. */
    private static final int MAX_ROWS = 30;

    private static final int SAME_LOCATION_ROWS = 8;
    private static final int CONTEXT_ROWS = 10;
    /** A story with this many rows needs no more around them. */
    private static final int MAX_ROWS_WITH_CONTEXT = 18;

    private static final int REPEATS_PER_PLACE = 3;
    private static final int MAX_CANDIDATES = 500;
    private static final int LAST_READS = 2;

    private final Trace trace;
    private final Cast cast;
    private final Phrases phrases;
    private final Folding rows;

    /** The locations that tasks compete for, as opposed to those that are only set up and then read. */
    private final BitSet contended = new BitSet();

    private final NavigableSet<Integer> anchors;
    private final Set<Integer> picked = new LinkedHashSet<>();

    Relevance(Trace trace, Cast cast, Phrases phrases, Folding rows, Collection<Integer> anchors) {
        this.trace = trace;
        this.cast = cast;
        this.phrases = phrases;
        this.rows = rows;
        this.anchors = new TreeSet<>(anchors);
        Dependence dependence = new Dependence(trace);
        Precedence precedence = new Precedence(trace, dependence);
        for (int step = 0; step < trace.executedSteps(); step++) {
            int later = step;
            dependence
                    .sourcesOf(step)
                    .filter(source -> !precedence.forces(source, later)
                            && !cast.place(source).isInConstructor())
                    .forEach(source -> contended.set(Traces.conflict(trace, source, later)));
        }
    }

    /** The marked steps come in order of importance. */
    List<Integer> pick(Finding finding, Collection<Integer> marked, List<LastRead> lastReads) {
        for (int step : marked) picked.add(rows.rowOf(step));
        int last = trace.executedSteps() - 1;
        Set<Integer> locations = new HashSet<>();
        for (Cause cause : finding.causes()) locations.add(cause.location());
        if (trace.ending() == Ending.FAILED) addLastReads(lastReads, locations);
        else if (!finding.isDataRace()) addWaiters(locations);
        for (int step = 1; step <= last && anchors.size() < MAX_ROWS; step++) {
            if (trace.course().preemptsAt(step)) anchors.add(step - 1);
        }
        if (anchors.isEmpty() || trace.ending() == Ending.FAILED) anchors.add(last);
        addNearest(step -> phrases.timedOut(step) && trace.op(step) != Op.SLEEP, LAST_READS);
        addNearest(step -> touchesAny(step, locations) && cast.isTelling(step), SAME_LOCATION_ROWS);
        Set<Actor> leading = anchors.stream().map(cast::actor).collect(Collectors.toSet());
        addNearest(
                step -> leading.contains(cast.actor(step))
                        && cast.isTelling(step)
                        && !addsStage(step)
                        && contended.get(Traces.mainLocation(trace, step)),
                Math.min(CONTEXT_ROWS, MAX_ROWS_WITH_CONTEXT - picked.size()));
        return picked.stream().limit(MAX_ROWS).toList();
    }

    /** What each thread that is stuck did last, and what others did to the thing that it waits for. */
    private void addWaiters(Set<Integer> locations) {
        for (int step = trace.executedSteps(); step < trace.steps(); step++) {
            Op op = trace.op(step);
            if (op == Op.JOIN || op == Op.TAKE || op == Op.TICK || anchors.size() >= MAX_ROWS) continue;
            int previous = trace.executedSteps() - 1;
            while (previous > 0 && trace.task(previous) != trace.task(step)) previous--;
            anchors.add(previous);
            if (op != Op.LOCK) locations.add(Traces.mainLocation(trace, step));
            for (int lock : Locks.heldAt(trace, step)) picked.add(rows.rowOf(lock));
        }
    }

    private void addLastReads(List<LastRead> reads, Set<Integer> locations) {
        int found = 0;
        for (LastRead each : reads) {
            if (found == LAST_READS || rereads(each.read()) || !add(each.read())) continue;
            found++;
            int location = Traces.mainLocation(trace, each.read());
            if (contended.get(location)) locations.add(location);
            if (each.write() != Trace.NONE && cast.isTelling(each.write())) add(each.write());
        }
    }

    private boolean touchesAny(int step, Set<Integer> locations) {
        for (int access = trace.firstAccess(step); access < trace.accessEnd(step); access++) {
            if (locations.contains(trace.accesses().location(access))) return true;
        }
        return false;
    }

    /** The stage shows as a handler when it runs. */
    private boolean addsStage(int step) {
        return trace.op(step) == Op.QUERY && cast.place(step).call().startsWith("CompletableFuture.");
    }

    private void addNearest(IntPredicate wanted, int limit) {
        int goal = picked.size() + limit;
        Iterator<Integer> nearest = IntStream.range(0, trace.executedSteps())
                .filter(wanted)
                .boxed()
                .sorted(Comparator.comparingInt(this::distance))
                .limit(MAX_CANDIDATES)
                .iterator();
        Map<Place, Integer> repeats = new HashMap<>();
        while (nearest.hasNext() && picked.size() < goal) {
            int step = nearest.next();
            // The turns of a loop say nothing new.
            if (repeats.getOrDefault(cast.place(step), 0) >= REPEATS_PER_PLACE || rereads(step)) continue;
            if (add(step)) repeats.merge(cast.place(step), 1, Integer::sum);
        }
    }

    /** Whether a row that says the same is picked already, from the same turn. */
    private boolean rereads(int step) {
        String text = rows.get(rows.rowOf(step)).text();
        return picked.stream()
                .map(rows::get)
                .filter(row -> row.text().equals(text) && row.actor().equals(cast.actor(step)))
                .anyMatch(row -> IntStream.range(Math.min(step, row.first()), Math.max(step, row.first()))
                        .allMatch(between -> trace.task(between) == trace.task(step)));
    }

    /** In rows, to the nearest anchor. */
    private int distance(int step) {
        Integer before = anchors.floor(step);
        Integer after = anchors.ceiling(step);
        int row = rows.rowOf(step);
        return Math.min(
                before == null ? Integer.MAX_VALUE : row - rows.rowOf(before),
                after == null ? Integer.MAX_VALUE : rows.rowOf(after) - row);
    }

    private boolean add(int step) {
        return !rows.isRemnant(rows.rowOf(step)) && picked.add(rows.rowOf(step));
    }
}
