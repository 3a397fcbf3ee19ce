package dev.interloop.agent.runtime;

import dev.interloop.agent.trace.Course;
import dev.interloop.agent.trace.Departure;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the steps of an execution that is shrunk, explained or replayed, and records its {@link Course}. Replay
 * tokens hold only the departures from the usual order, so that order cannot change, whatever a search may prefer.
 */
final class Steering {
    /** A task gives way after this many steps in a row, or a spin could starve what it waits for. */
    private static final int FAIR_SHARE = 10_000;

    /** Whether the step just chosen is taken against its guards. */
    boolean forced;

    private final Execution execution;
    private final Trace trace;
    private final List<Task> live;
    private final Wishes wishes;
    private final Deque<Departure> ahead;
    private final Course course = new Course();

    private int landmarksPassed;
    private int lastDeparture;
    private int stepsInARow;
    private long share = FAIR_SHARE;

    Steering(Execution execution, Schedule schedule, List<Task> live) {
        this.execution = execution;
        this.live = live;
        trace = execution.trace;
        wishes = new Wishes(schedule);
        ahead = new ArrayDeque<>(schedule.departures());
        trace.setCourse(course);
    }

    /** Returns nothing if the execution is over. */
    @Nullable
    Task next(@Nullable Task current) {
        forced = false;
        // The clock's first step does nothing. Taking it at once leaves only ticks to steer.
        if (trace.steps() == 0) return execution.clock.task;
        Task usual = usual(current);
        if (usual == null) return null;
        Task next = ahead.isEmpty() ? wished(usual, current) : directed(usual);
        if (next == null) return null;
        if (next != usual) noteDeparture(next, usual == current);
        wishes.stepped(next);
        // Going on beyond its share costs a departure, so a long turn must not have to ask often.
        share = next != current ? FAIR_SHARE : next == usual ? share : 4 * share;
        stepsInARow = next == current ? stepsInARow + 1 : 0;
        return next;
    }

    /** A task goes on until it blocks or has had its share; then the oldest that can run; the clock comes last. */
    private @Nullable Task usual(@Nullable Task current) {
        Task clock = execution.clock.task;
        if (current != null && enabled(current)) {
            if (stepsInARow < share) return current;
            Task other = firstEnabledAfter(current.id);
            if (other == null) other = firstEnabledAfter(Trace.NONE);
            return other == current && enabled(clock) ? clock : other;
        }
        Task first = firstEnabledAfter(Trace.NONE);
        if (first != null) return first;
        if (enabled(clock)) return clock;
        forced = true;
        return execution.rest.forcible();
    }

    private @Nullable Task firstEnabledAfter(int id) {
        Task first = null;
        for (Task task : live) {
            boolean earlier = task.id > id && (first == null || task.id < first.id);
            if (earlier && task != execution.clock.task && enabled(task)) first = task;
        }
        return first;
    }

    private boolean enabled(Task task) {
        return task == execution.clock.task ? execution.clock.canTick() : task.pending.enabled();
    }

    private Task wished(Task usual, @Nullable Task current) {
        Task best = usual;
        int bestRank = wishes.rank(usual);
        for (Task task : live) {
            if (task == usual || !enabled(task) || (task == execution.clock.task && !wishes.hasTurn(task))) continue;
            int rank = wishes.rank(task);
            if (rank < bestRank || (rank == bestRank && task == current && best != usual)) {
                best = task;
                bestRank = rank;
            }
        }
        return best;
    }

    private @Nullable Task directed(Task usual) {
        Departure departure = ahead.element();
        if (Landmarks.of(trace, trace.steps() - 1) != departure.landmark() || ++landmarksPassed < departure.count()) {
            return usual;
        }
        ahead.remove();
        landmarksPassed = 0;
        Task named = null;
        for (Task task : live) {
            if (task.id == departure.task()) named = task;
        }
        if (named != null && enabled(named)) return named;
        execution.diverge(Schedule.ANY_SITE, named);
        return null;
    }

    private void noteDeparture(Task next, boolean preempts) {
        int step = trace.steps();
        int landmark = Landmarks.of(trace, step - 1);
        int count = 0;
        for (int earlier = lastDeparture; earlier < step; earlier++) {
            if (Landmarks.of(trace, earlier) == landmark) count++;
        }
        lastDeparture = step;
        course.add(step, new Departure(landmark, count, next.id), preempts);
    }
}
