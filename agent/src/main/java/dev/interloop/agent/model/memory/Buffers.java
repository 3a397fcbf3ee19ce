package dev.interloop.agent.model.memory;

import dev.interloop.agent.bridge.Hook;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.runtime.Fields;
import dev.interloop.agent.runtime.Task;
import java.nio.Buffer;

/** Buffers and memory segments. A call on one uses all of the array or the native region that it is a view of. */
public final class Buffers {
    private static final long ADDRESS = Internals.offset(Buffer.class, "address");

    /** Where a class keeps its array or the buffer behind it, and its address; negative if it has none. */
    private record Layout(long inner, long address) {}

    private static final ClassValue<Layout> LAYOUTS = new ClassValue<>() {
        @Override
        protected Layout computeValue(Class<?> type) {
            if (!Buffer.class.isAssignableFrom(type)) return new Layout(offsetOf(type, "base"), offsetOf(type, "min"));
            long inner = Math.max(offsetOf(type, "bb"), offsetOf(type, "str"));
            return new Layout(inner >= 0 ? inner : offsetOf(type, "hb"), ADDRESS);
        }
    };

    private Buffers() {}

    private static long offsetOf(Class<?> type, String field) {
        Fields.Slot slot = Fields.resolve(type, field);
        return slot == null ? -1 : slot.offset();
    }

    static boolean isView(Class<?> type) {
        return Buffer.class.isAssignableFrom(type)
                || (type.getName().startsWith("jdk.internal.foreign.")
                        && type.getName().contains("MemorySegmentImpl"));
    }

    /** Code without hooks has made the buffer's memory, which would otherwise look old and have no lasting name. */
    @Hook
    public static void allocatedBuffer(Task task, Buffer buffer) {
        if (buffer.hasArray()) task.allocated(buffer.array());
        else NativeMemory.allocated(task, Internals.JVM.getLong(buffer, ADDRESS), buffer.capacity());
    }

    static void addStorage(CallStep step, Object view, boolean writes) {
        Layout layout = LAYOUTS.get(view.getClass());
        Object inner = layout.inner < 0 ? null : Internals.JVM.getReference(view, layout.inner);
        if (inner instanceof Buffer) {
            addStorage(step, inner, writes);
        } else if (inner instanceof CharSequence) {
            OpaqueObjects.addContent(step, view, writes);
            OpaqueObjects.use(step, inner, false);
        } else if (inner != null) {
            ArrayParts.addContent(step, inner, writes);
        } else if (layout.address >= 0) {
            NativeMemory.addRegion(step, Internals.JVM.getLong(view, layout.address), writes);
        }
    }
}
