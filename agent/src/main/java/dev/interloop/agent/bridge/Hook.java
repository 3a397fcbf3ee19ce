package dev.interloop.agent.bridge;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * A method that the rewriters call by name. Outside control it does nothing, or returns its first argument.
 *
 * <p>This and the other hook annotations go on public static methods whose first parameter is the running task. They
 * run muted: what they do with JDK classes makes no steps.
 */
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.METHOD)
public @interface Hook {}
