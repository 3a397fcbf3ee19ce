package dev.interloop.agent.model.sync;

import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The state of a Semaphore. The level is the change in its permits; releases commute. */
final class Permits {
    private static final Aspect PERMITS = new Aspect("");

    private final Location location;
    private final Object sync;
    private final @Nullable Line line;

    /** The first request that could block, and whether others have differed from it in task and in size. */
    private @Nullable Task firstTaker;

    private int firstCount;
    private boolean takersDiffer;
    private boolean countsDiffer;

    private Permits(Task task, Location location, Object sync) {
        this.location = location;
        this.sync = sync;
        line = Synchronisers.isFair(sync) ? new Line(task, sync) : null;
    }

    /** Nothing if the semaphore runs on its real state. */
    static @Nullable Permits of(Task task, Object sync) {
        if (Synchronisers.REAL_STATE.holds(task, sync)) return null;
        Location location = task.heap.of(sync, PERMITS);
        if (location.state == null) location.state = new Permits(task, location, sync);
        return (Permits) location.state;
    }

    boolean take(Task task, int count, Patience patience) {
        if (line == null && patience.blocks()) checkNobodyIsHeldUp(task, count);
        long level = count - Synchronisers.stateAtStart(task, sync);
        Supplier<Wait.End> attempt = () -> patience.await(Op.ACQUIRE, location, Mode.WRITE, level);
        boolean taken = patience.succeeded(line == null ? attempt.get() : line.pass(task, patience, attempt));
        if (taken) task.change(location, -count);
        return taken;
    }

    /** Even an unfair semaphore wakes only its first waiter, so one that wants much holds up one that wants little. */
    private void checkNobodyIsHeldUp(Task task, int count) {
        if (firstTaker == null) {
            firstTaker = task;
            firstCount = count;
        }
        takersDiffer |= task != firstTaker;
        countsDiffer |= count != firstCount;
        if (takersDiffer && countsDiffer) Synchronisers.REAL_STATE.require(task, sync);
    }

    void release(Task task, int count) {
        Synchronisers.checkNoRealWaiters(task, sync);
        if (step(task, Mode.UPDATE, Op.RELEASE) + count > Integer.MAX_VALUE) {
            throw new Error("Maximum permit count exceeded");
        }
        task.change(location, count);
    }

    void reduce(Task task, int count) {
        if (step(task, Mode.WRITE, Op.ACQUIRE) - count < Integer.MIN_VALUE) throw new Error("Permit count underflow");
        task.change(location, -count);
    }

    long drain(Task task) {
        long permits = step(task, Mode.WRITE, Op.ACQUIRE);
        task.change(location, -permits);
        return permits;
    }

    long available(Task task) {
        return step(task, Mode.READ, Op.QUERY);
    }

    /** Returns the number of permits that the step finds. */
    private long step(Task task, Mode mode, Op op) {
        task.access(location, mode).step(op);
        return Synchronisers.stateAtStart(task, sync) + location.level();
    }
}
