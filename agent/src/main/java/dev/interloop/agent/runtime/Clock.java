package dev.interloop.agent.runtime;

import dev.interloop.agent.trace.Guard;
import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Trace;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;

/**
 * Virtual time. It moves only in the steps of a task of its own, each of which jumps to the next timer. That step is
 * enabled while the next timer is one that races; any other timer waits until nothing else can run. Setting and
 * cancelling timers read the clock, and change its level at the timer's rank, from which the search knows the same.
 */
public final class Clock {
    /** A wait this long never ends by itself. */
    public static final long NEVER = TimeUnit.DAYS.toNanos(365);

    /** What {@code nanoTime} starts at: later than any real reading that a static field may have kept. */
    public static final long NANO_ORIGIN = 1L << 58;

    /** What the wall clock starts at: 15 January 2027. */
    public static final long EPOCH_MILLIS = 1_800_000_000_000L;

    private static final Aspect TIME = new Aspect("");
    private static final Aspect SAME_TIME = new Aspect("(timers due at one time)");
    /** The rank, ahead of every timer's, at which the end of the test stops the clock. */
    private static final long STOPPED = -1;

    public final Location location;
    final Task task;
    long ticks;

    private final Execution execution;
    private final TreeSet<Timer> timers = new TreeSet<>();
    private long now;
    private long sequence;
    private boolean stopped;

    Clock(Execution execution) {
        this.execution = execution;
        location = execution.heap.of(Clock.class, TIME);
        task = execution.scheduler.add(Hashing.rootName(1), Trace.NONE, null, never -> {});
    }

    /** Nanoseconds since the execution began. Valid in a step that reads the clock. */
    public long now() {
        return now;
    }

    /** Takes a step that reads the time. */
    public long read(Task reader) {
        reader.access(location, Mode.READ).step(Op.READ_CLOCK);
        return now - Stalls.hiddenFrom(reader);
    }

    /**
     * Like {@link #read}, for the JDK's own count-down of a time-out. Only the task's timed waits move this time, so
     * that a timer which comes due early cannot make the time-out expire.
     */
    public long readForTimeOut(Task reader) {
        if (execution.settings.timeoutsRace()) return read(reader);
        reader.step(Op.READ_CLOCK);
        return reader.timeWaited;
    }

    /** Sets a timer as part of the step just taken, which must have read the clock and set or cancelled no other. */
    public void set(Timer timer) {
        timer.sequence = ++sequence;
        timer.delay = timer.due - now;
        timer.races = timer.races && Stalls.mayRace(execution, timer);
        timer.pending = true;
        timers.add(timer);
        execution.recorder.change(location, Mode.READ, timer.rank(), timer.weight());
    }

    /** Like {@link #set}, for a timer whose order among its group's matters. */
    public void setInOrder(Task setter, Timer timer, Object group) {
        setter.change(execution.heap.of(group, SAME_TIME, timer.due), Mode.WRITE, 1);
        set(timer);
    }

    /** The counterpart of {@link #set}. Returns whether the timer was still pending. */
    public boolean cancel(Timer timer) {
        if (!timer.pending) return false;
        timer.pending = false;
        timers.remove(timer);
        execution.recorder.change(location, Mode.READ, timer.rank(), -timer.weight());
        return true;
    }

    void stop(Task test) {
        test.access(location, Mode.READ).step(Op.FINISH);
        execution.recorder.change(location, Mode.READ, STOPPED, -1);
        stopped = true;
    }

    boolean used() {
        return sequence > 0;
    }

    boolean hasTimers() {
        return !timers.isEmpty();
    }

    /** Whether the clock's next step is enabled. Its first always is. */
    boolean canTick() {
        return task.pending.op == Op.BEGIN || (!stopped && !timers.isEmpty() && timers.first().races);
    }

    /** Whether a blocked step has a time-out. */
    boolean isTimed(PendingStep step) {
        return step.count > 0 && step.locations[step.count - 1] == location;
    }

    void stepped(boolean began) {
        if (!began) tick();
        task.pending.add(location, Mode.WRITE, Guard.LEADING, 0);
        task.pending.op = Op.TICK;
        task.pending.site = Op.TICK.site();
    }

    private void tick() {
        ticks++;
        long rank = timers.first().rank();
        Stalls.noteJump(execution, timers.first(), timers.first().due - now);
        now = Math.max(now, timers.first().due);
        if (execution.details != null) execution.details.annotate(this);
        while (!timers.isEmpty() && timers.first().rank() == rank) {
            Timer timer = timers.first();
            cancel(timer);
            timer.action.accept(task);
        }
    }
}
