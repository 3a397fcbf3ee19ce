package dev.interloop.agent.runtime;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.trace.StepDetail;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Names objects, locations and values for a report, without calling the program's {@code toString}. */
public final class Names {
    private static final int MAX_TEXT = 40;
    private static final int MAX_FIELDS_IN_NAME = 2;
    private static final String CAPTURED = "val$";

    private final Holders holders;

    /** For each simple class name: its objects, numbered from one in order of mention. */
    private final Map<String, Map<Object, Integer>> numbers = new HashMap<>();

    private final Map<Location, StepDetail.Subject> named = new HashMap<>();

    Names(List<Object> subjects, List<Object> values, Holders holders) {
        this.holders = holders;
        for (Object object : subjects) {
            Object root = object;
            for (int fields = 0; fields <= MAX_FIELDS_IN_NAME; fields++) {
                Holders.Holder holder = holders.of(root);
                if (holder == null) break;
                root = holder.owner();
            }
            numberOf(root);
        }
        values.forEach(this::numberOf);
    }

    /** A binary class name without its package and its outer classes. An anonymous class keeps the latter. */
    public static String simple(String className) {
        String name = className.substring(Math.max(className.lastIndexOf('.'), className.lastIndexOf('/')) + 1);
        int mock = name.indexOf("$MockitoMock$");
        if (mock > 0) return simple(name.substring(0, mock));
        String inner = name.substring(name.lastIndexOf('$') + 1);
        return inner.isEmpty() || Character.isDigit(inner.charAt(0)) ? name : inner;
    }

    private static String simple(Class<?> type) {
        if (type.isArray()) return simple(type.getComponentType()) + "[]";
        return type.isHidden() ? "lambda" : simple(type.getName());
    }

    /** The class of a handler's code, unless it says nothing. */
    static String ofCode(Object code) {
        Class<?> type = code.getClass();
        return type.isHidden() || !Stacks.isProgram(type.getName()) ? "" : simple(type);
    }

    static String duration(long nanos) {
        if (nanos % 1_000_000_000 == 0) return nanos / 1_000_000_000 + " s";
        return nanos % 1_000_000 == 0 ? nanos / 1_000_000 + " ms" : nanos + " ns";
    }

    /** What memory holds now: as text, or else the object that it refers to. */
    static Object contentOf(Location cell) {
        if (cell.type == ValueType.REFERENCE) return textOrObject(Internals.JVM.getReference(cell.base, cell.key));
        long bits = cell.type.load(cell.base, cell.key);
        return switch (cell.type) {
            case BOOLEAN -> String.valueOf(bits != 0);
            case CHAR -> "'" + (char) bits + "'";
            case FLOAT -> String.valueOf(Float.intBitsToFloat((int) bits));
            case DOUBLE -> String.valueOf(Double.longBitsToDouble(bits));
            default -> String.valueOf(bits);
        };
    }

    private static Object textOrObject(@Nullable Object value) {
        if (value == null) return "null";
        if (value instanceof String text) {
            return '"' + (text.length() > MAX_TEXT ? text.substring(0, MAX_TEXT) + "..." : text) + '"';
        }
        if (value instanceof Enum<?> constant) return constant.name();
        if (value instanceof Class<?> type) return simple(type) + ".class";
        boolean boxed = value instanceof Number || value instanceof Boolean || value instanceof Character;
        return boxed && value.getClass().getName().startsWith("java.lang.") ? value.toString() : value;
    }

    String ofValue(Object value) {
        return byClass(value);
    }

    StepDetail.Subject of(Location location) {
        return named.computeIfAbsent(location, this::subject);
    }

    private StepDetail.Subject subject(Location location) {
        Object base = location.base;
        if (base == Heap.NATIVE_MEMORY) return new StepDetail.Subject("native memory", "", "");
        String object = byHolder(base, MAX_FIELDS_IN_NAME);
        if (location.aspect != null) return new StepDetail.Subject(object, "", location.aspect.label);
        if (base.getClass().isArray()) {
            return new StepDetail.Subject(
                    object.replace("[]", " array"), "[" + location.type.elementIndex(location.key) + "]", "");
        }
        String field = Fields.nameAt(base, location.key);
        boolean isAtomic =
                field.equals("value") && base.getClass().getName().startsWith("java.util.concurrent.atomic.");
        return new StepDetail.Subject(object, isAtomic ? "" : "." + field, "");
    }

    private String byHolder(Object object, int fieldsLeft) {
        Holders.Holder holder = object instanceof Thread || object instanceof Class<?> ? null : holders.of(object);
        if (holder == null) return byClass(object);
        if (Holders.isPart(holder.field())) return byHolder(holder.owner(), fieldsLeft);
        if (fieldsLeft == 0) return byClass(object);
        String field = holder.field().name();
        if (field.startsWith(CAPTURED)) return field.substring(CAPTURED.length());
        return byHolder(holder.owner(), fieldsLeft - 1) + "." + field;
    }

    /** The only object of its class needs no number. */
    private String byClass(Object object) {
        if (object instanceof Class<?> type) return simple(type);
        if (object instanceof Thread thread) return thread.getName();
        String type = simple(object.getClass());
        int number = numberOf(object);
        return numbers.getOrDefault(type, Map.of()).size() == 1 ? type : type + "#" + number;
    }

    private int numberOf(Object object) {
        Map<Object, Integer> alike =
                numbers.computeIfAbsent(simple(object.getClass()), type -> new IdentityHashMap<>());
        alike.putIfAbsent(object, alike.size() + 1);
        return Objects.requireNonNull(alike.get(object));
    }
}
