package dev.interloop.agent.model.sync;

import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.EarlyTimers;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Progress;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import org.jspecify.annotations.Nullable;

/** How long one call of the program may block, over all the waits that it makes, and whether an interrupt ends it. */
final class Patience {
    /**
     * The JDK looks at the flag and then makes its first attempt, which succeeds despite an interrupt in between. Until
     * a thread could show that, the two are one step, since a separate attempt doubles the executions.
     */
    private static final Fallback LOOKS_FIRST = new Fallback("a thread is interrupted as it begins to wait");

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

    /** Throws if the thread is interrupted already. After that, goes on as {@link #onlyIfBlocked}. */
    Patience afterFirstLook() {
        if (interrupt == Wait.Interrupt.FIRST) succeeded(checkInterrupt());
        return onlyIfBlocked();
    }

    /** The same, but an interrupt ends only a call that would otherwise wait or fail. */
    Patience onlyIfBlocked() {
        return interrupt == Wait.Interrupt.FIRST ? new Patience(task, Wait.Interrupt.LAST, nanosLeft) : this;
    }

    boolean isEndless() {
        return nanosLeft == Wait.FOREVER;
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

    Wait.End await(Op op, Location location, Mode mode, long level) {
        if (interrupt != Wait.Interrupt.FIRST) return await(op, location, mode, level, interrupt);
        ControlledThread thread = task.thread();
        if (LOOKS_FIRST.holds(task, thread.thread)) {
            if (checkInterrupt() == Wait.End.INTERRUPTED) return Wait.End.INTERRUPTED;
            Op attempt = op == Op.LOCK ? Op.TRY_LOCK : op;
            Wait.End end = Wait.until(task, attempt, location, mode, level, Wait.Interrupt.IGNORED, 0);
            if (end == Wait.End.READY || nanosLeft <= 0) return end;
        }
        Wait.End end = await(op, location, mode, level, interrupt);
        boolean couldSucceed = end == Wait.End.INTERRUPTED && location.level() >= level;
        if (couldSucceed && Progress.usedSinceChangeOf(task, location, thread.interrupt)) {
            LOOKS_FIRST.require(task, thread.thread);
        }
        return end;
    }

    /** For the second half of an acquisition: once the object is ready, an interrupt comes too late. */
    Wait.End awaitCommitted(Op op, Location location, Mode mode, long level) {
        return await(op, location, mode, level, interrupt == Wait.Interrupt.FIRST ? Wait.Interrupt.LAST : interrupt);
    }

    private Wait.End await(Op op, Location location, Mode mode, long level, Wait.Interrupt onInterrupt) {
        long waited = Progress.timeWaited(task);
        // However often the call waits, it has one time-out.
        task.earlyTimers = earlyTimers;
        Wait.End end = Wait.until(task, op, location, mode, level, onInterrupt, nanosLeft);
        nanosLeft -= Progress.timeWaited(task) - waited;
        return end;
    }

    /** What the call returns, unless it throws InterruptedException. */
    boolean succeeded(Wait.End end) {
        if (end == Wait.End.INTERRUPTED) throw Task.rethrow(Wait.interruption(task, null));
        return end == Wait.End.READY;
    }
}
