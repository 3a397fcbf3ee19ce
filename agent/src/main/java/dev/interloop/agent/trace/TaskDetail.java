package dev.interloop.agent.trace;

import java.util.List;

/**
 * What a report needs to know about a task.
 *
 * @param thread the name of the thread that runs it; empty if it never got one
 * @param handlers what it handles, in order: nothing for a thread, one message or job as a rule
 */
public record TaskDetail(String thread, List<Handler> handlers) {
    /**
     * The handling of one message or job. It lasts until the task's next one begins.
     *
     * @param code the class of what runs; empty for a lambda or a wrapper of the JDK
     * @param note what else tells the message from others, such as {@code what=3}; may be empty
     */
    public record Handler(String code, String note, int postStep, int firstStep) {}
}
