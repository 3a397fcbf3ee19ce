package dev.interloop.agent.bridge;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Takes the place of calls to a JDK method that cannot be intercepted because it is native. Method references to it
 * are redirected too. Targets need a descriptor.
 */
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.METHOD)
public @interface Redirect {
    /** Targets, as {@code owner.name} for every overload or with a descriptor after it. Missing ones are skipped. */
    String[] value();
}
