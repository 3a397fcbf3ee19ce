package dev.interloop.agent.model.sync;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.model.memory.Outsiders;
import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.runtime.Task;
import java.util.concurrent.locks.AbstractQueuedLongSynchronizer;
import java.util.concurrent.locks.AbstractQueuedSynchronizer;

/** What the models of the JDK's queued synchronisers share. Under a model, the real state never changes. */
final class Synchronisers {
    /** The synchroniser's own code decides who may acquire it, and only its queue is a model. */
    static final Fallback REAL_STATE = new Fallback("the program depends on a synchroniser's queue");

    private static final long STATE = Internals.offset(AbstractQueuedSynchronizer.class, "state");
    private static final long LONG_STATE = Internals.offset(AbstractQueuedLongSynchronizer.class, "state");

    private Synchronisers() {}

    static Object syncOf(Object synchroniser, long offset) {
        return Internals.field(synchroniser, offset, Object.class);
    }

    /** Whether this is the inside of one of the JDK's synchronisers of that type. */
    static boolean belongsTo(Object sync, Class<?> type) {
        return sync.getClass().getClassLoader() == null && sync.getClass().getNestHost() == type;
    }

    static boolean isFair(Object sync) {
        return sync.getClass().getName().endsWith("$FairSync");
    }

    static long stateAtStart(Task task, Object sync) {
        boolean wide = sync instanceof AbstractQueuedLongSynchronizer;
        long offset = wide ? LONG_STATE : STATE;
        ValueType type = wide ? ValueType.LONG : ValueType.INT;
        // Once the memory has a location, a write to it from outside control is noticed.
        if (!task.heap.isNew(sync)) task.heap.cell(sync, offset, type);
        return type.load(sync, offset);
    }

    static void checkFreeAtStart(Task task, Object sync) {
        if (stateAtStart(task, sync) != 0) Outsiders.reached(task, "wanted a lock that was taken before the test");
    }

    /** Call on a release: a thread outside control may be waiting for it. */
    static void checkNoRealWaiters(Task task, Object sync) {
        if (((AbstractQueuedSynchronizer) sync).hasQueuedThreads()) {
            Outsiders.reached(task, "released something that another thread waits for");
        }
    }
}
