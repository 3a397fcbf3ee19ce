package dev.interloop.agent.runtime;

import org.jspecify.annotations.Nullable;

/** What a task does between its first step and its last. */
public interface Body {
    /** Runs muted. The accesses that are declared when it returns become those of the task's last step. */
    void run(Task task) throws Throwable;

    /** Makes the changes that belong to the last step. */
    default void ended(Task task) {}

    /** What a handler runs, for reports; a thread has none. */
    default @Nullable Object handler() {
        return null;
    }
}
