package dev.interloop.agent.model.jdk;

import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Op;
import java.lang.invoke.MethodHandleInfo;
import java.lang.reflect.Modifier;
import org.jspecify.annotations.Nullable;

/** Method handles that get or set a field. Their generated code has no hooks, but it calls a few ordinary methods. */
public final class FieldHandles {
    private static final String DIRECT = "java.lang.invoke.DirectMethodHandle";
    private static final long MEMBER = Internals.offset(Internals.type(DIRECT), "member");
    private static final long FLAGS = Internals.offset(Internals.type("java.lang.invoke.MemberName"), "flags");
    private static final Class<?> INSTANCE = Internals.type(DIRECT + "$Accessor");
    private static final long INSTANCE_OFFSET = Internals.offset(INSTANCE, "fieldOffset");
    private static final long INSTANCE_TYPE = Internals.offset(INSTANCE, "fieldType");
    private static final Class<?> STATIC = Internals.type(DIRECT + "$StaticAccessor");
    private static final long STATIC_BASE = Internals.offset(STATIC, "staticBase");
    private static final long STATIC_OFFSET = Internals.offset(STATIC, "staticOffset");
    private static final long STATIC_TYPE = Internals.offset(STATIC, "fieldType");
    private static final int KIND_SHIFT = 24;

    /** The handle whose object is about to be checked. No step comes between the two calls. */
    private static @Nullable Object underWay;

    private FieldHandles() {}

    @Intercept("java/lang/invoke/DirectMethodHandle.fieldOffset")
    public static void chooseField(Task task, Object handle) {
        underWay = handle;
    }

    @Intercept("java/lang/invoke/DirectMethodHandle.checkBase")
    public static void accessField(Task task, @Nullable Object object) {
        Object handle = underWay;
        underWay = null;
        if (handle == null || object == null) return;
        access(task, handle, object, Internals.JVM.getInt(handle, INSTANCE_OFFSET), INSTANCE_TYPE);
    }

    @Intercept("java/lang/invoke/DirectMethodHandle.staticOffset")
    public static void accessStatic(Task task, Object handle) {
        Object base = Internals.field(handle, STATIC_BASE, Object.class);
        access(task, handle, base, Internals.JVM.getLong(handle, STATIC_OFFSET), STATIC_TYPE);
    }

    private static void access(Task task, Object handle, Object base, long offset, long typeField) {
        int flags = Internals.JVM.getInt(Internals.field(handle, MEMBER, Object.class), FLAGS);
        boolean writes = (flags >>> KIND_SHIFT & 0xF) >= MethodHandleInfo.REF_putField;
        if (Modifier.isFinal(flags) && !writes) return;
        Op plain = writes ? Op.WRITE : Op.READ;
        Op ordered = writes ? Op.VOLATILE_WRITE : Op.VOLATILE_READ;
        ValueType type =
                ValueType.of(Internals.field(handle, typeField, Class.class).descriptorString());
        task.accessMemory(task.heap.cell(base, offset, type), writes, Modifier.isVolatile(flags) ? ordered : plain);
    }
}
