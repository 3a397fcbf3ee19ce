package dev.interloop.harness;

import static org.assertj.core.api.Assertions.assertThat;

import dev.interloop.EventDrivenExplore;
import java.lang.reflect.Method;
import java.util.Comparator;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.platform.engine.TestExecutionResult;

/**
 * Runs the explored tests of a fixture class, and holds each to the verdict that its name states: {@code bug_},
 * {@code deadlock_}, {@code livelock_}, {@code error_}, {@code incomplete_}, {@code passes_} (complete or not),
 * {@code safe_} (complete), or {@code safe12_} (complete in 12 executions). A fixture is a static nested class, which
 * Surefire leaves alone. The system property {@code cases} picks cases by a part of their name.
 */
public final class Cases {
    /** Executions that a search may lose to a cache that warms up. */
    private static final int WARM_UP = 2;

    private static final Pattern NAME =
            Pattern.compile("(bug|deadlock|livelock|error|incomplete|passes|safe)(\\d*)_\\w+");

    private Cases() {}

    public static Stream<DynamicTest> of(Class<?> fixture) {
        return of(fixture, Map.of());
    }

    public static Stream<DynamicTest> of(Class<?> fixture, Map<String, String> parameters) {
        return Stream.of(fixture.getDeclaredMethods())
                .filter(method -> method.isAnnotationPresent(EventDrivenExplore.class))
                .filter(method -> method.getName().contains(System.getProperty("cases", "")))
                .sorted(Comparator.comparing(Method::getName))
                .map(method -> DynamicTest.dynamicTest(method.getName(), () -> check(fixture, method, parameters)));
    }

    private static void check(Class<?> fixture, Method method, Map<String, String> parameters) {
        Matcher name = NAME.matcher(method.getName());
        assertThat(name.matches()).as("%s states a verdict", method).isTrue();
        Explored explored = Explored.run(fixture, method.getName(), parameters);
        switch (name.group(1)) {
            case "bug" -> explored.is("failed");
            case "safe" -> explored.is("complete");
            case "passes" -> explored.is("complete", "incomplete");
            default -> explored.is(name.group(1));
        }
        assertThat(explored.result().getStatus() == TestExecutionResult.Status.SUCCESSFUL)
                .as("passes in JUnit")
                .isEqualTo(explored.verdict().endsWith("complete"));
        if (!name.group(2).isEmpty()) {
            long classes = Long.parseLong(name.group(2));
            assertThat(explored.executions()).as(method.getName()).isBetween(classes, classes + WARM_UP);
        }
        Says says = method.getAnnotation(Says.class);
        if (says != null) explored.says(says.value());
    }
}
