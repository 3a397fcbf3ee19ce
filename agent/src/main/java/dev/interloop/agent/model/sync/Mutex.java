package dev.interloop.agent.model.sync;

import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Execution;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A reentrant lock: a monitor, or a ReentrantLock. Its level is 0 when free, and -1 when held. */
final class Mutex implements ExclusiveLock {
    final Location location;
    private final Object owner;
    private final boolean fair;
    private int holds;

    /** Every thread goes through the line of a fair lock, but only signalled ones through that of an unfair lock. */
    private @Nullable Line line;

    private @Nullable Map<ControlledThread, Line.Place> admitted;

    Mutex(Location location, Object owner, boolean fair) {
        this.location = location;
        this.owner = owner;
        this.fair = fair;
    }

    static Mutex of(Task task, Object object, Aspect aspect, boolean fair) {
        Location location = task.heap.of(object, aspect);
        if (location.state == null) location.state = new Mutex(location, object, fair);
        return (Mutex) location.state;
    }

    /** No step: only the thread itself can change the answer. */
    int holds(Task task) {
        return location.holder == task.thread() ? holds : 0;
    }

    @Override
    public boolean isHeldBy(Task task) {
        return holds(task) > 0;
    }

    static Mode mode(Task task) {
        return task.execution.refined(Execution.LOCKS_OUTLIVE_HANDLERS, null) ? Mode.WRITE : Mode.MUTEX;
    }

    /** Takes a monitor. */
    void enter(Task task, int site) {
        if (!isHeldBy(task))
            Wait.until(task, Op.LOCK, site, location, mode(task), 0, Wait.Interrupt.IGNORED, Wait.FOREVER);
        take(task);
    }

    Wait.End lock(Task task, Patience patience) {
        Wait.End end =
                isHeldBy(task) ? patience.checkInterrupt() : inTurn(task, patience, () -> awaitFree(task, patience));
        if (end == Wait.End.READY) take(task);
        return end;
    }

    /** Makes an attempt on the lock when fairness allows it. */
    Wait.End inTurn(Task task, Patience patience, Supplier<Wait.End> attempt) {
        Line.Place place = admitted == null ? null : admitted.remove(task.thread());
        if (place != null) return line(task).passFrom(task, place, patience, attempt);
        return fair ? line(task).pass(task, patience, attempt) : attempt.get();
    }

    private Line line(Task task) {
        if (line == null) line = new Line(task, owner);
        return line;
    }

    Wait.End awaitFree(Task task, Patience patience) {
        return patience.await(patience.lockOp(), location, mode(task), 0);
    }

    /** Takes the lock once more; the first time as part of the step just taken, which found it free. */
    void take(Task task) {
        if (holds++ > 0) return;
        task.change(location, -1);
        location.holder = task.thread();
    }

    void unlock(Task task, int site) {
        if (holds > 1) {
            holds--;
            return;
        }
        task.access(location, mode(task)).step(Op.UNLOCK, site);
        releaseAll(task);
    }

    @Override
    public long releaseAll(Task task) {
        int released = holds;
        holds = 0;
        task.change(location, mode(task), 1);
        location.holder = null;
        return released;
    }

    @Override
    public void admit(Task signaller, ControlledThread waiter) {
        if (!fair) line(signaller).forgetIfEmpty();
        if (admitted == null) admitted = new IdentityHashMap<>();
        admitted.put(waiter, line(signaller).join(signaller, waiter));
    }

    @Override
    public void relock(Task task, long count) {
        lock(task, Patience.endless(task));
        restore(count);
    }

    void restore(long count) {
        holds = (int) count;
    }

    /** Call before asking whether the thread holds the lock, which an earlier handler may have left held. */
    void recallEarlierHandlers(Task task) {
        if (task.loop != null && task.execution.refined(Execution.LOCKS_OUTLIVE_HANDLERS, null)) {
            task.access(location, Mode.READ).step(Op.QUERY);
        }
    }
}
