package dev.interloop.agent.trace;

import java.util.List;

/**
 * What a report needs to know about a step.
 *
 * @param subjects what the step's first few accesses touch, in their order
 * @param value the value read or written; may be empty
 * @param stack the frames that are not Interloop's, innermost first
 */
public record StepDetail(List<Subject> subjects, String value, List<StackTraceElement> stack) {
    /**
     * A location.
     *
     * @param object such as {@code Connection}, {@code Node#2}, or the field that holds it: {@code Pool.lock}
     * @param member the field or element, as {@code .open} or {@code [3]}; empty for the object as a whole
     * @param aspect which part of a model's state, such as {@code (interrupt flag)}; may be empty
     */
    public record Subject(String object, String member, String aspect) {
        public String text() {
            return (object + member + " " + aspect).strip();
        }
    }
}
