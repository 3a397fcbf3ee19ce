package dev.interloop.agent.runtime;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Trace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/** The locations of the current execution, and the undo log that restores older objects after it. */
public final class Heap {
    /** Stands in as the object that holds memory outside the heap, which is never restored. */
    public static final Object NATIVE_MEMORY = new Object();

    private static final int INITIAL_SLOTS = 256;

    private final Trace trace;
    private final Births births = new Births();
    private final JdkArrays jdkArrays = new JdkArrays();
    /** By number; those beyond {@code size} wait to be reused. */
    private Location[] locations = new Location[INITIAL_SLOTS];

    private @Nullable Location[] table = new Location[INITIAL_SLOTS];
    private int size;
    private final List<Location> written = new ArrayList<>();
    private final List<Runnable> undoActions = new ArrayList<>();

    Heap(Trace trace) {
        this.trace = trace;
    }

    /** A field or an element. */
    public Location cell(Object base, long offset, ValueType type) {
        Location location = locate(base, offset);
        location.type = type;
        return location;
    }

    public Location of(Object object, Aspect aspect) {
        return of(object, aspect, 0);
    }

    /** One of many locations under one aspect, such as a map's keys. */
    public Location of(Object object, Aspect aspect, long index) {
        Location location = locate(object, index == 0 ? aspect.key : Hashing.mix(aspect.key, index) | Long.MIN_VALUE);
        location.aspect = aspect;
        return location;
    }

    private Location locate(Object base, long key) {
        if (IdentityHashes.isMissing(base)) stampStranger(base);
        int hash = hash(base, key);
        int mask = table.length - 1;
        int slot = hash & mask;
        for (Location found; (found = table[slot]) != null; slot = (slot + 1) & mask) {
            if (found.base == base && found.key == key) return found;
        }
        if (size == locations.length) locations = Arrays.copyOf(locations, 2 * size);
        if (locations[size] == null) locations[size] = new Location();
        Location added = locations[size++];
        added.reset(base, key, trace.addLocation(hash), births.birthOf(base));
        if (key < 0) trace.markModelled(added.id);
        table[slot] = added;

        if (2 * size > table.length) grow();
        return added;
    }

    /** An object that code without hooks has made would otherwise get a random hash from the look-up itself. */
    private static void stampStranger(Object object) {
        Task task = Task.running;
        if (task != null) IdentityHashes.stamp(object, task.position());
    }

    private static int hash(Object base, long key) {
        return (int) (((System.identityHashCode(base) + key * 0x632BE59BD9B4E019L) * 0x9E3779B97F4A7C15L) >>> 32);
    }

    private void grow() {
        @Nullable Location[] larger = new Location[2 * table.length];
        for (int id = 0; id < size; id++) {
            int slot = trace.locationName(id) & (larger.length - 1);
            while (larger[slot] != null) slot = (slot + 1) & (larger.length - 1);
            larger[slot] = locations[id];
        }
        table = larger;
    }

    Location get(int id) {
        return locations[id];
    }

    /** Records an object as new, with an identity hash made from {@code name}. */
    public void born(Object object, long name) {
        born(object, name, 0);
    }

    void born(Object object, long name, long birth) {
        IdentityHashes.stamp(object, name);
        births.add(object, birth);
    }

    /** Passes each object that this execution has made, with its birth, in no fixed order. */
    void forEachNew(ObjLongConsumer<Object> action) {
        births.forEach(action);
    }

    /** Whether most of the heap is in use, which may be because this execution's garbage cannot be collected. */
    boolean keepsMuchAlive() {
        Runtime runtime = Runtime.getRuntime();
        return runtime.totalMemory() - runtime.freeMemory() > runtime.maxMemory() / 2;
    }

    public boolean isNew(Object object) {
        return births.contains(object);
    }

    /** For a thread outside control: whether its access conflicts with what this execution has done. */
    public boolean conflictsFromOutside(Object base, long key, boolean writes) {
        if (births.contains(base)) return true;
        @Nullable Location[] snapshot = table;
        int mask = snapshot.length - 1;
        int slot = hash(base, key) & mask;
        for (Location found; (found = snapshot[slot]) != null; slot = (slot + 1) & mask) {
            if (found.base == base && found.key == key) return writes || found.saved;
        }
        return false;
    }

    /** Call before memory is written. */
    public void save(Location cell) {
        if (cell.saved || cell.born != Location.OLD || cell.base == NATIVE_MEMORY || jdkArrays.includes(cell)) return;
        cell.saved = true;
        if (cell.type == ValueType.REFERENCE) cell.savedReference = Internals.JVM.getReference(cell.base, cell.key);
        else cell.savedBits = cell.type.load(cell.base, cell.key);
        written.add(cell);
    }

    /** For state that is not memory with hooks on it. The actions run last to first. */
    public void onUndo(Runnable action) {
        undoActions.add(action);
    }

    void undo() {
        for (int i = written.size() - 1; i >= 0; i--) {
            Location cell = written.get(i);
            if (cell.type == ValueType.REFERENCE) Internals.JVM.putReference(cell.base, cell.key, cell.savedReference);
            else cell.type.store(cell.base, cell.key, cell.savedBits);
        }
        written.clear();
        for (int i = undoActions.size() - 1; i >= 0; i--) undoActions.get(i).run();
        undoActions.clear();
    }

    void clear() {
        if (table.length > INITIAL_SLOTS && 16 * size < table.length) table = new Location[table.length / 2];
        else Arrays.fill(table, null);
        size = 0;
        births.clear();
    }
}
