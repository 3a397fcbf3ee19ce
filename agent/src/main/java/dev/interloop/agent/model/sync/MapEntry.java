package dev.interloop.agent.model.sync;

import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Progress;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One call's dealings with one key of a ConcurrentHashMap. Keys conflict only if their hash codes are equal. */
final class MapEntry {
    private static final Aspect ENTRY = new Aspect("(entry)");

    /** Held while the program's function computes the entry. */
    private static final Aspect LOCK = new Aspect("(entry's lock)");

    /** The levels of the lock. */
    private static final long FREE = 0;

    private static final long HELD_WITH_VALUE = -1;
    private static final long HELD_WITHOUT_VALUE = -2;

    /** Code of the program that gives the entry's new value, or nothing to remove it. */
    interface Computation {
        @Nullable
        Object value();
    }

    private final Task task;
    private final MapModel model;
    private final Object key;
    private final int hash;
    private final Location entry;

    /** What the key's {@code equals} has said of the map's keys; nothing if only the key itself will do. */
    private final @Nullable Map<Object, Boolean> verdicts;

    private @Nullable Object node;

    private MapEntry(Task task, MapModel model, Object key, int hash, @Nullable Map<Object, Boolean> verdicts) {
        this.task = task;
        this.model = model;
        this.key = key;
        this.hash = hash;
        this.verdicts = verdicts;
        entry = task.heap.of(model.map, ENTRY, hash);
    }

    static MapEntry of(Task task, MapModel model, Object key) {
        return new MapEntry(task, model, key, MapTable.spread(task.call(key::hashCode)), new IdentityHashMap<>(1));
    }

    static MapEntry ofNode(Task task, MapModel model, Object node) {
        return new MapEntry(task, model, MapTable.keyOf(node), MapTable.hashOf(node), null);
    }

    /** Takes a step that never blocks, and returns the value. */
    @Nullable
    Object read() {
        do {
            task.access(entry, Mode.READ).step(Op.QUERY);
        } while (!find());
        return value();
    }

    /** Takes a step in which the entry may be changed, and returns the value. */
    @Nullable
    Object open(Op op) {
        return open(op, FREE);
    }

    /** Like {@link #open}, but a value that is there may only be read, and so need not be waited for. */
    @Nullable
    Object openIfAbsent(Op op) {
        Object value = open(op, HELD_WITH_VALUE);
        // The lock may be held for another key with this hash.
        return value != null || lock().level() == FREE ? value : open(op, FREE);
    }

    private @Nullable Object open(Op op, long level) {
        model.willLock(task, hash);
        Op shown = model.writesLock ? Op.LOCK : op;
        do {
            Wait.until(task, shown, lock(), Mode.READ, level, Wait.Interrupt.IGNORED, Wait.FOREVER);
            task.change(entry, Mode.READ, 0);
        } while (!find());
        return value();
    }

    private Location lock() {
        return task.heap.of(model.map, LOCK, hash);
    }

    private @Nullable Object value() {
        return node == null ? null : MapTable.valueOf(node);
    }

    /** Returns false if {@code equals} took steps, since the map may have changed meanwhile. */
    private boolean find() {
        List<Object> candidates = model.table.nodesWith(task, hash);
        if (candidates == null) MapModel.REAL_CODE.require(task, model.map);
        int mark = Progress.mark(task);
        node = null;
        for (Object candidate : Objects.requireNonNull(candidates)) {
            if (!matches(MapTable.keyOf(candidate))) continue;
            node = candidate;
            break;
        }
        return !Progress.steppedSince(task, mark);
    }

    private boolean matches(Object other) {
        if (other == key) return true;
        return verdicts != null && verdicts.computeIfAbsent(other, unknown -> task.call(() -> key.equals(unknown)));
    }

    /** Changes the entry in the step just taken. Without a value, removes it. */
    void set(@Nullable Object value) {
        if (value == value()) return;
        if (value == null) {
            remove();
        } else if (node == null) {
            model.table.insert(task, hash, key, value);
            changed();
        } else {
            model.table.setValue(task, node, value);
            changed();
            return;
        }
        model.count(task, value == null ? -1 : 1);
    }

    /** Takes a step that removes the entry without counting, and returns whether it was there. */
    boolean unlink() {
        boolean present = open(Op.CALL) != null;
        if (present) remove();
        return present;
    }

    private void remove() {
        model.table.remove(task, Objects.requireNonNull(node));
        changed();
    }

    private void changed() {
        task.change(entry, Mode.WRITE, 1);
        model.changed(task);
    }

    /** Locks the entry in the step just taken, runs the program's function, and stores and returns its result. */
    @Nullable
    Object compute(Computation function) {
        Location lock = lock();
        long level = node == null ? HELD_WITHOUT_VALUE : HELD_WITH_VALUE;
        task.change(lock, Mode.WRITE, level);
        lock.holder = task.thread();
        model.computing.add(task.thread());
        int mark = Progress.mark(task);
        @Nullable Object[] result = {null};
        try {
            task.run(() -> result[0] = function.value());
        } finally {
            task.execution.checkLive();
            if (Progress.mayHaveBlockedSince(task, mark)) model.blockedWhileHolding(task, hash);
            task.access(lock, Mode.WRITE).step(Op.UNLOCK);
            model.computing.remove(task.thread());
            task.change(lock, -level);
            lock.holder = null;
        }
        // The table may have grown, which copies nodes. The keys with this hash are the same, and need no `equals`.
        if (node != null) node = ofNode(task, model, node).current();
        set(result[0]);
        return result[0];
    }

    private @Nullable Object current() {
        find();
        return node;
    }
}
