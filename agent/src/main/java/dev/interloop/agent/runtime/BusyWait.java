package dev.interloop.agent.runtime;

import dev.interloop.agent.trace.Accesses;
import dev.interloop.agent.trace.Guard;
import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Trace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * Recognises a turn of a loop that has changed nothing, neither a local nor anything that it can share. The next turn
 * would be the same, so the task blocks until something that the turn has read changes.
 */
public final class BusyWait {
    /** A loop that waits in each turn cannot have a {@link SpinTrial}. Before a livelock, it runs this many more. */
    private static final int PROBE_TURNS = 200;

    private static final int NONE = -1;
    private static final long FIRST_CLOCK_STRIDE = TimeUnit.MICROSECONDS.toNanos(100);
    /** How many turns without a step count as one step towards {@code maxSteps}. */
    private static final int TURNS_PER_STEP = 200;

    /** A turn with more turns of inner loops than this is never taken for idle. */
    private static final int REMEMBERED_TURNS = 1024;

    private static final Aspect NOTHING = new Aspect("(nothing that can change)");

    // Nearly every task has a loop, and few ever need these arrays.
    private static final long[] NO_NUMBERS = {};
    private static final boolean[] NO_FLAGS = {};

    /** Whether the task has been probed, and has kept spinning. */
    private boolean confirmed;

    /** The landmark of the first step of the latest idle turn. */
    private int loop;

    /** How each recent turn, of any loop, began: the hash of the locals, the number of steps, and the birth mark. */
    private long[] starts = NO_NUMBERS;

    private long turns;
    private long birthsBeforeTurn;
    private int probeTurnsLeft;
    private long clockStride = FIRST_CLOCK_STRIDE;
    private long turnsWithoutStep;
    private int stepsAtLastTurn;

    private int hints;
    private int stepsAtFirstHint;

    private final List<Location> watched = new ArrayList<>();
    private long[] firstLevels = NO_NUMBERS;
    private long[] sums = NO_NUMBERS;
    private boolean[] locked = NO_FLAGS;
    private boolean readsClock;
    private boolean waits;

    /** How many steps the latest turn took before its only timed wait, if it held no lock there. */
    private int stepsBeforeWait = NONE;

    /** How many steps the task will have taken when it comes to the wait in which it is to pause. */
    private int stepsAtPause = NONE;

    /** A loop that did not come to that wait again. */
    private long pausesAtHead = Long.MAX_VALUE;

    private BusyWait() {}

    private static BusyWait of(Task task) {
        if (task.busyWait == null) task.busyWait = new BusyWait();
        return task.busyWait;
    }

    /** The head of a loop. The mark is zero on entry, and after that what the previous turn returned. */
    public static long turn(Task task, long mark, long locals) {
        count(task);
        BusyWait state = of(task);
        long hash = Hashing.mix(locals, task.children);
        int previous = slot(mark);
        if (mark > 0 && state.turns - mark < REMEMBERED_TURNS && state.starts[previous] == hash) {
            task.execution.recorder.settle();
            state.birthsBeforeTurn = state.starts[previous + 2];
            state.pauseIfIdle(task, (int) state.starts[previous + 1]);
        }
        int next = slot(++state.turns);
        if (next >= state.starts.length) state.starts = Arrays.copyOf(state.starts, 4 * next);
        state.starts[next] = hash;
        state.starts[next + 1] = Fusion.nextStep(task);
        state.starts[next + 2] = task.birthMark();
        return state.turns;
    }

    private static int slot(long turn) {
        return 3 * (int) (turn % REMEMBERED_TURNS);
    }

    /** Counts a turn, so that a loop without any step ends too. */
    public static void count(Task task) {
        Execution execution = task.execution;
        BusyWait state = of(task);
        if (execution.trace.steps() != state.stepsAtLastTurn) {
            state.stepsAtLastTurn = execution.trace.steps();
            state.turnsWithoutStep = 0;
        } else if (++state.turnsWithoutStep / TURNS_PER_STEP >= Math.max(execution.settings.maxSteps(), 1 << 16)) {
            execution.rest.reachStepLimit(task);
        }
        execution.checkLive();
        Breaks.takeIfDue(task);
    }

    /** Notes a call, such as {@code onSpinWait}, by which the program says that it is waiting. */
    public static void hint(Task task) {
        BusyWait state = of(task);
        if (state.hints++ == 0) state.stepsAtFirstHint = task.execution.trace.steps();
    }

    /** Whether, for the latter half of the execution, the task has said that it waits and nothing has changed. */
    static boolean onlyPaces(Task task) {
        Trace trace = task.execution.trace;
        int half = trace.steps() / 2;
        BusyWait state = of(task);
        if (state.hints < PROBE_TURNS || state.stepsAtFirstHint > half) return false;
        for (int access = trace.firstAccess(half); access < trace.accesses().size(); access++) {
            boolean memory = task.heap.get(trace.accesses().location(access)).aspect == null;
            if (memory && trace.accesses().delta(access) != 0) return false;
        }
        return true;
    }

