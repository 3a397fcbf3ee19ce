package dev.interloop;

import dev.interloop.engine.junit.ExploreExtension;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.parallel.ResourceLock;

/**
 * Stands in place of {@code @Test}, and runs the test in every order of its threads and posted messages that can make
 * a difference. Each execution gets a fresh test instance, with its {@code @BeforeEach} and {@code @AfterEach} methods.
 *
 * <p>A system property or JUnit configuration parameter {@code interloop.<attribute>} overrides each attribute.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
@Test
@ExtendWith(ExploreExtension.class)
// An exploration rolls static state back, so no other test may run beside it.
@ResourceLock("org.junit.platform.engine.support.hierarchical.ExclusiveResource.GLOBAL_KEY")
public @interface EventDrivenExplore {
    /** How the next execution is chosen. */
    Strategy strategy() default Strategy.OPTIMAL;

    /** The most executions to run. */
    long maxExecutions() default 100_000;

    /** The most real time to search for, in seconds. */
    long maxSeconds() default 20;

    /** The most steps in one execution. */
    int maxSteps() default 1_000_000;

    /** Whether the test fails if its verdict is {@code incomplete}. */
    boolean requireComplete() default false;

    /** Whether a delayed task or a sleep may come due while other threads can still run. */
    boolean timersRace() default true;

    /** Whether the time-out of a blocking call may expire while other threads can still run. */
    boolean timeoutsRace() default false;

    /** Whether an unsynchronised conflicting access fails the test. */
    boolean failOnDataRace() default false;

    /** The seed of every random choice, the search's and the program's. */
    long seed() default 0;

    /** A token from a failure's report, to run exactly that execution. */
    String replay() default "";
}
