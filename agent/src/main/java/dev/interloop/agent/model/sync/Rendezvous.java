package dev.interloop.agent.model.sync;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.model.executor.ManagedWaits;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.SynchronousQueue;
import org.jspecify.annotations.Nullable;

/** A SynchronousQueue: whoever comes first waits, and whoever comes second completes the hand-over for both. */
final class Rendezvous {
    private static final Aspect WAITERS = new Aspect("");
    private static final Aspect PARTNER = new Aspect("(partner)");

    private static final class Waiter {
        final Location partner;
        final boolean gives;

        @Nullable
        Object element;

        Waiter(Location partner, @Nullable Object element) {
            this.partner = partner;
            this.element = element;
            gives = element != null;
        }
    }

    private final Object queue;
    private final Location location;
    private final boolean fair;

    /** All give or all take. The first is the next to be served. */
    private final Deque<Waiter> waiters = new ArrayDeque<>();

    private Rendezvous(Object queue, Location location, boolean fair) {
        this.queue = queue;
        this.location = location;
        this.fair = fair;
    }

    static Rendezvous of(Task task, SynchronousQueue<?> queue) {
        Location location = task.heap.of(queue, WAITERS);
        if (location.state == null) location.state = new Rendezvous(queue, location, isFair(queue));
        return (Rendezvous) location.state;
    }

    private static boolean isFair(SynchronousQueue<?> queue) {
        long flag = Internals.offsetIfPresent(SynchronousQueue.class, "fair");
        if (flag >= 0) return Internals.JVM.getByte(queue, flag) != 0;
        long transferer = Internals.offset(SynchronousQueue.class, "transferer");
        return Internals.field(queue, transferer, Object.class)
                .getClass()
                .getName()
                .endsWith("$TransferQueue");
    }

    /** Gives the element, or without one takes. Returns what has been handed over, if anything. */
    @Nullable
    Object meet(Task task, @Nullable Object element, long nanos) {
        task.access(location, Mode.READ).step(Op.CALL);
        Waiter other = waiters.peekFirst();
        if (other != null && other.gives != (element != null)) {
            waiters.removeFirst();
            task.change(location, Mode.WRITE, 1);
            task.change(other.partner, Mode.WRITE, 1);
            if (element != null) other.element = element;
            return other.element;
        }
        if (nanos <= 0) return null;
        Waiter waiter = new Waiter(task.heap.of(queue, PARTNER, task.nextRandom()), element);
        if (fair) waiters.addLast(waiter);
        else waiters.addFirst(waiter);
        task.change(location, Mode.WRITE, 1);
        boolean met = nanos == Wait.FOREVER
                ? ManagedWaits.until(task, waiter.partner, 1, () -> awaitPartner(task, waiter, nanos))
                : awaitPartner(task, waiter, nanos);
        return met ? waiter.element : null;
    }

    private boolean awaitPartner(Task task, Waiter waiter, long nanos) {
        Wait.End end = Wait.until(task, Op.AWAIT, waiter.partner, Mode.READ, 1, Wait.Interrupt.LAST, nanos);
        if (end == Wait.End.READY) return true;
        waiters.remove(waiter);
        task.change(location, Mode.WRITE, 1);
        return false;
    }
}
