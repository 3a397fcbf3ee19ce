package dev.interloop.agent.runtime;

import java.util.Arrays;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/** The objects made in this execution. Holding them also keeps weak references to them from being cleared. */
final class Births {
    /** Later objects count as old, which costs only time. */
    private static final int MAX_OBJECTS = 1 << 21;

    private static final int INITIAL_SLOTS = 256;

    private @Nullable Object[] objects = new Object[INITIAL_SLOTS];
    private long[] births = new long[INITIAL_SLOTS];
    private int size;

    void add(Object object, long birth) {
        if (size == MAX_OBJECTS) return;
        if (2 * size >= objects.length) grow();
        int slot = slot(objects, object);
        if (objects[slot] != null) return;
        objects[slot] = object;
        births[slot] = birth;
        size++;
    }

    long birthOf(Object object) {
        int slot = slot(objects, object);
        return objects[slot] == null ? Location.OLD : births[slot];
    }

    /** Safe from any thread, though it may miss the newest objects. */
    boolean contains(Object object) {
        @Nullable Object[] snapshot = objects;
        return snapshot[slot(snapshot, object)] == object;
    }

    void forEach(ObjLongConsumer<Object> action) {
        for (int slot = 0; slot < objects.length; slot++) {
            Object object = objects[slot];
            if (object != null) action.accept(object, births[slot]);
        }
    }

    void clear() {
        if (objects.length > INITIAL_SLOTS && 16 * size < objects.length) {
            objects = new Object[objects.length / 2];
        } else {
            Arrays.fill(objects, null);
        }
        size = 0;
    }

    private static int slot(@Nullable Object[] table, Object object) {
        int mask = table.length - 1;
        int slot = System.identityHashCode(object) & mask;
        for (Object held; (held = table[slot]) != null && held != object; ) slot = (slot + 1) & mask;
        return slot;
    }

    private void grow() {
        @Nullable Object[] larger = new Object[2 * objects.length];
        long[] largerBirths = new long[larger.length];
        for (int old = 0; old < objects.length; old++) {
            Object object = objects[old];
            if (object == null) continue;
            int slot = slot(larger, object);
            larger[slot] = object;
            largerBirths[slot] = births[old];
        }
        objects = larger;
        births = largerBirths;
    }
}
