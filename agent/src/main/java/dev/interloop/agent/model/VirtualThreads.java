package dev.interloop.agent.model;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.EvenMuted;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.model.sync.Parking;
import dev.interloop.agent.runtime.Fields;
import dev.interloop.agent.runtime.Task;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A virtual thread is controlled like any other, and is never mounted. These hooks are for the ways in which the JDK
 * treats one differently. The class behind {@code JavaLangAccess} has no name, and its number differs between JDKs.
 */
public final class VirtualThreads {
    private static final String ACCESS = "java/lang/System$1.";
    private static final String OLDER_ACCESS = "java/lang/System$2.";

    private VirtualThreads() {}

    static boolean isVirtual(Thread thread) {
        return thread.getClass().getName().equals("java.lang.VirtualThread");
    }

    /** Its {@code run} does nothing: the work lies in its continuation. */
    static Runnable workOf(Thread thread) {
        Object continuation = field(thread, "cont");
        return (Runnable) field(field(continuation, "target"), "val$task");
    }

    private static Object field(Object base, String name) {
        Fields.Slot slot = Objects.requireNonNull(Fields.resolve(base.getClass(), name), name);
        return Internals.field(base, slot.offset(), Object.class);
    }

    @Intercept({ACCESS + "parkVirtualThread()V", OLDER_ACCESS + "parkVirtualThread()V"})
    @EvenMuted
    public static @Nullable Object park(Task task, Object access) {
        Parking.park(task, access, false, 0);
        return null;
    }

    @Intercept({ACCESS + "parkVirtualThread(J)V", OLDER_ACCESS + "parkVirtualThread(J)V"})
    @EvenMuted
    public static @Nullable Object parkFor(Task task, Object access, long nanos) {
        if (nanos > 0) Parking.park(task, access, false, nanos);
        return null;
    }

    @Intercept({ACCESS + "unparkVirtualThread", OLDER_ACCESS + "unparkVirtualThread"})
    public static @Nullable Object unpark(Task task, Object access, Thread thread) {
        if (Threads.isOutsider(task, thread, "woke")) return Bridge.PROCEED;
        Parking.unpark(task, access, thread);
        return null;
    }

    /** The JDK keeps the probe of a striped counter on the carrier, which here would outlive the execution. */
    @Intercept({ACCESS + "currentCarrierThread", OLDER_ACCESS + "currentCarrierThread"})
    public static Object carrier(Task task) {
        return task.thread().thread;
    }
}
