package dev.interloop.agent.model;

import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.runtime.Stacks;
import dev.interloop.agent.runtime.Task;

/** Calls that would do nothing, or wait for ever, on a thread that the JVM has never started. */
public final class UnsupportedThreadCalls {
    /** From this JDK on, stopping and suspending a thread only throw. */
    private static final int STOP_REMOVED = 20;

    private UnsupportedThreadCalls() {}

    @Intercept({"java/lang/Thread.stop()V", "java/lang/Thread.suspend()V"})
    public static void stop(Task task) {
        if (Runtime.version().feature() >= STOP_REMOVED) return;
        throw task.execution.error("Interloop does not support Thread.stop or Thread.suspend, called at "
                + Stacks.caller() + ". Interrupt the thread instead");
    }

    @Intercept("jdk/internal/misc/ThreadFlock.open")
    @SuppressWarnings("DoNotCallSuggester") // Only the hook calls it.
    public static void openScope(Task task) {
        throw task.execution.error("Interloop does not support StructuredTaskScope, opened at " + Stacks.caller()
                + ". Use Executors.newVirtualThreadPerTaskExecutor in this test");
    }
}
