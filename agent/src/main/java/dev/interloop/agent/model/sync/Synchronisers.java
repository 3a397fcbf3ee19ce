package dev.interloop.agent.model.sync;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.model.memory.Outsiders;
import dev.interloop.agent.runtime.Task;
import java.util.concurrent.locks.AbstractQueuedSynchronizer;

/** What the models of the JDK's queued synchronisers share. Under a model, the real state never changes. */
final class Synchronisers {
    /** The refinement under which a synchroniser runs as real code. */
    static final String QUEUE_OBSERVED = "the program looks at a synchroniser's queue";

    private static final long STATE = Internals.offset(AbstractQueuedSynchronizer.class, "state");

    private Synchronisers() {}

    static AbstractQueuedSynchronizer syncOf(Object synchroniser, long offset) {
        return Internals.field(synchroniser, offset, AbstractQueuedSynchronizer.class);
    }

    static int stateAtStart(AbstractQueuedSynchronizer sync) {
        return Internals.JVM.getInt(sync, STATE);
    }

    /** A fair synchroniser runs as real code, since the order of its queue decides who goes next. */
    static boolean isModelled(Task task, AbstractQueuedSynchronizer sync, Class<?> unfair) {
        return sync.getClass() == unfair && !task.execution.refined(QUEUE_OBSERVED, sync);
    }

    /** Call on a release: a thread outside control may be waiting for it. */
    static void checkNoRealWaiters(Task task, AbstractQueuedSynchronizer sync) {
        if (sync.hasQueuedThreads()) Outsiders.reached(task, "released something that another thread waits for");
    }
}
