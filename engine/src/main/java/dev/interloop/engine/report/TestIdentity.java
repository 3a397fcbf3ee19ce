package dev.interloop.engine.report;

/**
 * Which test is explored.
 *
 * @param type the class that runs the test, whose place on disk tells where the build directory is
 * @param name what the summary line calls the test, such as {@code ScreenTest#closes}
 * @param id tells the test from all others in any JVM, and so each invocation of a template: JUnit's unique id
 */
public record TestIdentity(Class<?> type, String name, String id) {}
