package dev.interloop.agent.model.sync;

import dev.interloop.agent.bridge.After;
import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Op;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ForkJoinTask;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * ConcurrentHashMap, key by key. Its other methods, its views and its key sets all lead to these, or only read the
 * table. Given null, the real method throws the right exception.
 */
public final class ConcurrentMaps {
    private static final String TYPE = "java/util/concurrent/ConcurrentHashMap.";
    private static final String VIEW = "java/util/concurrent/ConcurrentHashMap$";
    private static final long TRAVERSED = binsOffset("Traverser");
    private static final long BULK_TRAVERSED = binsOffset("BulkTask");

    private ConcurrentMaps() {}

    private static long binsOffset(String nestedClass) {
        return Internals.offset(Internals.type(VIEW.replace('/', '.') + nestedClass), "tab");
    }

    /** Nothing if the real method is to run. */
    private static @Nullable MapEntry entryOf(Task task, ConcurrentHashMap<?, ?> map, @Nullable Object key) {
        MapModel model = key == null ? null : MapModel.of(task, map);
        return key == null || model == null ? null : MapEntry.of(task, model, key);
    }

    @Intercept(TYPE + "get")
    public static @Nullable Object get(Task task, ConcurrentHashMap<?, ?> map, @Nullable Object key) {
        MapEntry entry = entryOf(task, map, key);
        return entry == null ? Bridge.PROCEED : entry.read();
    }

    @Intercept(TYPE + "putVal")
    public static @Nullable Object put(
            Task task, ConcurrentHashMap<?, ?> map, @Nullable Object key, @Nullable Object value, boolean ifAbsent) {
        MapEntry entry = value == null ? null : entryOf(task, map, key);
        if (entry == null) return Bridge.PROCEED;
        Object old = ifAbsent ? entry.openIfAbsent(Op.CALL) : entry.open(Op.CALL);
        if (old == null || !ifAbsent) entry.set(value);
        return old;
    }

    /** Every {@code remove} and {@code replace}. Returns the old value if it has been replaced. */
    @Intercept(TYPE + "replaceNode")
    public static @Nullable Object replace(
            Task task,
            ConcurrentHashMap<?, ?> map,
            @Nullable Object key,
            @Nullable Object value,
            @Nullable Object expected) {
        MapEntry entry = entryOf(task, map, key);
        if (entry == null) return Bridge.PROCEED;
        Object old = entry.open(expected == null ? Op.CALL : Op.LOCK);
        if (old == null) return null;
        if (expected == null || expected == old) {
            entry.set(value);
            return old;
        }
        boolean[] equal = {false};
        entry.compute(() -> {
            equal[0] = expected.equals(old);
            return equal[0] ? value : old;
        });
        return equal[0] ? old : null;
    }

    @Intercept(TYPE + "computeIfAbsent")
    public static @Nullable Object computeIfAbsent(
            Task task,
            ConcurrentHashMap<?, ?> map,
            @Nullable Object key,
            @Nullable Function<@Nullable Object, @Nullable Object> function) {
        MapEntry entry = function == null ? null : entryOf(task, map, key);
        if (function == null || entry == null) return Bridge.PROCEED;
        Object old = entry.openIfAbsent(Op.LOCK);
        return old != null ? old : entry.compute(() -> function.apply(key));
    }

    @Intercept(TYPE + "computeIfPresent")
    public static @Nullable Object computeIfPresent(
            Task task,
            ConcurrentHashMap<?, ?> map,
            @Nullable Object key,
            @Nullable BiFunction<@Nullable Object, Object, @Nullable Object> function) {
        MapEntry entry = function == null ? null : entryOf(task, map, key);
        if (function == null || entry == null) return Bridge.PROCEED;
        Object old = entry.open(Op.LOCK);
        return old == null ? null : entry.compute(() -> function.apply(key, old));
    }

    @Intercept(TYPE + "compute")
    public static @Nullable Object compute(
            Task task,
            ConcurrentHashMap<?, ?> map,
            @Nullable Object key,
            @Nullable BiFunction<@Nullable Object, @Nullable Object, @Nullable Object> function) {
        MapEntry entry = function == null ? null : entryOf(task, map, key);
        if (function == null || entry == null) return Bridge.PROCEED;
        Object old = entry.open(Op.LOCK);
        return entry.compute(() -> function.apply(key, old));
    }

    @Intercept(TYPE + "merge")
    public static @Nullable Object merge(
            Task task,
            ConcurrentHashMap<?, ?> map,
            @Nullable Object key,
            @Nullable Object value,
            @Nullable BiFunction<Object, Object, @Nullable Object> function) {
        MapEntry entry = value == null || function == null ? null : entryOf(task, map, key);
        if (value == null || function == null || entry == null) return Bridge.PROCEED;
        Object old = entry.open(Op.LOCK);
        return entry.compute(() -> old == null ? value : function.apply(old, value));
    }

    @Intercept(TYPE + "clear")
    public static @Nullable Object clear(Task task, ConcurrentHashMap<?, ?> map) {
        MapModel model = MapModel.of(task, map);
        if (model == null) return Bridge.PROCEED;
        model.clear(task);
        return null;
    }

    @Intercept(TYPE + "tryPresize")
    public static @Nullable Object presize(Task task, ConcurrentHashMap<?, ?> map, int size) {
        MapModel model = MapModel.of(task, map);
        if (model == null) return Bridge.PROCEED;
        model.presize(task, size);
        return null;
    }

    /** Every iteration, stream and bulk operation makes one of these. */
    @After({VIEW + "Traverser.<init>", VIEW + "BulkTask.<init>"})
    public static void traverse(Task task, Object traverser) {
        Object bins =
                Internals.JVM.getReference(traverser, traverser instanceof ForkJoinTask ? BULK_TRAVERSED : TRAVERSED);
        if (bins != null) MapModel.willTraverse(task, bins);
    }
}
