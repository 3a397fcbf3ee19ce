package dev.interloop.engine.junit;

import java.lang.annotation.Annotation;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.Extension;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.platform.commons.support.AnnotationSupport;

/** The extensions of a test or a class. One that is held in an instance field is that of each execution's instance. */
final class Extensions {
    /**
     * An extension as Jupiter has it.
     *
     * @param field where the test holds it, if it does
     * @param level which of the test's instances has that field, counted from the outermost
     */
    private record Registered(Extension extension, @Nullable Field field, int level) {}

    private final List<Registered> all = new ArrayList<>();
    private final Map<Class<?>, List<Registered>> byType = new IdentityHashMap<>();

    /** The instances are the ones that Jupiter has made. */
    Extensions(List<Extension> registered, List<Object> instances) {
        Map<Object, Registered> held = new IdentityHashMap<>();
        for (int level = 0; level < instances.size(); level++) {
            for (Field field : fieldsIn(instances.get(level).getClass())) {
                if (valueOf(field, instances.get(level)) instanceof Extension extension) {
                    held.put(extension, new Registered(extension, field, level));
                }
            }
        }
        for (Extension extension : registered) {
            if (!wrapsWholeExploration(extension))
                all.add(held.getOrDefault(extension, new Registered(extension, null, 0)));
        }
    }

    /** Interloop itself, and Jupiter's {@code @Timeout}. Every other extension takes part in each execution. */
    static boolean wrapsWholeExploration(Extension extension) {
        return extension instanceof ExploreExtension
                || (Control.isJunit(extension) && extension instanceof InvocationInterceptor);
    }

    static List<Field> fieldsIn(Class<?> type) {
        return instanceFields(type, RegisterExtension.class);
    }

    static List<Field> instanceFields(Class<?> type, Class<? extends Annotation> annotation) {
        return AnnotationSupport.findAnnotatedFields(
                type, annotation, field -> !Modifier.isStatic(field.getModifiers()));
    }

    /** Drops Jupiter's own callbacks of a type, where the test has nothing for them to do. */
    void spareBuiltIn(Class<? extends Extension> type) {
        List<Registered> needed = new ArrayList<>(registered(type));
        needed.removeIf(
                each -> each.extension.getClass().getPackageName().equals("org.junit.jupiter.engine.extension"));
        byType.put(type, needed);
    }

    /** Those of a type, without any whose instance has not been made yet. */
    <E extends Extension> List<E> of(Class<E> type, List<Object> instances) {
        List<Registered> registered = registered(type);
        if (registered.isEmpty()) return List.of();
        List<E> found = new ArrayList<>();
        for (Registered each : registered) {
            if (each.field == null) found.add(type.cast(each.extension));
            else if (each.level < instances.size())
                found.add(type.cast(valueOf(each.field, instances.get(each.level))));
        }
        return found;
    }

    private List<Registered> registered(Class<?> type) {
        List<Registered> found = byType.get(type);
        if (found == null) {
            found = all.stream().filter(each -> type.isInstance(each.extension)).toList();
            byType.put(type, found);
        }
        return found;
    }

    private static @Nullable Object valueOf(Field field, Object instance) {
        try {
            return JupiterInternals.accessible(field).get(instance);
        } catch (IllegalAccessException e) {
            throw new IllegalStateException(e);
        }
    }
}
