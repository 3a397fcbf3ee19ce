package dev.interloop.agent.model.sync;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.model.executor.QueueHooks;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedList;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * LinkedBlockingQueue, LinkedTransferQueue and an unfair ArrayBlockingQueue. Any other method makes the queue run as
 * real code: those of LinkedTransferQueue are listed, and those of the others all take one of the queue's locks.
 */
public final class BlockingQueues {
    private static final String LINKED = "java/util/concurrent/LinkedBlockingQueue.";
    private static final String TRANSFER = "java/util/concurrent/LinkedTransferQueue.";
    private static final String ARRAY = "java/util/concurrent/ArrayBlockingQueue.";
    static final String OFFER = "offer(Ljava/lang/Object;)Z";
    static final String TIMED_OFFER = "offer(Ljava/lang/Object;JLjava/util/concurrent/TimeUnit;)Z";
    static final String POLL = "poll()Ljava/lang/Object;";
    static final String TIMED_POLL = "poll(JLjava/util/concurrent/TimeUnit;)Ljava/lang/Object;";
    private static final String DRAIN = "drainTo(Ljava/util/Collection;I)I";
    private static final String TO_ARRAY = "toArray()[Ljava/lang/Object;";
    /** Whether an untimed wait for a hand-over looks at the interrupt flag first. It came with this class. */
    static final boolean HAND_OVERS_LOOK_FIRST = Stream.of(LinkedTransferQueue.class.getDeclaredClasses())
            .anyMatch(nested -> nested.getSimpleName().equals("DualNode"));

    static final Fallback REAL_CODE = new Fallback("the program looks inside a blocking queue");
    private static final Aspect MODEL = new Aspect("(model)");
    private static final Map<Class<?>, long[]> LOCKS = Map.of(
            ArrayBlockingQueue.class, offsets(ArrayBlockingQueue.class, "lock"),
            LinkedBlockingQueue.class, offsets(LinkedBlockingQueue.class, "putLock", "takeLock"),
            LinkedTransferQueue.class, offsets(LinkedTransferQueue.class));

    /** Adding to these never blocks, so nobody would wait for long for the queue's lock. */
    private static final Set<Class<?>> PLAIN_TARGETS = Set.of(ArrayList.class, LinkedList.class, ArrayDeque.class);

    private BlockingQueues() {}

    private static long[] offsets(Class<?> type, String... fields) {
        return Stream.of(fields)
                .mapToLong(field -> Internals.offset(type, field))
                .toArray();
    }

    /** The model of an executor answers for its queue, which is really empty. */
    static boolean isLeftToAnExecutor(Task task, Object queue) {
        return QueueHooks.isWatched(task, queue);
    }

    /** Nothing if the real method is to run. */
    private static @Nullable Channel channelOf(Task task, BlockingQueue<Object> queue) {
        long[] locks = LOCKS.get(queue.getClass());
        // What the model does to the real queue is not undone.
        if (locks == null || !task.heap.isNew(queue)) return null;
        Location model = task.heap.of(queue, MODEL);
        if (isLeftToAnExecutor(task, queue)) {
            if (model.state != null) REAL_CODE.require(task, queue);
            return null;
        }
        if (model.state == null && !REAL_CODE.holds(task, queue)) {
            for (long offset : locks) {
                ReentrantLock lock = Internals.field(queue, offset, ReentrantLock.class);
                if (lock.isFair()) return null;
                ReentrantLocks.reserve(task, lock, REAL_CODE, queue);
            }
            model.state = new Channel(task, queue);
        }
        return (Channel) model.state;
    }

    @Intercept({
        TRANSFER + "bulkRemove",
        TRANSFER + "contains",
        TRANSFER + "forEach",
        TRANSFER + "getWaitingConsumerCount",
        TRANSFER + "hasWaitingConsumer",
        TRANSFER + "iterator",
        TRANSFER + "remove",
        TRANSFER + "size",
        TRANSFER + "spliterator",
        TRANSFER + "toArrayInternal",
        TRANSFER + "toString",
        TRANSFER + "transfer",
        TRANSFER + "tryTransfer"
    })
    public static void lookInside(Task task, BlockingQueue<Object> queue) {
        if (channelOf(task, queue) != null) REAL_CODE.require(task, queue);
    }

    @Intercept(TRANSFER + "isEmpty")
    public static Object isEmpty(Task task, BlockingQueue<Object> queue) {
        Channel channel = channelOf(task, queue);
        return channel == null ? Bridge.PROCEED : channel.peek(task) == null;
    }

