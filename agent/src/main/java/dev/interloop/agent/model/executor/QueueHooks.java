package dev.interloop.agent.model.executor;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.model.Callers;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Calls on the queue of a modelled ThreadPoolExecutor, which is really empty. The model answers for its length and its
 * head; any other call makes the executor run as real code.
 */
public final class QueueHooks {
    private static final String ARRAY = "java/util/concurrent/ArrayBlockingQueue.";
    private static final String DEQUE = "java/util/concurrent/LinkedBlockingDeque.";
    private static final String LINKED = "java/util/concurrent/LinkedBlockingQueue.";
    private static final String TRANSFER = "java/util/concurrent/LinkedTransferQueue.";
    private static final String HAND_OVER = "java/util/concurrent/SynchronousQueue.";
    private static final String POLL = "poll()Ljava/lang/Object;";
    private static final String TIMED_POLL = "poll(JLjava/util/concurrent/TimeUnit;)Ljava/lang/Object;";
    private static final Aspect OWNER = new Aspect("(executor)");

    private QueueHooks() {}

    static void watch(Task task, ThreadPoolExecutor executor) {
        Location owner = task.heap.of(Shape.queueOf(executor), OWNER);
        if (owner.state instanceof ThreadPoolExecutor other && other != executor) {
            task.execution.require(Service.REAL_CODE, other);
            task.execution.require(Service.REAL_CODE, executor);
        }
        owner.state = executor;
    }

    /** Whether an executor has the queue, so that no other model may answer for it. */
    public static boolean isWatched(Task task, Object queue) {
        return task.heap.of(queue, OWNER).state != null;
    }

    private static @Nullable ThreadPool poolOf(Task task, Object queue) {
        if (!(task.heap.of(queue, OWNER).state instanceof ThreadPoolExecutor executor)) return null;
        if (task.execution.refined(Service.REAL_CODE, executor)) return null;
        // An executor that is still being configured looks at its own queue.
        boolean ownCall = Callers.outside(queue.getClass()).equals(ThreadPoolExecutor.class.getName());
        return ownCall ? null : ThreadPool.of(task, executor);
    }

    /** Takes a step after which the pool's waiting jobs may be read. */
    static void look(Task task, ThreadPool pool) {
        if (pool.crew() instanceof LoneCrew) task.access(pool.posted, Mode.READ).access(pool.active, Mode.READ);
        else task.access(pool.exactCrew(task).head, Mode.READ).access(pool.crew().tail, Mode.READ);
        task.access(pool.stopped, Mode.READ).step(Op.QUERY);
    }

    static int length(Task task, ThreadPool pool) {
        look(task, pool);
        return pool.waiting.size() - (pool.firstIsHandedOver() ? 1 : 0);
    }

    static @Nullable Object removeFirst(Task task, ThreadPool pool, Predicate<Object> matches) {
        QueueCrew crew = pool.exactCrew(task);
        task.access(crew.head, Mode.WRITE).access(crew.tail, Mode.READ).access(pool.stopped, Mode.READ);
        task.step(Op.CANCEL);
        for (Job job : pool.waiting) {
            if (!matches.test(job.command)) continue;
            pool.drop(task, job);
            task.change(crew.head, 1);
            return job.command;
        }
        return null;
    }

    @Intercept({ARRAY + "size", DEQUE + "size", LINKED + "size", TRANSFER + "size"})
    public static Object size(Task task, Object queue) {
        ThreadPool pool = poolOf(task, queue);
        return pool == null ? Bridge.PROCEED : length(task, pool);
    }

    @Intercept(TRANSFER + "isEmpty")
    public static Object isEmpty(Task task, Object queue) {
        ThreadPool pool = poolOf(task, queue);
        return pool == null ? Bridge.PROCEED : length(task, pool) == 0;
    }

    @Intercept({ARRAY + "remainingCapacity", DEQUE + "remainingCapacity", LINKED + "remainingCapacity"})
    public static Object remainingCapacity(Task task, Object queue) {
        ThreadPool pool = poolOf(task, queue);
        return pool == null ? Bridge.PROCEED : pool.shape.capacity() - length(task, pool);
    }

    @Intercept({ARRAY + POLL, DEQUE + POLL, LINKED + POLL, TRANSFER + POLL})
    public static @Nullable Object poll(Task task, Object queue) {
        ThreadPool pool = poolOf(task, queue);
        return pool == null ? Bridge.PROCEED : removeFirst(task, pool, any -> true);
    }

    @Intercept({
        ARRAY + "clear",
        ARRAY + "contains",
        ARRAY + "drainTo",
        ARRAY + "forEach",
        ARRAY + "iterator",
        ARRAY + "offer",
        ARRAY + "peek",
        ARRAY + "put",
        ARRAY + "remove",
        ARRAY + "removeAll",
        ARRAY + "removeIf",
        ARRAY + "retainAll",
        ARRAY + "spliterator",
        ARRAY + "take",
        ARRAY + "toArray",
        ARRAY + "toString",
        ARRAY + TIMED_POLL,
        DEQUE + "clear",
        DEQUE + "contains",
        DEQUE + "drainTo",
        DEQUE + "forEach",
        DEQUE + "iterator",
        DEQUE + "removeAll",
        DEQUE + "removeIf",
        DEQUE + "retainAll",
        DEQUE + "spliterator",
        DEQUE + "toArray",
        DEQUE + "toString",
        DEQUE + "addAll",
        DEQUE + "descendingIterator",
        DEQUE + "offerFirst",
        DEQUE + "offerLast",
        DEQUE + "peekFirst",
        DEQUE + "peekLast",
        DEQUE + "pollFirst",
        DEQUE + "pollLast",
        DEQUE + "putFirst",
        DEQUE + "putLast",
        DEQUE + "removeFirstOccurrence",
        DEQUE + "removeLastOccurrence",
        DEQUE + "takeFirst",
        DEQUE + "takeLast",
        LINKED + "clear",
        LINKED + "contains",
        LINKED + "drainTo",
        LINKED + "forEach",
        LINKED + "iterator",
        LINKED + "offer",
        LINKED + "peek",
        LINKED + "put",
        LINKED + "remove",
        LINKED + "removeAll",
        LINKED + "removeIf",
        LINKED + "retainAll",
        LINKED + "spliterator",
        LINKED + "take",
        LINKED + "toArray",
        LINKED + "toString",
        LINKED + TIMED_POLL,
        TRANSFER + "add",
        TRANSFER + "clear",
        TRANSFER + "contains",
        TRANSFER + "drainTo",
        TRANSFER + "forEach",
        TRANSFER + "iterator",
        TRANSFER + "offer",
        TRANSFER + "peek",
        TRANSFER + "put",
        TRANSFER + "remove",
        TRANSFER + "removeAll",
        TRANSFER + "removeIf",
        TRANSFER + "retainAll",
        TRANSFER + "spliterator",
        TRANSFER + "take",
        TRANSFER + "toArray",
        TRANSFER + "toString",
        TRANSFER + "transfer",
        TRANSFER + "tryTransfer",
        TRANSFER + TIMED_POLL,
        HAND_OVER + "offer",
        HAND_OVER + "put"
    })
    public static void use(Task task, Object queue) {
        ThreadPool pool = poolOf(task, queue);
        if (pool != null) task.execution.require(Service.REAL_CODE, pool.executor);
    }
}
