package dev.interloop.agent.model.sync;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Progress;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.StampedLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A StampedLock. Each call is one step, in which the lock's own methods run muted on its real state, so stamps and
 * exceptions are the JDK's. Readers commute, and optimistic readers conflict only with writers.
 */
final class Stamps {
    private static final Fallback REAL_CODE = new Fallback("a reader of a StampedLock may queue behind a writer");
    private static final Aspect USERS = new Aspect("(lock)");
    private static final Aspect VERSION = new Aspect("(version)");
    private static final long STATE = Internals.offset(StampedLock.class, "state");

    /** The bits of the real state that count readers. */
    private static final long READER_BITS = 127;

    /** More than any number of read holds. */
    private static final long WRITER = 1L << 40;

    private record ReadHold(ControlledThread thread, int mark) {}

    private final StampedLock lock;

    /** Each read hold lowers its level by one, and the write lock by {@link #WRITER}. */
    private final Location users;

    /** At level -1 while the write lock is held. */
    private final Location version;

    private final List<ReadHold> holds = new ArrayList<>();
    private final Set<ControlledThread> lockers = new HashSet<>();
    private boolean anyWriter;
    private boolean readerMayHaveBlocked;

    private Stamps(Task task, StampedLock lock, Location users) {
        this.lock = lock;
        this.users = users;
        version = task.heap.of(lock, VERSION);
        task.heap.save(task.heap.cell(lock, STATE, ValueType.LONG));
    }

    /** Nothing if the lock runs as real code. */
    static @Nullable Stamps of(Task task, StampedLock lock) {
        Location users = task.heap.of(lock, USERS);
        if (users.state == null && lock.getClass() == StampedLock.class && !REAL_CODE.holds(task, lock)) {
            if (lock.isReadLocked() || lock.isWriteLocked()) REAL_CODE.require(task, lock);
            users.state = new Stamps(task, lock, users);
        }
        return (Stamps) users.state;
    }

    long lock(Task task, boolean writes, Patience patience) {
        lockers.add(task.thread());
        anyWriter |= writes;
        checkReadersCanBarge(task);
        Mode mode = writes ? Mode.WRITE : Mode.UPDATE;
        if (!patience.succeeded(patience.await(patience.lockOp(), users, mode, writes ? 0 : 1 - WRITER))) return 0;
        return run(task, writes ? lock::tryWriteLock : lock::tryReadLock);
    }

    /**
     * A reader that meets a third thread may queue behind a waiting writer. That only delays it, unless another reader
     * waits for it while holding the lock.
     */
    private void checkReadersCanBarge(Task task) {
        if (anyWriter && readerMayHaveBlocked && lockers.size() > 2) REAL_CODE.require(task, lock);
    }

    <T> T releaseRead(Task task, Supplier<T> call) {
        // Whether it can release another thread's hold depends on the order among readers.
        task.access(users, ownHold(task) == null ? Mode.WRITE : Mode.UPDATE).step(Op.UNLOCK);
        return run(task, call);
    }

    <T> T change(Task task, Op op, Supplier<T> call) {
        task.access(users, Mode.WRITE).step(op);
        return run(task, call);
    }

    <T> T ask(Task task, boolean aboutReaders, Supplier<T> call) {
        task.access(aboutReaders ? users : version, Mode.READ).step(Op.QUERY);
        return call.get();
    }

    /** Calls a method that never blocks, and adds what it has done to the step just taken. */
    private <T> T run(Task task, Supplier<T> call) {
        long before = Internals.JVM.getLong(lock, STATE);
        T result = call.get();
        boolean written = lock.isWriteLocked();
        int readers = lock.getReadLockCount();
        task.change(users, (written ? -WRITER : -readers) - users.level());
        if (((before ^ Internals.JVM.getLong(lock, STATE)) & ~READER_BITS) != 0) {
            task.change(version, Mode.WRITE, (written ? -1 : 0) - version.level());
            users.holder = task.thread();
        }
        if (readers > holds.size()) holds.add(new ReadHold(task.thread(), Progress.mark(task)));
        if (readers < holds.size()) dropHold(task);
        if (!written) users.holder = holds.isEmpty() ? null : holds.get(0).thread;
        return result;
    }

    private void dropHold(Task task) {
        ReadHold own = ownHold(task);
        holds.remove(own == null ? holds.get(0) : own);
        readerMayHaveBlocked |= own == null || Progress.mayHaveBlockedSince(task, own.mark);
        checkReadersCanBarge(task);
    }

    private @Nullable ReadHold ownHold(Task task) {
        for (ReadHold hold : holds) {
            if (hold.thread == task.thread()) return hold;
        }
        return null;
    }
}
