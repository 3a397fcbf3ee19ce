package dev.interloop.agent.model.memory;

import dev.interloop.agent.bridge.Hook;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.bridge.Outside;
import dev.interloop.agent.rewrite.CallRewriter;
import dev.interloop.agent.rewrite.Scope;
import dev.interloop.agent.rewrite.Site;
import dev.interloop.agent.rewrite.Sites;
import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Fields;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.lang.reflect.Array;
import java.lang.reflect.Modifier;
import org.jspecify.annotations.Nullable;

/** Mutable JDK objects whose classes have no hooks, such as a StringBuilder. A call on one is one write to it. */
public final class OpaqueObjects {
    private enum Nature {
        /** Has hooks of its own, or nothing to share. */
        TRANSPARENT,
        OPAQUE,
        /** Opaque, and keeps all its state in its own fields and arrays, which can be restored. */
        RESTORABLE,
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

    private OpaqueObjects() {}

    private static Nature natureOf(Class<?> type) {
        String name = type.getName().replace('.', '/');
        if (!Scope.isJdkLoader(type.getClassLoader())) {
            // A subclass's own fields have hooks, but not those that it inherits.
            return type.getSuperclass() == null ? Nature.TRANSPARENT : NATURES.get(type.getSuperclass());
        }
        if (isExternal(name)) return Nature.EXTERNAL;
        if (type == String.class || Throwable.class.isAssignableFrom(type) || Scope.isHooked(type)) {
            return Nature.TRANSPARENT;
        }
        if (CallRewriter.isInert(name) || type.isEnum()) return Nature.TRANSPARENT;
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
        if (object != null) use(task, object, Sites.get(siteId), true);
    }

    @Hook
    public static void argument(Task task, @Nullable Object object, int siteId) {
        if (object == null || object instanceof String) return;
        Site site = Sites.get(siteId);
        boolean writes = site.op != Op.READ;
        if (object.getClass().isArray()) {
            BulkAccess.range(task, object, 0, Array.getLength(object), writes, site.op, siteId);
        } else {
            // Even reading a buffer moves its position.
            use(task, object, site, writes || object instanceof java.nio.Buffer);
        }
    }

    /** File I/O is one atomic step, on one location for all files. Nothing restores files between executions. */
    @Hook
    public static void fileSystem(Task task, int siteId) {
        Location files = task.heap.of(java.nio.file.FileSystem.class, CONTENT);
        task.access(files, Mode.WRITE).step(Op.CALL, siteId);
        task.change(files, 1);
    }

    static void use(Task task, Object object, Site site, boolean writes) {
        Nature nature = NATURES.get(object.getClass());
        if (nature == Nature.TRANSPARENT) return;
        if (nature == Nature.FILE) {
            fileSystem(task, site.id);
            return;
        }
        if (nature == Nature.EXTERNAL)
            Outsiders.reached(task, "used a " + object.getClass().getName());
        Location content = task.heap.of(storageOf(object), CONTENT);
        task.access(content, writes ? Mode.WRITE : Mode.READ).step(Op.CALL, site.id);
        if (!writes) return;
        task.change(content, 1);
        if (nature == Nature.RESTORABLE) save(task, object);
    }

    /** Buffers that are views of one array conflict with each other. */
    private static Object storageOf(Object object) {
        return object instanceof java.nio.Buffer buffer && buffer.hasArray() ? buffer.array() : object;
    }

    private static void save(Task task, Object object) {
        if (task.heap.isNew(object)) return;
        Location saved = task.heap.of(object, CONTENT, 1);
        if (saved.state != null) return;
        saved.state = object;
        for (Fields.Slot field : Fields.ofInstances(object.getClass())) {
            task.heap.save(task.heap.cell(object, field.offset(), field.type()));
            Object value =
                    field.type() == ValueType.REFERENCE ? Internals.JVM.getReference(object, field.offset()) : null;
            if (value == null || !value.getClass().isArray() || task.heap.isNew(value)) continue;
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
