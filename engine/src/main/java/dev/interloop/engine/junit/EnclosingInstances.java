package dev.interloop.engine.junit;

import dev.interloop.agent.runtime.Session;
import dev.interloop.agent.runtime.Task;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AutoClose;
import org.junit.platform.commons.support.AnnotationSupport;

/**
 * Jupiter constructs the instances around a {@code @Nested} class without asking a method's extensions, and so outside
 * control. If that has started threads, this stops them in the way that the test itself would.
 */
final class EnclosingInstances {
    private static final long PATIENCE_MILLIS = 2_000;

    private Set<Thread> threadsBefore = threads();

    /** Call after a test, since a template's next invocation has instances of its own. */
    void reset() {
        threadsBefore = threads();
    }

    /** Call before the exploration. */
    void retire(Lifecycle test) {
        Set<Thread> started = threads();
        started.removeAll(threadsBefore);
        started.removeIf(thread -> Session.isCarrier(thread) || thread.getName().startsWith("interloop-"));
        if (started.isEmpty() || test.levels.size() == 1) return;
        // The test has not run on these instances, so cleaning up may well wait for something that never comes.
        Thread cleaner = new Thread(() -> cleanUp(test), "interloop-cleanup");
        cleaner.setDaemon(true);
        cleaner.start();
        try {
            cleaner.join(PATIENCE_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        cleaner.interrupt();
    }

    private static void cleanUp(Lifecycle test) {
        List<Object> instances = test.context.getRequiredTestInstances().getAllInstances();
        for (int i = instances.size() - 2; i >= 0 && test.levels.get(i).shared() == null; i--) {
            Object instance = instances.get(i);
            for (Method method : test.levels.get(i).afterEach()) attempt(() -> method.invoke(instance));
            for (Field field : Extensions.instanceFields(instance.getClass(), AutoClose.class)) {
                attempt(() -> {
                    String name = AnnotationSupport.findAnnotation(field, AutoClose.class)
                            .orElseThrow()
                            .value();
                    Object value = JupiterInternals.accessible(field).get(instance);
                    JupiterInternals.accessible(value.getClass().getMethod(name.strip()))
                            .invoke(value);
                });
            }
        }
    }

    private static void attempt(Task.Action action) {
        try {
            action.run();
        } catch (Throwable expected) {
            // No @BeforeEach has run. Whatever is really wrong, the executions will show.
        }
    }

    private static Set<Thread> threads() {
        Thread[] threads = new Thread[2 * Thread.activeCount() + 1];
        return new HashSet<>(Arrays.asList(threads).subList(0, Thread.enumerate(threads)));
    }
}
