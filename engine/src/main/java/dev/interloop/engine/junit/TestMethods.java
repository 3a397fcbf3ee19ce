package dev.interloop.engine.junit;

import dev.interloop.EventDrivenExplore;
import java.lang.reflect.Method;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.TestTemplate;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.platform.commons.support.AnnotationSupport;
import org.junit.platform.engine.TestSource;
import org.junit.platform.engine.UniqueId;
import org.junit.platform.engine.support.descriptor.MethodSource;

/** What the annotations of a test method, and the unique id of a test, say about it. */
final class TestMethods {
    private static final String PLAIN = "method";
    private static final String INVOCATION = "test-template-invocation";

    private TestMethods() {}

    /** The method behind one of Jupiter's nodes. Other engines' sources need not name a method that exists. */
    static Optional<Method> methodOf(UniqueId id, Optional<TestSource> source) {
        return source.filter(any -> isJupiter(id))
                .filter(MethodSource.class::isInstance)
                .map(method -> ((MethodSource) method).getJavaMethod());
    }

    static boolean isJupiter(UniqueId id) {
        return Set.of(
                                "class",
                                "class-template",
                                "nested-class",
                                "nested-class-template",
                                "class-template-invocation",
                                "test-template",
                                "test-factory",
                                PLAIN,
                                INVOCATION)
                        .contains(id.getLastSegment().getType())
                && id.getSegments().stream()
                        .anyMatch(segment -> segment.getValue().equals("junit-jupiter"));
    }

    static boolean isExplored(Method method) {
        return AnnotationSupport.isAnnotated(method, EventDrivenExplore.class);
    }

    static boolean isTemplate(Method method) {
        return AnnotationSupport.isAnnotated(method, TestTemplate.class);
    }

    /** Whether the method is more than a test, and Jupiter has found this one by the {@code @Test} inside ours. */
    static boolean isDuplicate(UniqueId id, Method method) {
        return id.getLastSegment().getType().equals(PLAIN)
                && isExplored(method)
                && (isTemplate(method) || AnnotationSupport.isAnnotated(method, TestFactory.class));
    }

    /** Whether the method is called for this node, as it is not for a template as a whole. */
    static boolean isCall(UniqueId id) {
        return Set.of(PLAIN, INVOCATION, "test-factory")
                .contains(id.getLastSegment().getType());
    }

    /** Why the method cannot be explored, with the remedy. */
    static Optional<String> refusal(Method method) {
        if (AnnotationSupport.isAnnotated(method, TestFactory.class)) {
            return Optional.of("a @TestFactory cannot be explored: its dynamic tests share one instance, and have no"
                    + " lifecycle to run again. Use @ParameterizedTest with @EventDrivenExplore");
        }
        if (Stream.of(method.getParameterTypes())
                .anyMatch(type -> type.getName().equals("kotlin.coroutines.Continuation"))) {
            return Optional.of("a Kotlin suspend function cannot be explored. Drop the modifier, and wrap the body in"
                    + " runBlocking");
        }
        return Optional.empty();
    }

    /** What the summary line calls a test: {@code Outer$Inner#method}, with {@code [2]} after a template's name. */
    static String nameOf(ExtensionContext context) {
        StringBuilder name = new StringBuilder();
        for (UniqueId.Segment segment : UniqueId.parse(context.getUniqueId()).getSegments()) {
            String value = segment.getValue();
            switch (segment.getType()) {
                case "class", "class-template" -> name.append(outermost(context).getSimpleName());
                case "nested-class", "nested-class-template" ->
                    name.append('$')
                            .append(value.substring(Math.max(value.lastIndexOf('$'), value.lastIndexOf('.')) + 1));
                case INVOCATION, "class-template-invocation" ->
                    name.append('[').append(value.substring(1)).append(']');
                case "engine", "suite" -> name.setLength(0);
                default ->
                    name.append('#').append(context.getRequiredTestMethod().getName());
            }
        }
        return name.toString();
    }

    private static Class<?> outermost(ExtensionContext context) {
        return context.getParent()
                .filter(parent -> parent.getTestClass().isPresent())
                .<Class<?>>map(TestMethods::outermost)
                .orElseGet(context::getRequiredTestClass);
    }
}
