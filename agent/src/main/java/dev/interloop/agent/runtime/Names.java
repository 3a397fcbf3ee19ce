package dev.interloop.agent.runtime;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.rewrite.ValueType;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Names objects, locations and values for a report, without calling the program's {@code toString}. */
final class Names {
    private static final int MAX_TEXT = 40;

    private final Map<Object, String> objects = new IdentityHashMap<>();
    private final Map<String, Integer> counts = new HashMap<>();

    static String simple(Class<?> type) {
        if (type.isArray()) return simple(type.getComponentType()) + "[]";
        String name = type.getName().substring(type.getName().lastIndexOf('.') + 1);
        if (name.contains("$$Lambda")) return "a lambda of " + name.substring(0, name.indexOf("$$Lambda"));
        String inner = name.substring(name.lastIndexOf('$') + 1);
        return inner.isEmpty() || Character.isDigit(inner.charAt(0)) ? name : inner;
    }

    static String duration(long nanos) {
        return nanos % 1_000_000 == 0 ? nanos / 1_000_000 + " ms" : nanos + " ns";
    }

    private String of(Object object) {
        if (object instanceof Class<?> type) return simple(type);
        if (object instanceof Thread thread) return thread.getName();
        return objects.computeIfAbsent(object, unnamed -> {
            String type = simple(unnamed.getClass());
            return type + "#" + counts.merge(type, 1, Integer::sum);
        });
    }

    String of(Location location) {
        Object base = location.base;
        if (location.aspect != null) return (of(base) + " " + location.aspect.label).trim();
        if (base == Heap.NATIVE_MEMORY) return "native memory";
        if (base.getClass().isArray()) return of(base) + "[" + location.type.elementIndex(location.key) + "]";
        return of(base) + "." + Fields.nameAt(base, location.key);
    }

    String valueOf(Location cell) {
        if (cell.type == ValueType.REFERENCE) return valueOf(Internals.JVM.getReference(cell.base, cell.key));
        long bits = cell.type.load(cell.base, cell.key);
        return switch (cell.type) {
            case BOOLEAN -> String.valueOf(bits != 0);
            case CHAR -> "'" + (char) bits + "'";
            case FLOAT -> String.valueOf(Float.intBitsToFloat((int) bits));
            case DOUBLE -> String.valueOf(Double.longBitsToDouble(bits));
            default -> String.valueOf(bits);
        };
    }

    private String valueOf(@Nullable Object value) {
        if (value == null) return "null";
        if (value instanceof String text) {
            return '"' + (text.length() > MAX_TEXT ? text.substring(0, MAX_TEXT) + "..." : text) + '"';
        }
        if (value instanceof Enum<?> constant) return constant.name();
        boolean boxed = value instanceof Number || value instanceof Boolean || value instanceof Character;
        return boxed && value.getClass().getPackageName().equals("java.lang") ? value.toString() : of(value);
    }
}
