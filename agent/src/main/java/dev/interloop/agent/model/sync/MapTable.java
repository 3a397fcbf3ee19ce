package dev.interloop.agent.model.sync;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.runtime.Fields;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The real table of a ConcurrentHashMap, changed as its own code would change it but without calling the program. The
 * map's iterators and {@code size} run as real code on it. Each change is part of the step just taken, as an update
 * of the memory that it writes: it conflicts with those readers, and with no change to another key.
 */
final class MapTable {
    private static final Class<?> MAP = ConcurrentHashMap.class;
    private static final Class<?> NODE = Internals.type("java.util.concurrent.ConcurrentHashMap$Node");
    private static final long TABLE = Internals.offset(MAP, "table");
    private static final long THRESHOLD = Internals.offset(MAP, "sizeCtl");
    private static final long COUNT = Internals.offset(MAP, "baseCount");
    private static final long HASH = Internals.offset(NODE, "hash");
    private static final long KEY = Internals.offset(NODE, "key");
    private static final long VALUE = Internals.offset(NODE, "val");
    private static final long NEXT = Internals.offset(NODE, "next");
    private static final MethodHandle NEW_NODE = nodeConstructor();
    private static final MethodHandle ADD_COUNT = Internals.method(MAP, "addCount", long.class, int.class);
    private static final MethodHandle SUM_COUNT = Internals.method(MAP, "sumCount");
    private static final MethodHandle PRESIZE = Internals.method(MAP, "tryPresize", int.class);
    private static final int DEFAULT_BINS = 16;

    /** The JDK may turn a longer bin into a tree. */
    private static final int LONGEST_BIN = 6;

    private final ConcurrentHashMap<?, ?> map;

    MapTable(ConcurrentHashMap<?, ?> map) {
        this.map = map;
    }

    private static MethodHandle nodeConstructor() {
        try {
            MethodType type = MethodType.methodType(void.class, int.class, Object.class, Object.class);
            return Internals.trustedLookup().findConstructor(NODE, type);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("Interloop does not know this JDK's ConcurrentHashMap", e);
        }
    }

    static int spread(int hashCode) {
        return (hashCode ^ (hashCode >>> 16)) & Integer.MAX_VALUE;
    }

    /** Negative for the nodes that stand for a tree, or for a bin that has moved. */
    static int hashOf(Object node) {
        return Internals.JVM.getInt(node, HASH);
    }

    static Object keyOf(Object node) {
        return Internals.field(node, KEY, Object.class);
    }

    static Object valueOf(Object node) {
        return Internals.field(node, VALUE, Object.class);
    }

    @Nullable
    Object @Nullable [] bins() {
        return (Object[]) Internals.JVM.getReference(map, TABLE);
    }

    Location binsCell(Task task) {
        return task.heap.cell(map, TABLE, ValueType.REFERENCE);
    }

    static Location binCell(Task task, Object bins, int index) {
        return task.heap.cell(bins, ValueType.REFERENCE.elementOffset(index), ValueType.REFERENCE);
    }

    /** How many bins there are, or will be once the first entry comes. */
    int width() {
        @Nullable Object[] bins = bins();
        return bins != null ? bins.length : threshold() > 0 ? threshold() : DEFAULT_BINS;
    }

    /** The number of entries at which the table grows, once it has bins. */
    int threshold() {
        return Internals.JVM.getInt(map, THRESHOLD);
    }

    /** The nodes with this hash, or nothing if their bin is not a short list. */
    @Nullable
    List<Object> nodesWith(Task task, int hash) {
        List<Object> nodes = new ArrayList<>(1);
        @Nullable Object[] bins = bins();
        boolean old = !task.heap.isNew(map);
        // Once memory has a location, a write to it from outside control is noticed.
        if (old) binsCell(task);
        if (bins == null) return nodes;
        int index = hash & (bins.length - 1);
        if (old) binCell(task, bins, index);
        int length = 0;
        for (Object node = bins[index]; node != null; node = Internals.JVM.getReference(node, NEXT)) {
            if (hashOf(node) < 0 || ++length > LONGEST_BIN) return null;
            if (hashOf(node) == hash) nodes.add(node);
            if (old) task.heap.cell(node, hashOf(node) == hash ? VALUE : NEXT, ValueType.REFERENCE);
        }
        return nodes;
    }

