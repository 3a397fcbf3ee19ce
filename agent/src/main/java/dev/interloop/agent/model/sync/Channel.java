package dev.interloop.agent.model.sync;

import dev.interloop.agent.model.executor.ManagedWaits;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.Arrays;
import java.util.Collection;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import org.jspecify.annotations.Nullable;

/**
 * A FIFO blocking queue as two ends. The n-th take waits for the n-th put, and a put into a bounded queue for the take
 * that makes room. So producers conflict with producers and consumers with consumers, but the two ends do not race.
 */
final class Channel {
    private static final Aspect TAIL = new Aspect("(tail)");
    private static final Aspect HEAD = new Aspect("(head)");
    private static final Aspect ELEMENT = new Aspect("(next element)");
    private static final Aspect ROOM = new Aspect("(room)");

    /** The level of its position is the number of calls that have succeeded here. */
    private record End(Location position, long headStart, Aspect needs, Aspect provides) {}

    private final BlockingQueue<Object> queue;
    private final End tail;
    private final End head;

    /** Whether a {@code drainTo} is adding elements to its target, while the real queue would hold its lock. */
    private boolean draining;

    /** The real queue, which holds the elements, is used only muted. */
    Channel(Task task, BlockingQueue<Object> queue) {
        this.queue = queue;
        tail = new End(task.heap.of(queue, TAIL), queue.remainingCapacity(), ROOM, ELEMENT);
        head = new End(task.heap.of(queue, HEAD), queue.size(), ELEMENT, ROOM);
    }

    boolean put(Task task, Object element, Patience patience) {
        return pass(task, tail, Op.RELEASE, patience) && queue.offer(element);
    }

    @Nullable
    Object take(Task task, Patience patience) {
        return pass(task, head, Op.ACQUIRE, patience) ? queue.poll() : null;
    }

    private boolean pass(Task task, End end, Op op, Patience patience) {
        boolean willWait = patience.blocks() && end.headStart == 0;
        task.access(end.position, Mode.READ).step(willWait ? Op.QUERY : op);
        checkNotDraining(task, end);
        if (patience.blocks()) {
            for (long turn = -1; turn != end.position.level() && end.position.level() >= end.headStart; ) {
                turn = end.position.level();
                Location needed = needed(task, end, 0);
                Wait.End outcome = patience.isEndless()
                        ? ManagedWaits.until(task, needed, 1, () -> patience.await(op, needed, Mode.READ, 1))
                        : patience.await(op, needed, Mode.READ, 1);
                // Another task at this end may have come first.
                task.change(end.position, Mode.READ, 0);
                checkNotDraining(task, end);
                if (!patience.succeeded(outcome)) return false;
            }
        } else if (!isOpen(task, end, 0)) {
            return patience.succeeded(patience.giveUp());
        }
        advance(task, end);
        return true;
    }

    /** Call after each step. Without an end, the step has only looked. */
    private void checkNotDraining(Task task, @Nullable End end) {
        if (!draining) return;
        if (end == head) BlockingQueues.REAL_CODE.require(task, queue);
        if (end == null || queue instanceof ArrayBlockingQueue) BlockingQueues.REAL_CODE.requireIfFailing(task, queue);
    }

    /** What the call that is {@code ahead} places after the next one at this end waits for. */
    private Location needed(Task task, End end, int ahead) {
        return task.heap.of(queue, end.needs, end.position.level() + ahead - end.headStart);
    }

    private boolean isOpen(Task task, End end, int ahead) {
        if (end.position.level() + ahead < end.headStart) return true;
        Location needed = needed(task, end, ahead);
        task.change(needed, Mode.READ, 0);
        return needed.level() > 0;
    }

    private void advance(Task task, End end) {
        task.change(task.heap.of(queue, end.provides, end.position.level()), Mode.WRITE, 1);
        task.change(end.position, Mode.WRITE, 1);
    }

    /** Takes a step, and returns the first element if there is one. */
    @Nullable
    Object peek(Task task) {
        task.access(head.position, Mode.READ).step(Op.QUERY);
        checkNotDraining(task, null);
        return isOpen(task, head, 0) ? queue.peek() : null;
    }

    /** As in the JDK, the elements are counted first, and leave the queue only when the target has them. */
    int drain(Task task, Collection<Object> target, int limit) {
        task.access(head.position, Mode.READ).step(Op.QUERY);
        checkNotDraining(task, head);
        int count = 0;
        while (count < limit && isOpen(task, head, count)) count++;
        if (count == 0) return 0;
        task.change(head.position, Mode.WRITE, 0);
        draining = true;
        int added = 0;
        try {
            for (Object element : Arrays.copyOf(queue.toArray(), count)) {
                task.run(() -> target.add(element));
                added++;
            }
        } finally {
            task.access(head.position, Mode.WRITE).step(Op.ACQUIRE);
            draining = false;
            for (; added > 0; added--) {
                advance(task, head);
                queue.remove();
            }
        }
        return count;
    }

    /** Takes a step after which anything may be asked of the real queue. */
    BlockingQueue<Object> observed(Task task) {
        task.access(head.position, Mode.READ).access(tail.position, Mode.READ).step(Op.QUERY);
        checkNotDraining(task, null);
        return queue;
    }
}
