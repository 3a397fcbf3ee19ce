package dev.interloop.agent.model.executor;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Constant;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.model.Threads;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CountedCompleter;
import java.util.concurrent.ForkJoinTask;
import org.jspecify.annotations.Nullable;

/**
 * How the parts of a parallel stream find that they are all done. In the real code they race to count down, and the
 * last one goes on; each split would multiply the executions, to decide nothing but which thread that is.
 */
public final class StreamTasks {
    private static final String TYPE = "java/util/concurrent/CountedCompleter.";
    private static final Aspect FORKED_HALF = new Aspect("(forked half)");

    /** Binary trees in which a node combines its halves. Here the thread that split a node waits, and combines. */
    private static final Class<?> COMBINING = Internals.type("java.util.stream.AbstractTask");

    /** Trees with nothing to combine. Here all parts count at the root, and its invoker completes it. */
    private static final List<Class<?>> COUNTING = List.of(
            Internals.type("java.util.stream.ForEachOps$ForEachTask"),
            Internals.type("java.util.stream.Nodes$SizedCollectorTask"),
            Internals.type("java.util.stream.Nodes$ToArrayTask"));

    private StreamTasks() {}

    /** How many parts a stream is split into, which would otherwise depend on the machine. */
    @Constant("java/util/stream/AbstractTask.LEAF_TARGET")
    public static int parts(Task task, int real) {
        return Threads.PROCESSORS << 2;
    }

    static boolean countsAtRoot(ForkJoinTask<?> work) {
        return work instanceof CountedCompleter<?> && COUNTING.stream().anyMatch(type -> type.isInstance(work));
    }

    @Intercept({TYPE + "setPendingCount", TYPE + "addToPendingCount"})
    public static @Nullable Object expect(Task task, CountedCompleter<?> node, int parts) {
        return count(task, node, -parts);
    }

    @Intercept(TYPE + "propagateCompletion")
    public static @Nullable Object arrive(Task task, CountedCompleter<?> node) {
        if (!countsAtRoot(node)) FusedBookkeeping.countingDown(task);
        return count(task, node, 1);
    }

    private static @Nullable Object count(Task task, CountedCompleter<?> node, int delta) {
        if (!countsAtRoot(node)) return Bridge.PROCEED;
        Location done = ForkJoinTasks.doneOf(task, node.getRoot());
        task.access(done, Mode.UPDATE).step(Op.RELEASE);
        task.change(done, delta);
        return null;
    }

    static void forking(Task task, CountedCompleter<?> node) {
        if (COMBINING.isInstance(node)) task.heap.of(node.getCompleter(), FORKED_HALF).state = node;
    }

    @Intercept(TYPE + "tryComplete")
    public static @Nullable Object combine(Task task, CountedCompleter<?> leaf) {
        if (!COMBINING.isInstance(leaf)) {
            FusedBookkeeping.countingDown(task);
            return Bridge.PROCEED;
        }
        CountedCompleter<?> caller = leaf;
        for (CountedCompleter<?> node = leaf; ; node = node.getCompleter()) {
            complete(task, node, caller);
            CountedCompleter<?> parent = node.getCompleter();
            Object forked = parent == null ? node : task.heap.of(parent, FORKED_HALF).state;
            if (forked == node) {
                task.run(node::quietlyComplete);
                return null;
            }
            ForkJoinTask<?> other = (ForkJoinTask<?>) Objects.requireNonNull(forked);
            task.run(other::quietlyJoin);
            // Its exception is on its way to the root.
            if (task.call(other::isCompletedAbnormally)) return null;
            caller = node;
        }
    }

    private static void complete(Task task, CountedCompleter<?> node, CountedCompleter<?> caller) {
        task.run(() -> node.onCompletion(caller));
    }
}
