package dev.interloop.agent.trace;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One execution as plain data. Steps, tasks, loops and locations are numbered from zero in order of appearance, and
 * the numbers mean nothing in another execution. The executed steps come first; then, for each task that has begun
 * and is blocked at the end, the step that it waits to take.
 */
public final class Trace {
    public static final int NONE = -1;

    private final Accesses accesses = new Accesses();

    private int[] stepTasks = new int[256];
    private int[] stepSites = new int[256];
    private int[] firstAccesses = new int[256];
    private byte[] ops = new byte[256];
    private final BitSet forced = new BitSet();
    private int steps;
    private int executedSteps;

    private long[] taskNames = new long[16];
    private int[] taskOrigins = new int[16];
    private int[] taskLoops = new int[16];
    private int[] taskThreads = new int[16];
    private int tasks;

    private long[] loopNames = new long[4];
    private final BitSet orderObserved = new BitSet();
    private int loops;

    private int[] locationNames = new int[64];
    private final BitSet modelled = new BitSet();
    private int locations;

    private final List<StepDetail> stepDetails = new ArrayList<>();
    private final List<TaskDetail> taskDetails = new ArrayList<>();

    private Ending ending = Ending.FINISHED;
    private String message = "";
    private @Nullable Throwable thrown;
    private @Nullable String gap;
    private long measuredStall;
    private @Nullable Course course;

    public void clear() {
        accesses.clear();
        forced.clear();
        orderObserved.clear();
        modelled.clear();
        course = null;

        stepDetails.clear();
        taskDetails.clear();
        steps = executedSteps = tasks = loops = locations = 0;
        end(Ending.FINISHED, "", null);
        gap = null;
        measuredStall = 0;
    }

    /** Adds an executed step; its accesses follow through {@link #accesses()}. */
    public int addStep(int task, Op op, int site) {
        executedSteps++;
        return addBlockedStep(task, op, site);
    }

    public int addBlockedStep(int task, Op op, int site) {
        if (steps == stepTasks.length) growSteps();
        stepTasks[steps] = task;
        stepSites[steps] = site;
        ops[steps] = (byte) op.ordinal();
        firstAccesses[steps] = accesses.size();
        return steps++;
    }

    private void growSteps() {
        stepTasks = Arrays.copyOf(stepTasks, 2 * steps);
        stepSites = Arrays.copyOf(stepSites, 2 * steps);
        firstAccesses = Arrays.copyOf(firstAccesses, 2 * steps);
        ops = Arrays.copyOf(ops, 2 * steps);
    }

    /** Marks a step that was taken against its guards because nothing else could run, such as a time-out. */
    public void markForced(int step) {
        forced.set(step);
    }

    /** Adds a task that {@code origin} starts, or posts to {@code loop}. Either may be {@link #NONE}. */
    public int addTask(long name, int origin, int loop) {
        if (tasks == taskNames.length) {
            taskNames = Arrays.copyOf(taskNames, 2 * tasks);
            taskOrigins = Arrays.copyOf(taskOrigins, 2 * tasks);
            taskLoops = Arrays.copyOf(taskLoops, 2 * tasks);
            taskThreads = Arrays.copyOf(taskThreads, 2 * tasks);
        }
        taskThreads[tasks] = NONE;

        taskNames[tasks] = name;
        taskOrigins[tasks] = origin;
        taskLoops[tasks] = loop;
        return tasks++;
    }

    /** Adds a loop, under a name that holds across executions. */
    public int addLoop(long name) {
        if (loops == loopNames.length) loopNames = Arrays.copyOf(loopNames, 2 * loops);
        loopNames[loops] = name;
        return loops++;
    }

    /** Says that the program depends on the order of this loop's queue, so that posts to it must conflict. */
    public void markOrderObserved(int loop) {
        orderObserved.set(loop);
    }

    /** Adds a location. Its name speeds the search up if it holds across executions, and does no harm if not. */
    public int addLocation(int name) {
        if (locations == locationNames.length) locationNames = Arrays.copyOf(locationNames, 2 * locations);
        locationNames[locations] = name;
        return locations++;
    }

    public void end(Ending ending, String message, @Nullable Throwable thrown) {
        this.ending = ending;
        this.message = message;
        this.thrown = thrown;
    }

    /** Says why this trace may lack behaviour, which rules the verdict "complete" out. */
    public void noteGap(String reason) {
        if (gap == null) gap = reason;
    }

    public void setThread(int task, int thread) {
        taskThreads[task] = thread;
    }

    public void markModelled(int location) {
        modelled.set(location);
    }

    public void setCourse(Course course) {
        this.course = course;
    }

    /** A number that the tasks of one thread share, or {@link #NONE} if the task has not run on any. */
    public int thread(int task) {
        return taskThreads[task];
    }

    /** Whether a location is a model's state, as opposed to a field or an element. */
    public boolean modelled(int location) {
        return modelled.get(location);
    }

    /** Only a steered execution has one. */
    public Course course() {
        return Objects.requireNonNull(course, "the execution was not steered");
    }

    /** Says that a task read the clock after it had stood still while a timer with this delay came due early. */
    public void noteMeasuredStall(long delay) {
        measuredStall = Math.max(measuredStall, delay);
    }

    /** The longest such delay, or zero. */
    public long measuredStall() {
        return measuredStall;
    }

    public Accesses accesses() {
        return accesses;
    }

    /** The number of steps, blocked ones included. */
    public int steps() {
        return steps;
    }

    public int executedSteps() {
        return executedSteps;
    }

    public int task(int step) {
        return stepTasks[step];
    }

    public Op op(int step) {
        return Op.of(ops[step]);
    }

    /** Identifies the instruction behind a step, within this JVM. */
    public int site(int step) {
        return stepSites[step];
    }

    public boolean forced(int step) {
        return forced.get(step);
    }

    public int firstAccess(int step) {
        return firstAccesses[step];
    }

    /** One past the step's last access. */
    public int accessEnd(int step) {
        return step + 1 < steps ? firstAccesses[step + 1] : accesses.size();
    }

    public int tasks() {
        return tasks;
    }

    /** A name that holds across executions and JVMs; see {@link Hashing#childName}. */
    public long taskName(int task) {
        return taskNames[task];
    }

    /** The step that started or posted the task, or {@link #NONE}. One step can post several messages. */
    public int origin(int task) {
        return taskOrigins[task];
    }

    /** The loop that runs the task, or {@link #NONE} for a thread. */
    public int loop(int task) {
        return taskLoops[task];
    }

    public int loops() {
        return loops;
    }

    public long loopName(int loop) {
        return loopNames[loop];
    }

    public boolean orderObserved(int loop) {
        return orderObserved.get(loop);
    }

    public int locations() {
        return locations;
    }

    public int locationName(int location) {
        return locationNames[location];
    }

    /** One for each step if the schedule asked for details; else empty. */
    public List<StepDetail> stepDetails() {
        return stepDetails;
    }

    /** One for each task if the schedule asked for details; else empty. */
    public List<TaskDetail> taskDetails() {
        return taskDetails;
    }

    public Ending ending() {
        return ending;
    }

    public String message() {
        return message;
    }

    public @Nullable Throwable thrown() {
        return thrown;
    }

    public @Nullable String gap() {
        return gap;
    }
}
