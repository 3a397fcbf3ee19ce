package dev.interloop.engine.junit;

import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.TestBody;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.platform.commons.support.AnnotationSupport;
import org.junit.platform.commons.support.HierarchyTraversalMode;

/** One execution of a test: a fresh instance, its {@code @BeforeEach} methods, the test, its {@code @AfterEach}. */
final class Lifecycle implements TestBody {
    private final Constructor<?> constructor;
    private final List<Method> before;
    private final Method test;
    private final List<Method> after;

    Lifecycle(Class<?> type, Method test) throws NoSuchMethodException {
        this.test = test;
        constructor = type.getDeclaredConstructor();
        before = AnnotationSupport.findAnnotatedMethods(type, BeforeEach.class, HierarchyTraversalMode.TOP_DOWN);
        after = AnnotationSupport.findAnnotatedMethods(type, AfterEach.class, HierarchyTraversalMode.BOTTOM_UP);
        constructor.setAccessible(true);
        Stream.of(before, List.of(test), after).flatMap(List::stream).forEach(method -> method.setAccessible(true));
    }

    @Override
    public void run(Task task) throws Throwable {
        Object instance = unwrapped(task, constructor::newInstance);
        Throwable failure = null;
        try {
            for (Method method : before) unwrapped(task, () -> method.invoke(instance));
            unwrapped(task, () -> test.invoke(instance));
        } catch (Throwable thrown) {
            task.execution.checkLive();
            failure = thrown;
        }
        if (failure != null) throw failure;
        for (Method method : after) unwrapped(task, () -> method.invoke(instance));
    }

    private static Object unwrapped(Task task, Task.Call<Object> call) {
        return task.call(() -> {
            try {
                return call.call();
            } catch (InvocationTargetException e) {
                throw Objects.requireNonNullElse(e.getCause(), e);
            }
        });
    }
}