    void setValue(Task task, Object node, Object value) {
        write(task, node, VALUE, value);
    }

    void insert(Task task, int hash, Object key, Object value) {
        // Any insertion could have been the first.
        task.change(binsCell(task), Mode.UPDATE, 0);
        if (bins() == null) {
            int width = width();
            task.heap.save(task.heap.cell(map, THRESHOLD, ValueType.INT));
            Internals.JVM.putInt(map, THRESHOLD, width - (width >>> 2));
            write(task, map, TABLE, Array.newInstance(NODE, width));
            nameBins(task);
        }
        Object node = invoke(() -> NEW_NODE.invoke(hash, key, value));
        task.allocated(node);
        relink(task, hash, null, node);
    }

    void remove(Task task, Object node) {
        relink(task, hashOf(node), node, Internals.JVM.getReference(node, NEXT));
    }

    /** Replaces the reference in a bin that leads to {@code from}. */
    private void relink(Task task, int hash, @Nullable Object from, @Nullable Object to) {
        Object base = Objects.requireNonNull(bins());
        long offset = ValueType.REFERENCE.elementOffset(hash & (width() - 1));
        while (Internals.JVM.getReference(base, offset) != from) {
            base = Internals.field(base, offset, Object.class);
            offset = NEXT;
        }
        write(task, base, offset, to);
    }

    private static void write(Task task, Object base, long offset, @Nullable Object value) {
        Location cell = task.heap.cell(base, offset, ValueType.REFERENCE);
        task.heap.save(cell);
        Internals.JVM.putReference(base, offset, value);
        task.change(cell, Mode.UPDATE, 1);
    }

    /** Takes a step of its own, as in the JDK, where {@code size} can lag behind {@code get}.  */
    void count(Task task, long change) {
        Location count = task.heap.cell(map, COUNT, ValueType.LONG);
        task.access(count, Mode.UPDATE).step(Op.ATOMIC);
        task.heap.save(count);
        Internals.JVM.putLong(map, COUNT, Internals.JVM.getLong(map, COUNT) + change);
        task.change(count, 1);
        if (change > 0 && size() >= threshold()) rebuild(task, () -> ADD_COUNT.invoke(map, 0L, Integer.MAX_VALUE));
    }

    long size() {
        return invoke(() -> (long) SUM_COUNT.invokeExact(map));
    }

    /** Takes a step. Returns whether entries have moved to another table. */
    boolean presize(Task task, int size) {
        task.access(binsCell(task), Mode.WRITE).step(Op.CALL);
        return rebuild(task, () -> PRESIZE.invoke(map, size));
    }

    private boolean rebuild(Task task, Task.Call<?> realCode) {
        @Nullable Object[] before = bins();
        for (Fields.Slot field : Fields.ofInstances(MAP)) {
            task.heap.save(task.heap.cell(map, field.offset(), field.type()));
        }
        for (int i = 0; before != null && i < before.length; i++) task.heap.save(binCell(task, before, i));
        invoke(realCode);
        if (bins() == before) return false;
        nameBins(task);
        task.change(binsCell(task), Mode.UPDATE, 1);
        for (int i = 0; before != null && i < before.length; i++) task.change(binCell(task, before, i), Mode.UPDATE, 1);
        return before != null;
    }

    /** The name must not depend on which task happened to make them. */
    private void nameBins(Task task) {
        task.heap.born(Objects.requireNonNull(bins()), Hashing.mix(System.identityHashCode(map), width()));
    }

    private static <T extends @Nullable Object> T invoke(Task.Call<T> muted) {
        try {
            return muted.call();
        } catch (Throwable thrown) {
            throw Task.rethrow(thrown);
        }
    }
}
