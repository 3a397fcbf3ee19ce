package dev.interloop.agent.model.sync;

import dev.interloop.agent.model.memory.Outsiders;
import dev.interloop.agent.runtime.Settings;
import dev.interloop.agent.runtime.Task;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
import java.lang.ref.WeakReference;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the monitors on which threads outside control wait. No {@code notify} under control reaches them. */
final class RealWaiters {
    /** Asking the JVM is too slow for every execution, but a thread may begin to wait at any time. */
    private static final long FRESH_NANOS = 20_000_000;

    /** The exploration for which {@link #awaited} was gathered. */
    private static WeakReference<@Nullable Settings> exploration = new WeakReference<>(null);

    private static Set<Integer> awaited = Set.of();

    private static long gathered;

    private RealWaiters() {}

    static void checkNoneOn(Task task, Object monitor) {
        if (task.heap.isNew(monitor)) return;
        if (exploration.get() != task.execution.settings || System.nanoTime() - gathered > FRESH_NANOS) {
            exploration = new WeakReference<>(task.execution.settings);
            awaited = ModuleLayer.boot().findModule("java.management").isPresent() ? hashesOfAwaited() : Set.of();
            gathered = System.nanoTime();
        }
        if (awaited.contains(System.identityHashCode(monitor))) {
            Outsiders.reached(task, "notified a thread that was started before the test");
        }
    }

    private static Set<Integer> hashesOfAwaited() {
        Set<Integer> hashes = new HashSet<>();
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        for (ThreadInfo thread : threads.getThreadInfo(threads.getAllThreadIds())) {
            if (thread != null && thread.getLockInfo() != null) {
                hashes.add(thread.getLockInfo().getIdentityHashCode());
            }
        }
        return hashes;
    }
}
