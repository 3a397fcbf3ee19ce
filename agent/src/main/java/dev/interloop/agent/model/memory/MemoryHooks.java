package dev.interloop.agent.model.memory;

import dev.interloop.agent.bridge.EvenMuted;
import dev.interloop.agent.bridge.Hook;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.bridge.Outside;
import dev.interloop.agent.model.Threads;
import dev.interloop.agent.rewrite.Scope;
import dev.interloop.agent.rewrite.Site;
import dev.interloop.agent.rewrite.Sites;
import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.runtime.Fields;
import dev.interloop.agent.runtime.Initialisers;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Fields and array elements: each access is a step. */
public final class MemoryHooks {
    /** A field as the JVM resolves it. A static one lives in its class. */
    private record Resolved(Class<?> owner, long offset, Op op, boolean constant, boolean opaque) {}

    private MemoryHooks() {}

    @Hook
    public static void field(Task task, @Nullable Object object, int siteId) {
        Site site = Sites.get(siteId);
        Resolved field = site.cache instanceof Resolved known ? known : resolve(site);
        boolean isStatic = Objects.requireNonNull(site.field).isStatic();
        if (isStatic && Initialisers.anyThreads()) Threads.startHeldBack(task, field.owner);
        Object base = isStatic ? field.owner : object;
        if (field.constant || base == null) return;
        Mode mode = site.op == Op.READ ? Mode.READ : Mode.WRITE;
        task.accessMemory(task.heap.cell(base, field.offset, site.type), mode, field.op, site);
        // The object's own methods use the field unseen, and conflict only on the object as a whole.
        if (field.opaque) OpaqueObjects.alsoUse(task, base, mode == Mode.WRITE);
    }

    private static Resolved resolve(Site site) {
        Site.FieldName name = Objects.requireNonNull(site.field);
        Fields.Slot slot;
        try {
            Class<?> owner = Class.forName(name.owner().replace('/', '.'), false, site.holder.loader());
            slot = Fields.resolve(owner, name.name());
        } catch (ClassNotFoundException | LinkageError e) {
            slot = null;
        }
        // If there is no such field, the instruction itself is about to say so.
        Resolved field = new Resolved(Object.class, 0, site.op, true, false);
        if (slot != null) {
            Op ordered = site.op == Op.READ ? Op.VOLATILE_READ : Op.VOLATILE_WRITE;
            Op op = Modifier.isVolatile(slot.modifiers()) ? ordered : site.op;
            boolean opaque = !name.isStatic() && !site.holder.jdk && !Scope.isHooked(slot.owner());
            field = new Resolved(slot.owner(), slot.offset(), op, Modifier.isFinal(slot.modifiers()), opaque);
        }
        site.cache = field;
        return field;
    }

    @Hook
    public static void element(Task task, @Nullable Object array, int index, int siteId) {
        if (array == null || index < 0 || index >= Array.getLength(array)) return;
        Site site = Sites.get(siteId);
        ValueType type = array instanceof boolean[] ? ValueType.BOOLEAN : site.type;
        Mode mode = site.op == Op.READ ? Mode.READ : Mode.WRITE;
        task.accessMemory(task.heap.cell(array, type.elementOffset(index), type), mode, site.op, site);
        ArrayParts.accessed(task, array, index, site.op);
    }

    @Hook
    public static void reflectedField(Task task, @Nullable Field field, @Nullable Object object, int siteId) {
        if (field == null) return;
        Class<?> owner = field.getDeclaringClass();
        boolean isStatic = Modifier.isStatic(field.getModifiers());
        if (isStatic) initialise(owner);
        Object base = isStatic ? owner : object;
        if (base == null || (!isStatic && !owner.isInstance(base))) return;
        Site site = Sites.get(siteId);
        ValueType type = ValueType.of(field.getType().descriptorString());
        Location cell = task.heap.cell(base, Internals.offset(owner, field.getName()), type);
        task.accessMemory(cell, site.op == Op.READ ? Mode.READ : Mode.WRITE, site.op, site);
    }

    static void initialise(Class<?> type) {
        try {
            Class.forName(type.getName(), true, type.getClassLoader());
        } catch (ClassNotFoundException expected) {
            // A hidden class, which was initialised when it was defined.
        }
    }

    @Hook
    public static void allocatedByJdk(Task task, Object object) {
        task.allocated(object);
    }

    @Hook
    @EvenMuted
    public static void allocated(Task task, Object object) {
        if (task.muted()) Initialisers.allocated(object);
        else task.allocated(object);
    }

    @Hook
    public static void received(Task task, @Nullable Object object) {
        if (object != null) task.received(object);
    }

    @Hook
    public static void allocatedNested(Task task, Object array) {
        task.allocated(array);
        if (!(array instanceof Object[] rows)) return;
        for (Object row : rows) {
            if (row != null) allocatedNested(task, row);
        }
    }

    @Hook
    public static void resultUnused(Task task) {
        task.resultUnused = true;
    }

    @Hook
    public static void resultUsed(Task task) {
        task.resultUnused = false;
    }

    @Outside("field")
    public static void fieldOutside(@Nullable Object object, int siteId) {
        Site site = Sites.get(siteId);
        if (site.cache instanceof Resolved field) {
            if (!field.constant) Outsiders.touch(object == null ? field.owner : object, field.offset, site);
        } else if (object != null) {
            Outsiders.touch(object, Outsiders.UNKNOWN_OFFSET, site);
        } else if (!site.holder.jdk) {
            resolve(site);
            fieldOutside(null, siteId);
        }
    }

    @Outside("element")
    public static void elementOutside(@Nullable Object array, int index, int siteId) {
        Site site = Sites.get(siteId);
        if (array != null) Outsiders.touch(array, site.type.elementOffset(index), site);
    }
}