    private static Object insert(Task task, BlockingQueue<Object> queue, @Nullable Object element, Patience patience) {
        Channel channel = channelOf(task, queue);
        if (channel == null || element == null) return Bridge.PROCEED;
        return channel.put(
                task, element, queue instanceof LinkedTransferQueue ? Patience.none(task) : patience.afterFirstLook());
    }

    private static @Nullable Object remove(Task task, BlockingQueue<Object> queue, Patience patience) {
        Channel channel = channelOf(task, queue);
        if (channel == null) return Bridge.PROCEED;
        return channel.take(task, patience.afterFirstLook());
    }

    @Intercept({LINKED + "put", ARRAY + "put", TRANSFER + "put"})
    public static Object put(Task task, BlockingQueue<Object> queue, @Nullable Object element) {
        return insert(task, queue, element, Patience.untilInterrupted(task));
    }

    @Intercept({LINKED + OFFER, ARRAY + OFFER, TRANSFER + OFFER, TRANSFER + "add"})
    public static Object offer(Task task, BlockingQueue<Object> queue, @Nullable Object element) {
        return insert(task, queue, element, Patience.none(task));
    }

    @Intercept({LINKED + TIMED_OFFER, ARRAY + TIMED_OFFER, TRANSFER + TIMED_OFFER})
    public static Object offerFor(
            Task task, BlockingQueue<Object> queue, @Nullable Object element, long timeout, TimeUnit unit) {
        return insert(task, queue, element, Patience.of(task, unit.toNanos(timeout)));
    }

    @Intercept({LINKED + "take", ARRAY + "take", TRANSFER + "take"})
    public static @Nullable Object take(Task task, BlockingQueue<Object> queue) {
        Patience patience = Patience.untilInterrupted(task);
        boolean looksFirst = HAND_OVERS_LOOK_FIRST || !(queue instanceof LinkedTransferQueue);
        return remove(task, queue, looksFirst ? patience : patience.onlyIfBlocked());
    }

    @Intercept({LINKED + POLL, ARRAY + POLL, TRANSFER + POLL})
    public static @Nullable Object poll(Task task, BlockingQueue<Object> queue) {
        return remove(task, queue, Patience.none(task));
    }

    @Intercept({LINKED + TIMED_POLL, ARRAY + TIMED_POLL, TRANSFER + TIMED_POLL})
    public static @Nullable Object pollFor(Task task, BlockingQueue<Object> queue, long timeout, TimeUnit unit) {
        Patience patience = Patience.of(task, unit.toNanos(timeout));
        return remove(task, queue, queue instanceof LinkedTransferQueue ? patience.onlyIfBlocked() : patience);
    }

    @Intercept({LINKED + "peek", ARRAY + "peek", TRANSFER + "peek"})
    public static @Nullable Object peek(Task task, BlockingQueue<Object> queue) {
        Channel channel = channelOf(task, queue);
        return channel == null ? Bridge.PROCEED : channel.peek(task);
    }

    @Intercept({LINKED + "size", ARRAY + "size"})
    public static Object size(Task task, BlockingQueue<Object> queue) {
        Channel channel = channelOf(task, queue);
        return channel == null ? Bridge.PROCEED : channel.observed(task).size();
    }

    @Intercept({LINKED + "remainingCapacity", ARRAY + "remainingCapacity"})
    public static Object remainingCapacity(Task task, BlockingQueue<Object> queue) {
        Channel channel = channelOf(task, queue);
        return channel == null ? Bridge.PROCEED : channel.observed(task).remainingCapacity();
    }

    @Intercept({LINKED + TO_ARRAY, ARRAY + TO_ARRAY})
    public static Object toArray(Task task, BlockingQueue<Object> queue) {
        Channel channel = channelOf(task, queue);
        if (channel == null) return Bridge.PROCEED;
        Object[] elements = channel.observed(task).toArray();
        task.allocated(elements);
        return elements;
    }

    @Intercept({LINKED + DRAIN, ARRAY + DRAIN})
    public static Object drainTo(
            Task task, BlockingQueue<Object> queue, @Nullable Collection<Object> target, int limit) {
        Channel channel = channelOf(task, queue);
        if (channel == null || target == null || !PLAIN_TARGETS.contains(target.getClass())) return Bridge.PROCEED;
        return channel.drain(task, target, limit);
    }
}
