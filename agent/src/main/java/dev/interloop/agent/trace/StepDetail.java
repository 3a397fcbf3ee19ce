package dev.interloop.agent.trace;

import java.util.List;

/**
 * What a report needs to know about a step.
 *
 * @param subject what the step touches, such as {@code Connection.open}; may be empty
 * @param value the value read or written; may be empty
 * @param stack the program's frames, innermost first
 */
public record StepDetail(String subject, String value, List<StackTraceElement> stack) {}
