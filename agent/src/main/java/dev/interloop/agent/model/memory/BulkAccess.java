package dev.interloop.agent.model.memory;

import dev.interloop.agent.bridge.Hook;
import dev.interloop.agent.bridge.Redirect;
import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.runtime.Fields;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.lang.reflect.Array;
import org.jspecify.annotations.Nullable;

/** Native code that reads or writes many elements or fields. Each such call is one step on all of them. */
public final class BulkAccess {
    private BulkAccess() {}

    @Redirect("java/lang/System.arraycopy(Ljava/lang/Object;ILjava/lang/Object;II)V")
    public static void arraycopy(Task task, Object source, int from, Object target, int to, int length) {
        if (length > 0 && holds(source, from, length) && holds(target, to, length)) {
            declare(task, target, to, length, Mode.WRITE);
            declare(task, source, from, length, Mode.READ);
            task.step(Op.WRITE);
            written(task, target, to, length);
        }
        System.arraycopy(source, from, target, to, length);
    }

    @Hook
    public static void cloning(Task task, @Nullable Object original, int siteId) {
        if (original == null) return;
        if (original.getClass().isArray()) {
            range(task, original, 0, Array.getLength(original), false, Op.READ, siteId);
            return;
        }
        for (Fields.Slot field : Fields.ofInstances(original.getClass())) {
            task.access(task.heap.cell(original, field.offset(), field.type()), Mode.READ);
        }
        task.step(Op.READ, siteId);
    }

    static void range(Task task, Object array, int from, int length, boolean writes, Op op, int siteId) {
        if (length == 0 || !holds(array, from, length)) return;
        declare(task, array, from, length, writes ? Mode.WRITE : Mode.READ);
        task.step(op, siteId);
        if (writes) written(task, array, from, length);
    }

    private static boolean holds(@Nullable Object array, int from, int length) {
        return array != null && array.getClass().isArray() && from >= 0 && from <= Array.getLength(array) - length;
    }

    private static void declare(Task task, Object array, int from, int length, Mode mode) {
        ValueType type = ValueType.ofElements(array);
        for (int i = from; i < from + length; i++)
            task.access(task.heap.cell(array, type.elementOffset(i), type), mode);
    }

    private static void written(Task task, Object array, int from, int length) {
        ValueType type = ValueType.ofElements(array);
        for (int i = from; i < from + length; i++) {
            Location cell = task.heap.cell(array, type.elementOffset(i), type);
            task.heap.save(cell);
            task.change(cell, 1);
        }
    }
}
