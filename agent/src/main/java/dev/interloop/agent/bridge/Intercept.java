package dev.interloop.agent.bridge;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Runs on entry to the target, with its receiver and as many of its arguments as the hook declares. A hook that
 * returns {@code Object} gives the result, boxed, or {@link Bridge#PROCEED}; after a void hook the target always runs.
 */
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.METHOD)
public @interface Intercept {
    /** Targets, as {@code owner.name} for every overload or with a descriptor after it. Missing ones are skipped. */
    String[] value();
}
