package dev.interloop.agent.model.sync;

import dev.interloop.agent.runtime.Clock;
import dev.interloop.agent.runtime.EarlyTimers;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import org.jspecify.annotations.Nullable;

/** How long one call of the program may block, over all the waits that it makes, and whether an interrupt ends it. */
final class Patience {
    private final Task task;
    private final Wait.Interrupt interrupt;
    private final boolean blocks;
    private final @Nullable EarlyTimers earlyTimers;
    private long nanosLeft;

    private Patience(Task task, Wait.Interrupt interrupt, long nanos) {
        this.task = task;
        this.interrupt = interrupt;
        blocks = nanos > 0;
        earlyTimers = task.earlyTimers;
        nanosLeft = nanos;
    }

    static Patience endless(Task task) {
        return new Patience(task, Wait.Interrupt.IGNORED, Wait.FOREVER);
    }

    static Patience untilInterrupted(Task task) {
        return of(task, Wait.FOREVER);
    }

    static Patience of(Task task, long nanos) {
        return new Patience(task, Wait.Interrupt.FIRST, nanos);
    }

    /** A {@code tryLock()} or the like, which ignores both interrupts and fairness. */
    static Patience none(Task task) {
        return new Patience(task, Wait.Interrupt.IGNORED, 0);
    }

    /** The same, but an interrupt ends only a call that would otherwise wait or fail. */
    Patience onlyIfBlocked() {
        return interrupt == Wait.Interrupt.FIRST ? new Patience(task, Wait.Interrupt.LAST, nanosLeft) : this;
    }

    boolean blocks() {
        return blocks;
    }

    boolean barges() {
        return !blocks && interrupt == Wait.Interrupt.IGNORED;
    }

    Op lockOp() {
        return blocks ? Op.LOCK : Op.TRY_LOCK;
    }

    /** For a call that has nothing to wait for. */
    Wait.End checkInterrupt() {
        if (interrupt == Wait.Interrupt.IGNORED) return Wait.End.READY;
        task.access(task.thread().interrupt, Mode.READ).step(Op.QUERY);
        return task.thread().isInterrupted() ? Wait.End.INTERRUPTED : Wait.End.READY;
    }

    /** For a call that does not block, and has found nothing. */
    Wait.End giveUp() {
        boolean interrupted = interrupt == Wait.Interrupt.LAST && checkInterrupt() == Wait.End.INTERRUPTED;
        return interrupted ? Wait.End.INTERRUPTED : Wait.End.TIMED_OUT;
    }

    /** Takes a step that does not block. */
    Wait.End look(Op op, Location location) {
        return Wait.until(task, op, location, Mode.READ, Long.MIN_VALUE, interrupt, 0);
    }

    Wait.End await(Op op, Location location, Mode mode, long level) {
        return await(op, location, mode, level, interrupt);
    }

    /** For the second half of an acquisition: once the object is ready, an interrupt comes too late. */
    Wait.End awaitCommitted(Op op, Location location, Mode mode, long level) {
        return await(op, location, mode, level, interrupt == Wait.Interrupt.FIRST ? Wait.Interrupt.LAST : interrupt);
    }

    private Wait.End await(Op op, Location location, Mode mode, long level, Wait.Interrupt onInterrupt) {
        if (nanosLeft <= 0 || nanosLeft >= Clock.NEVER) {
            return Wait.until(task, op, location, mode, level, onInterrupt, nanosLeft);
        }
        Clock clock = task.execution.clock;
        // The program does not learn the time from this, so it is no READ_CLOCK.
        task.access(clock.location, Mode.READ).step(Op.SET_TIMER);
        long start = clock.now();
        // However often the call waits, it has one time-out.
        task.earlyTimers = earlyTimers;
        Wait.End end = Wait.until(task, op, location, mode, level, onInterrupt, nanosLeft);
        nanosLeft -= clock.now() - start;
        return end;
    }

    /** What the call returns, unless it throws InterruptedException. */
    boolean succeeded(Wait.End end) {
        if (end == Wait.End.INTERRUPTED) throw Task.rethrow(Wait.interruption(task, null));
        return end == Wait.End.READY;
    }
}