    private void pauseIfIdle(Task task, int firstStep) {
        if (stepsAtPause != NONE) pausesAtHead = loop;
        stepsAtPause = NONE;
        if (!isIdle(task, firstStep)) {
            confirmed = false;
            clockStride = FIRST_CLOCK_STRIDE;
            return;
        }
        // A loop that sleeps and looks at the time is counting down to a deadline.
        if (readsClock && waits) return;
        SpinTrial trial = task.execution.rest.trial;
        if (trial != null) {
            trial.turned(loop);
            return;
        }
        if (canBeTried() && SpinTrial.endsByItself(task.execution, loop)) return;
        if (probeTurnsLeft > 0) {
            confirmed = --probeTurnsLeft == 0;
            return;
        }
        if (stepsBeforeWait >= 0 && pausesAtHead != loop) stepsAtPause = task.steps + stepsBeforeWait;
        else pause(task);
    }

    /**
     * Call before a timed wait. A loop that waits in each turn spends its time there, so there it pauses: an interrupt
     * lands inside the wait, and a change is noticed only when the wait is over. Returns whether it has paused.
     */
    static boolean pausesInWait(Task task) {
        BusyWait state = task.busyWait;
        if (state == null || state.stepsAtPause != task.steps) return false;
        state.stepsAtPause = NONE;
        state.pause(task);
        return true;
    }

    private void pause(Task task) {
        Wait.Alarm alarm =
                readsClock && clockStride < Clock.NEVER ? new Wait.Alarm(task, clockStride, false, false) : null;
        for (int i = 0; i < watched.size(); i++) {
            if (!locked[i]) task.pending.add(watched.get(i), Mode.READ, Guard.DIFFERS, firstLevels[i]);
        }
        if (alarm != null) alarm.declare(task);
        if (!task.pending.guarded) task.await(task.heap.of(this, NOTHING), Mode.READ, 1);
        task.step(Op.SPIN);
        if (alarm != null) {
            alarm.cancel(task);
            clockStride *= 2;
        }
        Trace trace = task.execution.trace;
        if (!trace.forced(trace.steps() - 1)) confirmed = false;
        else if (canBeTried()) task.execution.rest.trial = new SpinTrial(task.execution, loop);
        else probeTurnsLeft = PROBE_TURNS;
    }

    private boolean canBeTried() {
        return !readsClock && !waits;
    }

    /** For a task that is paused in a busy-wait. */
    boolean awaitsTrial(Execution execution) {
        return canBeTried() && SpinTrial.isDue(execution, loop);
    }

    boolean awaitsProbe() {
        return !canBeTried() && !confirmed;
    }

    /** Whether the task's steps since {@code firstStep} have left no mark. Gathers what they have read. */
    private boolean isIdle(Task task, int firstStep) {
        Trace trace = task.execution.trace;
        watched.clear();
        readsClock = waits = false;
        boolean anyStep = false;
        int ownSteps = 0;
        stepsBeforeWait = NONE;
        for (int step = firstStep; step < trace.steps(); step++) {
            if (trace.task(step) != task.id) continue;
            if (!anyStep) loop = Landmarks.of(trace, step);
            anyStep = true;
            Op op = trace.op(step);
            if (op == Op.WAIT) return false;
            readsClock |= op == Op.READ_CLOCK;
            if (op == Op.SET_TIMER) stepsBeforeWait = waits || holdsLock() ? NONE : ownSteps;
            waits |= op == Op.SET_TIMER;
            if (op != Op.SPIN) ownSteps++;
            for (int access = trace.firstAccess(step); access < trace.accessEnd(step); access++) {
                if (!leavesNoMark(task, op, access)) return false;
            }
        }
        return anyStep && !holdsLock();
    }

    /** Whether the steps gathered so far have taken a lock and kept it. */
    private boolean holdsLock() {
        for (int i = 0; i < watched.size(); i++) {
            if (sums[i] != 0) return true;
        }
        return false;
    }

    private boolean leavesNoMark(Task task, Op op, int access) {
        Accesses accesses = task.execution.trace.accesses();
        Location location = task.heap.get(accesses.location(access));
        boolean madeInTurn = location.born > birthsBeforeTurn && location.born <= task.birthMark();
        if (location == task.execution.clock.location || madeInTurn) return true;
        long delta = accesses.delta(access);
        if (delta != 0 && op != Op.LOCK && op != Op.TRY_LOCK && op != Op.UNLOCK) return false;
        int index = watched.indexOf(location);
        long level = task.execution.recorder.levelBefore(access);
        if (index < 0) index = watch(location, level);
        // A model's level can come back, so a turn that has seen two must not wait for the first to change.
        if (location.aspect != null && !locked[index] && level != firstLevels[index]) return false;
        sums[index] += delta;
        locked[index] |= delta != 0;
        // A turn that lets go of a lock gives others their chance, and must not block while it holds it.
        return sums[index] <= 0;
    }

    private int watch(Location location, long level) {
        int index = watched.size();
        if (index == sums.length) {
            sums = Arrays.copyOf(sums, 2 * index + 4);
            locked = Arrays.copyOf(locked, sums.length);
            firstLevels = Arrays.copyOf(firstLevels, sums.length);
        }
        watched.add(location);
        firstLevels[index] = level;
        sums[index] = 0;
        locked[index] = false;
        return index;
    }
}
