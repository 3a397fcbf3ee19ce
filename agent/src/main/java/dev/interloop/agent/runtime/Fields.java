package dev.interloop.agent.runtime;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.rewrite.ClassSites;
import dev.interloop.agent.rewrite.Sites;
import dev.interloop.agent.rewrite.ValueType;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The fields of classes, as places in memory. */
public final class Fields {
    /** A field of an object, or of a class if it is static. */
    public record Slot(Class<?> owner, String name, long offset, ValueType type, int modifiers) {}

    private static final ClassValue<List<Slot>> DECLARED = new ClassValue<>() {
        @Override
        protected List<Slot> computeValue(Class<?> type) {
            List<Slot> slots = new ArrayList<>();
            try {
                for (Field field : type.getDeclaredFields()) {
                    long offset = Internals.offsetIfPresent(type, field.getName());
                    ValueType valueType = ValueType.of(field.getType().descriptorString());
                    if (offset >= 0)
                        slots.add(new Slot(type, field.getName(), offset, valueType, field.getModifiers()));
                }
            } catch (LinkageError expected) {
                // The type of some field is an optional dependency that is missing.
            }
            return slots;
        }
    };

    private Fields() {}

    static List<Slot> declaredBy(Class<?> type) {
        return DECLARED.get(type);
    }

    public static List<Slot> ofInstances(Class<?> type) {
        List<Slot> slots = new ArrayList<>();
        for (Class<?> each = type; each != null; each = each.getSuperclass()) {
            for (Slot slot : DECLARED.get(each)) {
                if (!Modifier.isStatic(slot.modifiers)) slots.add(slot);
            }
        }
        return slots;
    }

    /** Looks a field up as the JVM does. Only the class, the offset and the modifiers of the result are set. */
    public static @Nullable Slot resolve(Class<?> type, String name) {
        long offset = Internals.offsetIfPresent(type, name);
        if (offset >= 0) return new Slot(type, name, offset, ValueType.REFERENCE, modifiers(type, name));
        for (Class<?> parent : type.getInterfaces()) {
            Slot found = resolve(parent, name);
            if (found != null) return found;
        }
        return type.getSuperclass() == null ? null : resolve(type.getSuperclass(), name);
    }

    private static int modifiers(Class<?> type, String name) {
        ClassSites rewritten = Sites.of(type);
        Integer access = rewritten == null ? null : rewritten.access(name);
        if (access != null) return access;
        for (Slot slot : DECLARED.get(type)) {
            if (slot.name.equals(name)) return slot.modifiers;
        }
        return 0;
    }

    static String nameAt(Object base, long offset) {
        boolean statics = base instanceof Class<?>;
        for (Slot slot : statics ? DECLARED.get((Class<?>) base) : ofInstances(base.getClass())) {
            if (slot.offset == offset && Modifier.isStatic(slot.modifiers) == statics) return slot.name;
        }
        return "@" + offset;
    }
}
