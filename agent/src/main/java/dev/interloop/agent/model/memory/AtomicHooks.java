package dev.interloop.agent.model.memory;

import dev.interloop.agent.bridge.Hook;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.bridge.Outside;
import dev.interloop.agent.rewrite.Site;
import dev.interloop.agent.rewrite.Sites;
import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.runtime.Fields;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Accesses through an Unsafe or a VarHandle. They meet plain accesses at the same object and offset. */
public final class AtomicHooks {
    /** Where a handle points. Without a type, it is of a kind whose target is unknown. */
    private record Target(
            VarHandle handle,
            @Nullable ValueType type,
            @Nullable Object base,
            long offset,
            int indexScale) {}

    private AtomicHooks() {}

    @Hook
    public static void unsafe(Task task, @Nullable Object base, long offset, int siteId) {
        Site site = Sites.get(siteId);
        if (base == null) NativeMemory.access(task, offset, site.type.size(), modeOf(task, site), site);
        else access(task, base, offset, site.type, site);
    }

    @Hook
    public static void varHandle(
            Task task, @Nullable VarHandle handle, @Nullable Object object, int index, int siteId) {
        if (handle == null) return;
        Site site = Sites.get(siteId);
        Target target = targetOf(handle, site);
        Object base = target.base != null ? target.base : object;
        if (base == null) return;
        if (target.type == null) {
            CallStep step = new CallStep(task, site.op, siteId);
            boolean writes = modeOf(task, site) != Mode.READ;
            if (OpaqueObjects.hasHooks(base)) BulkAccess.addWhole(step, base, writes);
            else OpaqueObjects.use(step, base, writes);
        } else if (target.indexScale == 0) {
            // The handle is about to refuse an object of the wrong class; its memory must not be saved or restored.
            boolean fits =
                    target.base != null || handle.coordinateTypes().get(0).isInstance(base);
            if (fits) access(task, base, target.offset, target.type, site);
        } else if (base.getClass().isArray() && index < 0) {
            // The index is boxed, and the hook has not been given it.
            BulkAccess.addWhole(new CallStep(task, site.op, siteId), base, modeOf(task, site) != Mode.READ);
        } else if (BulkAccess.holds(base, index, 1)) {
            access(task, base, target.offset + (long) index * target.indexScale, target.type, site);
        }
    }

    private static void access(Task task, Object base, long offset, ValueType type, Site site) {
        Mode mode = modeOf(task, site);
        ValueType elements = base.getClass().isArray() ? ValueType.ofElements(base) : null;
        if (elements != null && (elements.size() != type.size() || offset % type.size() != 0)) {
            BulkAccess.addBytes(new CallStep(task, site.op, site.id), base, offset, type.size(), mode != Mode.READ);
            return;
        }
        task.accessMemory(task.heap.cell(base, offset, type), mode, site.op, site);
        if (elements == null) return;
        long index = elements.elementIndex(offset);
        if (BulkAccess.holds(base, index, 1)) ArrayParts.accessed(task, base, (int) index, site.op);
    }

    private static Mode modeOf(Task task, Site site) {
        if (site.op == Op.READ || site.op == Op.VOLATILE_READ) return Mode.READ;
        return site.adds && task.resultUnused ? Mode.UPDATE : Mode.WRITE;
    }

    private static Target targetOf(VarHandle handle, Site site) {
        if (site.cache instanceof Target known && known.handle == handle) return known;
        Target target = inspect(handle, handle);
        site.cache = target;
        return target;
    }

    private static Target inspect(VarHandle handle, VarHandle inner) {
        Class<?> kind = inner.getClass();
        String name = kind.getName();
        ValueType type = ValueType.of(inner.varType().descriptorString());
        if (name.endsWith(".LazyInitializingVarHandle")) {
            MemoryHooks.initialise(Internals.field(inner, offset(kind, "refc"), Class.class));
            return inspect(handle, Internals.field(inner, offset(kind, "target"), VarHandle.class));
        }
        if (name.contains("$Field")) {
            Object base =
                    name.contains("$FieldStatic") ? Internals.JVM.getReference(inner, offset(kind, "base")) : null;
            return new Target(handle, type, base, Internals.JVM.getLong(inner, offset(kind, "fieldOffset")), 0);
        }
        if (name.endsWith("$Array")) return new Target(handle, type, null, type.elementOffset(0), type.size());
        if (name.endsWith("$ArrayHandle")) return new Target(handle, type, null, ValueType.BYTE.elementOffset(0), 1);
        return new Target(handle, null, null, 0, 0);
    }

    private static long offset(Class<?> kind, String field) {
        return Objects.requireNonNull(Fields.resolve(kind, field), field).offset();
    }

    @Outside("unsafe")
    public static void unsafeOutside(@Nullable Object base, long offset, int siteId) {
        if (base != null) Outsiders.touch(base, offset, Sites.get(siteId));
    }

    @Outside("varHandle")
    public static void varHandleOutside(@Nullable VarHandle handle, @Nullable Object object, int index, int siteId) {
        Site site = Sites.get(siteId);
        boolean known = site.cache instanceof Target target && target.handle == handle;
        if (known && site.cache instanceof Target target && (target.base != null || object != null)) {
            Object base = Objects.requireNonNull(target.base != null ? target.base : object);
            Outsiders.touch(base, target.offset + (long) index * target.indexScale, site);
        } else if (object != null) {
            Outsiders.touch(object, Outsiders.UNKNOWN_OFFSET, site);
        }
    }
}
