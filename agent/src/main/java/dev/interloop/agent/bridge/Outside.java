package dev.interloop.agent.bridge;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Runs in place of the hook of this name when a thread outside control meets it during an execution. It has the
 * parameters of that hook without the task, and must not touch rewritten code until it has found something.
 */
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.METHOD)
public @interface Outside {
    String value();
}
