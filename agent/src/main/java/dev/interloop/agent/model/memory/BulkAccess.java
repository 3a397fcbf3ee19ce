package dev.interloop.agent.model.memory;

import dev.interloop.agent.bridge.Hook;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Redirect;
import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.runtime.Fields;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Op;
import java.lang.reflect.Array;
import org.jspecify.annotations.Nullable;

/** Native code that reads or writes many elements or fields. Each such call is one step on all of them. */
public final class BulkAccess {
    private static final String UNSAFE = "sun/misc/Unsafe.";

    private BulkAccess() {}

    @Redirect("java/lang/System.arraycopy(Ljava/lang/Object;ILjava/lang/Object;II)V")
    public static void arraycopy(Task task, Object source, int from, Object target, int to, int length) {
        if (length > 0 && holds(source, from, length) && holds(target, to, length)) {
            CallStep step = new CallStep(task, Op.WRITE, Op.WRITE.site());
            ArrayParts.addRange(step, target, to, length, true);
            ArrayParts.addRange(step, source, from, length, false);
        }
        System.arraycopy(source, from, target, to, length);
    }

    @Hook
    public static void cloning(Task task, @Nullable Object original, int siteId) {
        if (original != null) addWhole(new CallStep(task, Op.READ, siteId), original, false);
    }

    @Intercept(UNSAFE + "copyMemory(Ljava/lang/Object;JLjava/lang/Object;JJ)V")
    public static void copyMemory(
            Task task,
            Object unsafe,
            @Nullable Object source,
            long from,
            @Nullable Object target,
            long to,
            long bytes) {
        CallStep step = new CallStep(task, Op.WRITE, Op.WRITE.site());
        addBytes(step, target, to, bytes, true);
        addBytes(step, source, from, bytes, false);
    }

    @Intercept(UNSAFE + "copyMemory(JJJ)V")
    public static void copyNativeMemory(Task task, Object unsafe, long from, long to, long bytes) {
        copyMemory(task, unsafe, null, from, null, to, bytes);
    }

    @Intercept(UNSAFE + "setMemory(Ljava/lang/Object;JJB)V")
    public static void setMemory(Task task, Object unsafe, @Nullable Object base, long offset, long bytes) {
        addBytes(new CallStep(task, Op.WRITE, Op.WRITE.site()), base, offset, bytes, true);
    }

    @Intercept(UNSAFE + "setMemory(JJB)V")
    public static void setNativeMemory(Task task, Object unsafe, long address, long bytes) {
        setMemory(task, unsafe, null, address, bytes);
    }

    /** Adds the elements that some bytes overlap; without a base, the native memory at that address. */
    static void addBytes(CallStep step, @Nullable Object base, long offset, long bytes, boolean writes) {
        if (bytes <= 0) return;
        if (base == null) {
            NativeMemory.addRegion(step, offset, writes);
        } else if (base.getClass().isArray()) {
            ValueType type = ValueType.ofElements(base);
            long first = type.elementIndex(offset);
            long count = type.elementIndex(offset + bytes - 1) - first + 1;
            if (holds(base, first, count)) ArrayParts.addRange(step, base, (int) first, (int) count, writes);
        }
    }

    /** Adds every element of an array, or every field of any other object. */
    static void addWhole(CallStep step, Object object, boolean writes) {
        if (object.getClass().isArray()) {
            ArrayParts.addRange(step, object, 0, Array.getLength(object), writes);
            return;
        }
        for (Fields.Slot field : Fields.ofInstances(object.getClass())) {
            step.addCell(object, field.offset(), field.type(), writes);
        }
    }

    static boolean holds(@Nullable Object array, long from, long length) {
        return array != null && array.getClass().isArray() && from >= 0 && from <= Array.getLength(array) - length;
    }
}
