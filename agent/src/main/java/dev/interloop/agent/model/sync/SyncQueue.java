package dev.interloop.agent.model.sync;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.AbstractOwnableSynchronizer;

/**
 * The queue of an AbstractQueuedSynchronizer whose {@code tryAcquire} and {@code tryRelease} run as real code. As in
 * the JDK, only the first waiter tries again, and only when it is told to, so a lost wake-up stays lost.
 */
final class SyncQueue implements ExclusiveLock {
    private static final Aspect QUEUE = new Aspect("(queued threads)");
    private static final Aspect TURN = new Aspect("(turn)");
    private static final long OWNER = Internals.offset(AbstractOwnableSynchronizer.class, "exclusiveOwnerThread");

    /** The level of its turn is one when it is to try again. */
    record Waiter(ControlledThread thread, boolean shared, Location turn) {}

    private final Object sync;
    private final Location location;
    private final List<Waiter> waiters = new ArrayList<>();
    private final Map<ControlledThread, Waiter> admitted = new IdentityHashMap<>(1);

    private SyncQueue(Object sync, Location location) {
        this.sync = sync;
        this.location = location;
    }

    static SyncQueue of(Task task, Object sync) {
        Location location = task.heap.of(sync, QUEUE);
        if (location.state == null) location.state = new SyncQueue(sync, location);
        return (SyncQueue) location.state;
    }

    /** For a task whose first attempt has failed. */
    Wait.End acquire(Task task, long argument, boolean shared, Patience patience) {
        task.access(location, Mode.WRITE).step(Op.CALL);
        Waiter waiter = add(task, task.thread(), shared);
        // It may have missed a release since that attempt.
        if (waiters.size() == 1) prompt(task);
        return retry(task, waiter, argument, patience);
    }

    private Waiter add(Task task, ControlledThread thread, boolean shared) {
        Waiter waiter = new Waiter(thread, shared, task.heap.of(sync, TURN, task.nextRandom()));
        waiters.add(waiter);
        task.change(location, Mode.WRITE, 1);
        return waiter;
    }

    private Wait.End retry(Task task, Waiter waiter, long argument, Patience patience) {
        // Only in the JDK's locks is it certain that nobody but the owner can release.
        Op op = sync.getClass().getClassLoader() == null ? Op.LOCK : Op.ACQUIRE;
        boolean acquired = false;
        try {
            while (!acquired) {
                Object owner = Internals.JVM.getReference(sync, OWNER);
                waiter.turn.holder = owner instanceof Thread thread ? ControlledThread.of(task, thread) : null;
                Wait.End end = patience.await(op, waiter.turn, Mode.WRITE, 1);
                if (end != Wait.End.READY) return end;
                task.change(waiter.turn, -1);
                acquired = SyncMethods.tryAcquire(task, sync, argument, waiter.shared);
            }
            return Wait.End.READY;
        } finally {
            leave(task, waiter, acquired);
        }
    }

    private void leave(Task task, Waiter waiter, boolean acquired) {
        task.access(location, Mode.WRITE).step(Op.CALL);
        task.change(location, 1);
        boolean wasFirst = waiters.indexOf(waiter) == 0;
        waiters.remove(waiter);
        if (wasFirst && !waiters.isEmpty() && (!acquired || (waiter.shared && waiters.get(0).shared))) prompt(task);
    }

    void released(Task task) {
        for (Waiter waiter : waiters) waiter.turn.holder = null;
        task.access(location, Mode.READ).step(Op.RELEASE);
        if (!waiters.isEmpty()) prompt(task);
    }

    private void prompt(Task task) {
        Location turn = waiters.get(0).turn;
        task.change(turn, Mode.WRITE, 1 - turn.level());
    }

    /** Takes a step, and returns the waiters, the longest first. */
    List<Waiter> observe(Task task) {
        task.access(location, Mode.READ).step(Op.QUERY);
        return waiters;
    }

    boolean hasContended(Task task) {
        observe(task);
        return location.level() > 0;
    }

    @Override
    public boolean isHeldBy(Task task) {
        return SyncMethods.isHeldExclusively(task, sync);
    }

    @Override
    public long releaseAll(Task task) {
        long state = SyncMethods.state(task, sync);
        if (!SyncMethods.release(task, sync, state)) throw new IllegalMonitorStateException();
        return state;
    }

    @Override
    public void admit(Task signaller, ControlledThread waiter) {
        admitted.put(waiter, add(signaller, waiter, false));
    }

    @Override
    public void relock(Task task, long state) {
        Waiter waiter = admitted.remove(task.thread());
        if (waiter != null) retry(task, waiter, state, Patience.endless(task));
        else if (!SyncMethods.tryAcquire(task, sync, state, false)) acquire(task, state, false, Patience.endless(task));
    }
}
