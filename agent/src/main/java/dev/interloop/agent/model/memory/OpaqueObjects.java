package dev.interloop.agent.model.memory;

import dev.interloop.agent.bridge.Hook;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.bridge.Outside;
import dev.interloop.agent.rewrite.Scope;
import dev.interloop.agent.rewrite.Sites;
import dev.interloop.agent.rewrite.UnhookedCalls;
import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Fields;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Op;
import java.lang.reflect.Array;
import java.lang.reflect.Modifier;
import java.nio.Buffer;
import java.util.regex.Matcher;
import org.jspecify.annotations.Nullable;

/** Mutable JDK objects whose classes have no hooks, such as a StringBuilder. A call on one is one access to it. */
public final class OpaqueObjects {
    private enum Nature {
        /** Has hooks of its own, or nothing to share. */
        TRANSPARENT,
        OPAQUE,
        /** Opaque, and keeps all its state in its own fields and arrays, which can be restored. */
        RESTORABLE,
        /** A buffer or a memory segment, which others may share its memory with. */
        VIEW,
        FILE,
        /** Talks to another process or machine. */
        EXTERNAL
    }

    private static final Aspect CONTENT = new Aspect("");
    private static final String[] FILES = {"java/io/File", "java/io/RandomAccessFile", "sun/nio/ch/FileChannel"};
    private static final String[] RESTORABLE = {
        "java/lang/StringB", "java/nio/", "java/util/regex/", "java/util/zip/CRC"
    };
    private static final String[] EXTERNAL = {
        "java/net/Socket",
        "java/net/ServerSocket",
        "java/net/DatagramSocket",
        "java/net/MulticastSocket",
        "java/lang/Process",
        "sun/net/www/protocol/http",
        "jdk/internal/net/http/HttpClient",
        "sun/security/ssl/SSLSocket",
    };

    private static final ClassValue<Nature> NATURES = new ClassValue<>() {
        @Override
        protected Nature computeValue(Class<?> type) {
            return natureOf(type);
        }
    };

    /** The fields that a class without hooks has or inherits, and that hold references. */
    private static final ClassValue<long[]> REFERENCES = new ClassValue<>() {
        @Override
        protected long[] computeValue(Class<?> type) {
            return Fields.ofInstances(type).stream()
                    .filter(field -> field.type() == ValueType.REFERENCE && !Scope.isHooked(field.owner()))
                    .mapToLong(Fields.Slot::offset)
                    .toArray();
        }
    };

    /** Whether an earlier hook of the call that is being made has taken its step. No task runs in between. */
    private static boolean callHasStep;

    private OpaqueObjects() {}

    private static Nature natureOf(Class<?> type) {
        String name = type.getName().replace('.', '/');
        if (!Scope.isJdkLoader(type.getClassLoader())) {
            // A subclass's own fields have hooks, but not those that it inherits.
            return type.getSuperclass() == null ? Nature.TRANSPARENT : NATURES.get(type.getSuperclass());
        }
        if (Buffers.isView(type)) return Nature.VIEW;
        if (isExternal(name)) return Nature.EXTERNAL;
        if (type == String.class || Throwable.class.isAssignableFrom(type) || Scope.isHooked(type)) {
            return Nature.TRANSPARENT;
        }
        if (UnhookedCalls.isInert(name) || type.isEnum()) return Nature.TRANSPARENT;
        if (Scope.startsWithAny(name, FILES) || name.startsWith("sun/nio/ch/Channel")) return Nature.FILE;
        boolean mutable = Fields.ofInstances(type).stream().anyMatch(field -> !Modifier.isFinal(field.modifiers()));
        if (!mutable) return Nature.TRANSPARENT;
        return Scope.startsWithAny(name, RESTORABLE) ? Nature.RESTORABLE : Nature.OPAQUE;
    }

    private static boolean isExternal(String name) {
        boolean channel = name.startsWith("sun/nio/ch/") && name.matches(".*(Socket|Datagram|Selector|Sink|Source).*");
        return channel || (Scope.startsWithAny(name, EXTERNAL) && !name.matches(".*(Exception|Address|Handle).*"));
    }

    @Hook
    public static void receiver(Task task, @Nullable Object object, int siteId) {
        CallStep step = new CallStep(task, Op.CALL, siteId);
        // What a method of that name does in other classes is unknown.
        if (object != null) use(step, object, Sites.get(siteId).op != Op.READ || !isPart(object));
        callHasStep = step.isTaken();
    }

