package dev.interloop.executors;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Explored;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Comparator;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;

/**
 * Holds the models to the JDK. Each public method of a class of scripts gives one result under every schedule. It runs
 * once on the real classes, and must then give the same in each execution of a complete search.
 */
final class Differential {
    private static Callable<?> script = () -> "";
    private static String expected = "";

    private Differential() {}

    static class Fixture {
        @EventDrivenExplore
        void agrees() throws Exception {
            assertEquals(expected, String.valueOf(script.call()));
        }
    }

    static Stream<DynamicTest> of(Class<?> scripts) {
        return Stream.of(scripts.getDeclaredMethods())
                .filter(method -> Modifier.isPublic(method.getModifiers()))
                .filter(method -> method.getName().contains(System.getProperty("cases", "")))
                .sorted(Comparator.comparing(Method::getName))
                .map(method -> DynamicTest.dynamicTest(method.getName(), () -> check(method)));
    }

    private static void check(Method method) throws Exception {
        script = () -> method.invoke(null);
        expected = String.valueOf(script.call());
        Explored.run(Fixture.class, "agrees").is("complete");
    }

    /** The result, or else the classes of the exception and of its root cause. */
    static String outcome(Callable<?> code) {
        try {
            return String.valueOf(code.call());
        } catch (Exception thrown) {
            Throwable root = thrown;
            while (root.getCause() != null) root = root.getCause();
            return thrown.getClass().getSimpleName() + "/" + root.getClass().getSimpleName();
        }
    }
}
