package dev.interloop.agent.bridge;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Runs, with the receiver, when the target returns normally. A second parameter gets the result.
 */
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.METHOD)
public @interface After {
    /** Targets, as {@code owner.name} for every overload or with a descriptor after it. Missing ones are skipped. */
    String[] value();
}