    /** The first hook of a call that has no receiver to look at. */
    @Hook
    public static void argument(Task task, @Nullable Object object, int siteId) {
        callHasStep = false;
        furtherArgument(task, object, siteId);
    }

    @Hook
    public static void furtherArgument(Task task, @Nullable Object object, int siteId) {
        if (object == null || object instanceof String) return;
        Op op = Sites.get(siteId).op;
        CallStep step = callHasStep ? CallStep.latest(task) : new CallStep(task, op, siteId);
        pass(step, object, op != Op.READ);
        callHasStep = step.isTaken();
    }

    /** File I/O is one atomic step, on one location for all files. Nothing restores files between executions. */
    @Hook
    public static void fileSystem(Task task, int siteId) {
        useFiles(new CallStep(task, Op.CALL, siteId));
        callHasStep = true;
    }

    /** After a call that may have called the program back, and has then done its work in a later step. */
    @Hook
    public static void returned(Task task, Object receiver) {
        if (NATURES.get(receiver.getClass()) != Nature.EXTERNAL) alsoUse(task, receiver, true);
    }

    /** Adds the object to the step just taken. */
    static void alsoUse(Task task, Object object, boolean writes) {
        use(CallStep.latest(task), object, writes);
    }

    private static void useFiles(CallStep step) {
        step.add(step.task.heap.of(java.nio.file.FileSystem.class, CONTENT), true);
    }

    static void pass(CallStep step, @Nullable Object argument, boolean writes) {
        if (argument == null) return;
        if (!argument.getClass().isArray()) {
            use(step, argument, writes || isConsumed(argument));
            return;
        }
        BulkAccess.addWhole(step, argument, writes);
        if (!(argument instanceof Object[] elements)) return;
        // These are the arguments of a call such as `format` or `join`, or the buffers of a scattering read.
        for (Object element : elements) {
            if (element != null && isPart(element)) use(step, element, isConsumed(element));
        }
    }

    /** Reading a buffer moves its position, and a call that takes two segments may copy either way. */
    private static boolean isConsumed(Object argument) {
        return NATURES.get(argument.getClass()) == Nature.VIEW;
    }

    /** The kinds whose methods are known by name, and that other code without hooks holds and uses. */
    private static boolean isPart(Object held) {
        return held instanceof StringBuilder || held instanceof StringBuffer || held instanceof Buffer;
    }

    static boolean hasHooks(Object object) {
        return NATURES.get(object.getClass()) == Nature.TRANSPARENT;
    }

    static void use(CallStep step, Object object, boolean writes) {
        Task task = step.task;
        Nature nature = NATURES.get(object.getClass());
        if (nature == Nature.TRANSPARENT) return;
        if (nature == Nature.FILE) {
            useFiles(step);
            return;
        }
        if (nature == Nature.VIEW) {
            Buffers.addStorage(step, object, writes);
            if (writes && object instanceof Buffer) saveFields(task, object, false);
            return;
        }
        if (nature == Nature.EXTERNAL)
            Outsiders.reached(task, "used a " + object.getClass().getName());
        addContent(step, object, writes);
        if (writes && nature == Nature.RESTORABLE) saveFields(task, object, true);
        for (long offset : REFERENCES.get(object.getClass())) {
            Object held = Internals.JVM.getReference(object, offset);
            if (held != null && isPart(held)) use(step, held, writes && !(object instanceof Matcher));
        }
    }

    static void addContent(CallStep step, Object object, boolean writes) {
        step.add(step.task.heap.of(object, CONTENT), writes);
    }

    private static void saveFields(Task task, Object object, boolean withArrays) {
        if (task.heap.isNew(object)) return;
        Location saved = task.heap.of(object, CONTENT, 1);
        if (saved.state != null) return;
        saved.state = object;
        for (Fields.Slot field : Fields.ofInstances(object.getClass())) {
            task.heap.save(task.heap.cell(object, field.offset(), field.type()));
            Object value =
                    field.type() == ValueType.REFERENCE ? Internals.JVM.getReference(object, field.offset()) : null;
            if (!withArrays || value == null || !value.getClass().isArray() || task.heap.isNew(value)) continue;
            int length = Array.getLength(value);
            Object copy = Array.newInstance(value.getClass().getComponentType(), length);
            System.arraycopy(value, 0, copy, 0, length);
            task.heap.onUndo(() -> System.arraycopy(copy, 0, value, 0, length));
        }
    }

    @Outside("receiver")
    public static void receiverOutside(@Nullable Object object, int siteId) {
        if (object != null) Outsiders.touch(object, Outsiders.UNKNOWN_OFFSET, Sites.get(siteId));
    }
}
