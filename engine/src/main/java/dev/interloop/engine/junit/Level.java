package dev.interloop.engine.junit;

import java.lang.annotation.Annotation;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.TestInstanceFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.platform.commons.support.AnnotationSupport;
import org.junit.platform.commons.support.HierarchyTraversalMode;

/**
 * One class of a test: the class that has the method, or one that encloses it.
 *
 * @param context Jupiter's context for the class
 * @param extensions those that apply while it is instantiated
 * @param shared the instance that all executions use, under {@code PER_CLASS}
 * @param constructor nothing if an extension makes the instances
 */
record Level(
        Class<?> type,
        ExtensionContext context,
        Extensions extensions,
        @Nullable Object shared,
        @Nullable Constructor<?> constructor,
        List<Method> beforeEach,
        List<Method> afterEach) {

    /** The classes of a test, from the outermost in. */
    static List<Level> of(ExtensionContext test, Extensions extensions) {
        List<Object> instances = test.getRequiredTestInstances().getAllInstances();
        Level[] levels = new Level[instances.size()];
        List<Object> shared = new ArrayList<>();
        List<ExtensionContext> classes = new ArrayList<>();
        for (ExtensionContext each = test;
                each.getTestClass().isPresent();
                each = each.getParent().orElseThrow()) {
            if (each.getTestMethod().isPresent()) continue;
            each.getTestInstances().ifPresent(own -> shared.addAll(own.getAllInstances()));
            // A class template has two contexts, and the inner one has the invocation's extensions.
            boolean repeats =
                    !classes.isEmpty() && classes.get(0).getTestClass().equals(each.getTestClass());
            if (!repeats) classes.add(0, each);
        }
        for (int i = 0; i < levels.length; i++) {
            ExtensionContext context = classes.get(i);
            Class<?> type = context.getRequiredTestClass();
            Object instance = instances.get(i);
            Extensions own = i == levels.length - 1
                    ? extensions
                    : new Extensions(JupiterInternals.extensionsOf(context), instances);
            levels[i] = new Level(
                    type,
                    context,
                    own,
                    shared.stream().anyMatch(each -> each == instance) ? instance : null,
                    own.of(TestInstanceFactory.class, List.of()).isEmpty() ? constructorOf(type) : null,
                    methods(type, BeforeEach.class, HierarchyTraversalMode.TOP_DOWN),
                    methods(type, AfterEach.class, HierarchyTraversalMode.BOTTOM_UP));
        }
        return List.of(levels);
    }

    /** Jupiter has made sure that there is only one. */
    private static Constructor<?> constructorOf(Class<?> type) {
        return JupiterInternals.accessible(Stream.of(type.getDeclaredConstructors())
                .filter(each -> !each.isSynthetic())
                .findFirst()
                .orElseThrow());
    }

    private static List<Method> methods(
            Class<?> type, Class<? extends Annotation> annotation, HierarchyTraversalMode order) {
        List<Method> methods = AnnotationSupport.findAnnotatedMethods(type, annotation, order);
        methods.forEach(JupiterInternals::accessible);
        return methods;
    }

    boolean hasTempDirFields() {
        return !Extensions.instanceFields(type, TempDir.class).isEmpty();
    }

    boolean hasAutoCloseFields() {
        return !Extensions.instanceFields(type, AutoClose.class).isEmpty();
    }
}
