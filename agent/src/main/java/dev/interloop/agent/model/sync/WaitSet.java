package dev.interloop.agent.model.sync;

import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.ArrayList;
import java.util.List;

/**
 * The threads that wait on a monitor or a condition. Each has a ticket, which is above zero when it may wake.
 * {@code notify} does not say whom it wakes, so it leaves a token for which the waiters of that moment race.
 */
final class WaitSet {
    private static final Aspect WAITERS = new Aspect("(waiters)");
    private static final Aspect TICKET = new Aspect("(notification)");

    private static final class Waiter {
        final ControlledThread thread;
        final Location ticket;
        /** Whether it may wake without a token. */
        boolean released;

        boolean gone;

        Waiter(Task task, Object owner) {
            thread = task.thread();
            ticket = task.heap.of(owner, TICKET, task.nextRandom());
        }
    }

    private final Object owner;
    private final Location location;
    private final List<Waiter> waiters = new ArrayList<>();
    /** For each token not yet taken, oldest first: who may take it. */
    private final List<List<Waiter>> tokens = new ArrayList<>();

    private WaitSet(Object owner, Location location) {
        this.owner = owner;
        this.location = location;
    }

    static WaitSet of(Task task, Object owner) {
        Location location = task.heap.of(owner, WAITERS);
        if (location.state == null) location.state = new WaitSet(owner, location);
        return (WaitSet) location.state;
    }

    /** Returns whether the task was woken, rather than timed out. It holds the lock again in either case. */
    boolean await(Task task, ExclusiveLock lock, boolean interruptible, long nanos) throws InterruptedException {
        task.access(location, Mode.WRITE);
        if (interruptible) task.access(task.thread().interrupt, Mode.READ);
        task.step(Op.WAIT);
        if (interruptible && task.thread().isInterrupted()) throw Wait.interruption(task, null);
        Waiter waiter = new Waiter(task, owner);
        waiters.add(waiter);
        task.change(location, 1);
        long holds = lock.releaseAll(task);
        Wait.Interrupt interrupt = interruptible ? Wait.Interrupt.LAST : Wait.Interrupt.IGNORED;
        Wait.End end = Wait.until(task, Op.WAKE, waiter.ticket, Mode.WRITE, 1, interrupt, nanos);
        waiter.gone = true;
        if (end != Wait.End.READY) task.change(waiter.ticket, -1);
        if (end == Wait.End.READY && !waiter.released) takeToken(task, waiter);
        lock.relock(task, holds);
        if (end == Wait.End.INTERRUPTED) throw Wait.interruption(task, null);
        return end == Wait.End.READY;
    }

    private void takeToken(Task task, Waiter taker) {
        int oldest = 0;
        while (!tokens.get(oldest).contains(taker)) oldest++;
        for (Waiter rival : tokens.remove(oldest)) {
            if (rival != taker) task.change(rival.ticket, Mode.WRITE, -1);
        }
    }

    /** Takes the step, and leaves only the waiters that are still to be woken. */
    private void beginNotify(Task task) {
        task.access(location, Mode.READ).step(Op.NOTIFY);
        if (waiters.isEmpty()) return;
        task.change(location, Mode.WRITE, 1);
        for (Waiter waiter : waiters) task.change(waiter.ticket, Mode.WRITE, 0);
        waiters.removeIf(waiter -> waiter.gone);
    }

    void wakeAny(Task task) {
        beginNotify(task);
        if (tokens.size() + 1 >= waiters.size()) {
            releaseAll(task);
            return;
        }
        tokens.add(new ArrayList<>(waiters));
        for (Waiter waiter : waiters) task.change(waiter.ticket, 1);
    }

    /** Wakes up to {@code count} of the longest waiters, which then take the lock in that order. */
    void signal(Task task, ExclusiveLock lock, int count) {
        beginNotify(task);
        for (int woken = 0; woken < count && !waiters.isEmpty(); woken++) {
            Waiter waiter = waiters.remove(0);
            release(task, waiter);
            lock.admit(task, waiter.thread);
        }
    }

    /** Takes a step, and returns the threads that wait. */
    List<Thread> observe(Task task) {
        task.access(location, Mode.READ).step(Op.QUERY);
        List<Thread> threads = new ArrayList<>();
        for (Waiter waiter : waiters) {
            task.change(waiter.ticket, Mode.READ, 0);
            if (!waiter.gone) threads.add(waiter.thread.thread);
        }
        task.allocated(threads);
        return threads;
    }

    void wakeAll(Task task) {
        beginNotify(task);
        releaseAll(task);
    }

    private void releaseAll(Task task) {
        for (Waiter waiter : waiters) release(task, waiter);
        waiters.clear();
        tokens.clear();
    }

    private static void release(Task task, Waiter waiter) {
        waiter.released = true;
        task.change(waiter.ticket, 1);
    }
}
