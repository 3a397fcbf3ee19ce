package dev.interloop.agent.trace;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The start of an execution, as turns in which one task takes some steps, and how to go on after them. */
public final class Schedule {
    /** In place of a turn's site: do not check it. */
    public static final int ANY_SITE = 0;

    /** In place of a steered turn's task: any that has no turn of its own left. */
    public static final long ANY_TASK = 0;

    private long[] tasks = new long[16];
    private int[] lengths = new int[16];
    private int[] sites = new int[16];
    private int turns;
    private boolean sampled;
    private long seed;
    private boolean detailed;
    private boolean hidesStalls;
    private @Nullable List<Departure> departures;

    /** The schedule that repeats every executed step of a trace, and checks each. */
    public static Schedule of(Trace trace) {
        Schedule schedule = new Schedule();
        for (int step = 0; step < trace.executedSteps(); step++) {
            schedule.add(trace.taskName(trace.task(step)), 1, trace.site(step));
        }
        return schedule;
    }

    public void clear() {
        turns = 0;
        sampled = false;
        detailed = false;
        hidesStalls = false;
        departures = null;
    }

    /** Lets the named task take {@code length} steps, the first of which must be at {@code site}. */
    public void add(long task, int length, int site) {
        if (turns == tasks.length) {
            tasks = Arrays.copyOf(tasks, 2 * turns);
            lengths = Arrays.copyOf(lengths, 2 * turns);
            sites = Arrays.copyOf(sites, 2 * turns);
        }
        tasks[turns] = task;
        lengths[turns] = length;
        sites[turns++] = site;
    }

    /** Goes on by partial-order sampling. Without this, a task runs on until it blocks. */
    public void thenSample(long seed) {
        this.sampled = true;
        this.seed = seed;
    }

    /** Asks for step and task details, which are slow to gather. */
    public void requestDetails() {
        detailed = true;
    }

    /**
     * Makes the execution take these departures from the usual order, and record its {@link Course}. The turns become
     * preferences: one whose task cannot run waits until it can, and its site is not checked.
     */
    public void steer(List<Departure> departures) {
        this.departures = departures;
    }

    public boolean steered() {
        return departures != null;
    }

    public List<Departure> departures() {
        return departures == null ? List.of() : departures;
    }

    /** Whether a task that stood still while a long timer came due early reads the clock as if it had not. */
    public void hideStalls(boolean hide) {
        hidesStalls = hide;
    }

    public boolean hidesStalls() {
        return hidesStalls;
    }

    public int turns() {
        return turns;
    }

    public long task(int turn) {
        return tasks[turn];
    }

    public int length(int turn) {
        return lengths[turn];
    }

    public int site(int turn) {
        return sites[turn];
    }

    public boolean sampled() {
        return sampled;
    }

    public long seed() {
        return seed;
    }

    public boolean detailed() {
        return detailed;
    }
}
