package dev.interloop.agent.trace;

/**
 * What a report needs to know about a task.
 *
 * @param thread the name of the thread that runs it
 * @param handler what a message or a pool's job runs; empty for a thread
 */
public record TaskDetail(String thread, String handler) {}
