package dev.interloop.agent.trace;

/**
 * A point at which a steered execution leaves the usual order. It is found by counting like steps, and not all steps,
 * so that it survives the extra steps of a cold cache or of a debugger.
 *
 * @param landmark the kind of step that comes just before it, as a number that holds in any JVM
 * @param count how many steps of that kind there have been since the previous departure
 * @param task the number of the task that goes next
 */
public record Departure(int landmark, int count, int task) {}
