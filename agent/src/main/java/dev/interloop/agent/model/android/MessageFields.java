package dev.interloop.agent.model.android;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The public fields of a Message, which the program reads and writes as ordinary memory. */
final class MessageFields {
    /** One of the fields. Inside a class initialiser, using it is no access. */
    record Field(long offset, ValueType type) {
        /** Reads as part of the step just taken. */
        @Nullable
        Object read(Task task, Object message) {
            if (!task.muted()) task.change(task.heap.cell(message, offset, type), Mode.READ, 0);
            if (type == ValueType.INT) return Internals.JVM.getInt(message, offset);
            return Internals.JVM.getReference(message, offset);
        }

        int readInt(Task task, Object message) {
            return (Integer) Objects.requireNonNull(read(task, message));
        }

        /** Writes as part of the step just taken. */
        void write(Task task, Object message, @Nullable Object value) {
            Object old = read(task, message);
            if (type == ValueType.INT ? Objects.equals(old, value) : old == value) return;
            if (!task.muted()) {
                Location cell = task.heap.cell(message, offset, type);
                task.heap.save(cell);
                task.change(cell, Mode.WRITE, 1);
            }
            initialise(message, value);
        }

        /** Writes to a message that the program has not seen yet. */
        void initialise(Object message, @Nullable Object value) {
            if (type == ValueType.INT) Internals.JVM.putInt(message, offset, (Integer) Objects.requireNonNull(value));
            else Internals.JVM.putReference(message, offset, value);
        }
    }

    final Field what;
    final Field arg1;
    final Field arg2;
    final Field obj;
    private final List<Field> all;

    MessageFields(Class<?> messageType) {
        what = new Field(Internals.offset(messageType, "what"), ValueType.INT);
        arg1 = new Field(Internals.offset(messageType, "arg1"), ValueType.INT);
        arg2 = new Field(Internals.offset(messageType, "arg2"), ValueType.INT);
        obj = new Field(Internals.offset(messageType, "obj"), ValueType.REFERENCE);
        all = List.of(what, arg1, arg2, obj, new Field(Internals.offset(messageType, "replyTo"), ValueType.REFERENCE));
    }

    void copy(Task task, Object from, Object to) {
        for (Field field : all) field.write(task, to, field.read(task, from));
    }

    void clear(Task task, Object message) {
        for (Field field : all) field.write(task, message, field.type == ValueType.INT ? Integer.valueOf(0) : null);
    }
}
