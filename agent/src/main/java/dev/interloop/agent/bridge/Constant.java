package dev.interloop.agent.bridge;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Takes the value read from a static field, and returns the value to use instead.
 */
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.METHOD)
public @interface Constant {
    /** Targets, as {@code owner.name} for every overload or with a descriptor after it. Missing ones are skipped. */
    String[] value();
}
