package dev.interloop.agent.trace;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** How a steered execution differed from the usual order, in which each task runs until it blocks. */
public final class Course {
    private final List<Departure> departures = new ArrayList<>();
    private final BitSet departing = new BitSet();
    private final BitSet preempting = new BitSet();

    /** Notes that a step was not the usual one. It preempts if the task before it could have gone on. */
    public void add(int step, Departure departure, boolean preempts) {
        departures.add(departure);
        departing.set(step);
        preempting.set(step, preempts);
    }

    /** A schedule that is steered by these repeats the execution. */
    public List<Departure> departures() {
        return departures;
    }

    public boolean departsAt(int step) {
        return departing.get(step);
    }

    public boolean preemptsAt(int step) {
        return preempting.get(step);
    }

    public int preemptions() {
        return preempting.cardinality();
    }
}
