package dev.interloop.agent.bridge;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reaches the private parts of JDK classes. Usable once the bridge is installed. */
public final class Internals {
    public static final Jvm JVM = Bridge.jvm();

    private Internals() {}

    /** A class of the JDK, by its binary name. */
    public static Class<?> type(String name) {
        try {
            return Class.forName(name, false, null);
        } catch (ClassNotFoundException e) {
            throw unknownJdk(name, e);
        }
    }

    /** The offset of a field that the class itself declares, or a negative number if it declares none. */
    public static long offsetIfPresent(Class<?> type, String field) {
        try {
            return JVM.objectFieldOffset(type, field);
        } catch (InternalError missing) {
            return -1;
        }
    }

    public static long offset(Class<?> type, String field) {
        long offset = offsetIfPresent(type, field);
        if (offset < 0) throw unknownJdk(type.getName() + "." + field, null);
        return offset;
    }

    /** A reference field that is never null. */
    public static <T> T field(Object base, long offset, Class<T> type) {
        return type.cast(Objects.requireNonNull(JVM.getReference(base, offset)));
    }

    /** A method of any visibility. */
    public static MethodHandle method(Class<?> type, String name, Class<?>... parameters) {
        try {
            return trustedLookup().unreflect(type.getDeclaredMethod(name, parameters));
        } catch (ReflectiveOperationException e) {
            throw unknownJdk(type.getName() + "." + name, e);
        }
    }

    public static MethodHandles.Lookup trustedLookup() {
        Class<?> type = MethodHandles.Lookup.class;
        return field(type, offset(type, "IMPL_LOOKUP"), MethodHandles.Lookup.class);
    }

    private static IllegalStateException unknownJdk(String member, @Nullable Throwable cause) {
        return new IllegalStateException(
                "Interloop does not know this JDK (" + Runtime.version() + "), which lacks " + member, cause);
    }
}
