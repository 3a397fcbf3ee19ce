package dev.interloop.agent.model.sync;

import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A read-write lock. A writer first takes the gate, which keeps new readers out as a queued writer does in the JDK, and
 * then waits for the readers to leave. Readers commute with each other.
 */
final class SharedLock implements ExclusiveLock {
    private static final Aspect GATE = new Aspect("(write lock)");
    private static final Aspect USERS = new Aspect("(read lock)");

    /** More than any number of read holds. */
    private static final long WRITER = 1L << 40;

    final Mutex gate;

    /** Each read hold lowers its level by one, and the write lock by {@link #WRITER}. */
    private final Location users;

    private final Object sync;

    /** One entry for each read hold. */
    private final List<ControlledThread> readers = new ArrayList<>();

    private SharedLock(Task task, Object sync, Location users, boolean fair) {
        this.sync = sync;
        this.users = users;
        gate = Mutex.of(task, sync, GATE, fair);
    }

    static SharedLock of(Task task, Object sync) {
        Location users = task.heap.of(sync, USERS);
        if (users.state == null) users.state = new SharedLock(task, sync, users, Synchronisers.isFair(sync));
        return (SharedLock) users.state;
    }

    Wait.End lockToRead(Task task, Patience patience) {
        boolean again = readHolds(task) > 0 || isHeldBy(task);
        Wait.End end;
        if (again || patience.barges()) {
            end = patience.checkInterrupt();
            if (end != Wait.End.READY) return end;
            task.access(users, Mode.UPDATE).step(patience.lockOp());
            if (!again && isWritten()) return Wait.End.TIMED_OUT;
        } else {
            end = gate.inTurn(task, patience, () -> patience.await(patience.lockOp(), gate.location, Mode.READ, 0));
            if (end != Wait.End.READY) return end;
        }
        task.change(users, Mode.UPDATE, -1);
        readers.add(task.thread());
        users.holder = readers.get(0);
        return end;
    }

    void unlockRead(Task task) {
        task.access(users, Mode.UPDATE).step(Op.UNLOCK);
        task.change(users, 1);
        readers.remove(task.thread());
        users.holder = readers.isEmpty() ? null : readers.get(0);
    }

    Wait.End lockToWrite(Task task, Patience patience) {
        if (isHeldBy(task)) return gate.lock(task, patience);
        Wait.End end =
                gate.inTurn(task, patience, () -> patience.blocks() ? drain(task, patience) : peek(task, patience));
        if (end != Wait.End.READY) return end;
        if (!patience.blocks()) gate.take(task);
        task.change(users, Mutex.mode(task), -WRITER);
        return end;
    }

    private Wait.End drain(Task task, Patience patience) {
        Wait.End end = gate.awaitFree(task, patience);
        if (end != Wait.End.READY) return end;
        gate.take(task);
        end = patience.awaitCommitted(Op.LOCK, users, Mutex.mode(task), 0);
        if (end != Wait.End.READY) gate.releaseAll(task);
        return end;
    }

    private Wait.End peek(Task task, Patience patience) {
        Wait.End end = gate.awaitFree(task, patience);
        task.change(users, Mutex.mode(task), 0);
        return end == Wait.End.READY && users.level() < 0 ? Wait.End.TIMED_OUT : end;
    }

    void unlockWrite(Task task) {
        gate.unlock(task, Op.UNLOCK.site());
        if (!isHeldBy(task)) task.change(users, Mutex.mode(task), WRITER);
    }

    /** Takes a step after which {@link #writer} and {@link #allReadHolds} may be asked. */
    SharedLock observed(Task task) {
        task.access(users, Mode.READ).step(Op.QUERY);
        return this;
    }

    private boolean isWritten() {
        return users.level() <= -WRITER;
    }

    @Nullable
    ControlledThread writer() {
        return isWritten() ? gate.location.holder : null;
    }

    int allReadHolds() {
        return readers.size();
    }

    int readHolds(Task task) {
        return Collections.frequency(readers, task.thread());
    }

    @Override
    public boolean isHeldBy(Task task) {
        return gate.isHeldBy(task);
    }

    @Override
    public long releaseAll(Task task) {
        // The JDK gives up the thread's read holds too.
        if (readHolds(task) > 0) Synchronisers.REAL_STATE.require(task, sync);
        task.change(users, Mutex.mode(task), WRITER);
        return gate.releaseAll(task);
    }

    @Override
    public void admit(Task signaller, ControlledThread waiter) {
        gate.admit(signaller, waiter);
    }

    @Override
    public void relock(Task task, long holds) {
        lockToWrite(task, Patience.endless(task));
        gate.restore(holds);
    }
}
