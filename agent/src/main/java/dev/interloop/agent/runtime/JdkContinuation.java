package dev.interloop.agent.runtime;

import dev.interloop.agent.bridge.Internals;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

/** The JDK's internal {@code Continuation}. This class cannot be initialised on a JDK that has none. */
final class JdkContinuation {
    private static final MethodHandle CREATE;
    private static final MethodHandle RUN;
    private static final MethodHandle YIELD;
    private static final Object SCOPE;

    static {
        try {
            Class<?> type = Internals.type("jdk.internal.vm.Continuation");
            Class<?> scope = Internals.type("jdk.internal.vm.ContinuationScope");
            MethodHandles.Lookup lookup = Internals.trustedLookup();
            CREATE = erased(lookup.findConstructor(type, MethodType.methodType(void.class, scope, Runnable.class)));
            RUN = erased(lookup.findVirtual(type, "run", MethodType.methodType(void.class)));
            YIELD = erased(lookup.findStatic(type, "yield", MethodType.methodType(boolean.class, scope)));
            SCOPE = erased(lookup.findConstructor(scope, MethodType.methodType(void.class, String.class)))
                    .invokeExact((Object) "interloop");
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
    }

    private final Object continuation;

    JdkContinuation(Runnable body) {
        try {
            continuation = CREATE.invokeExact(SCOPE, (Object) body);
        } catch (Throwable e) {
            throw Task.rethrow(e);
        }
    }

    private static MethodHandle erased(MethodHandle handle) {
        return handle.asType(handle.type().erase());
    }

    /** Runs the body until it suspends or ends. The caller must hold no monitor: the JVM would mix them up. */
    void resume() {
        try {
            RUN.invokeExact(continuation);
        } catch (Throwable e) {
            throw Task.rethrow(e);
        }
    }

    /** Suspends the running continuation. Returns false at once if it is pinned, as it is under a native frame. */
    static boolean suspend() {
        try {
            return (boolean) YIELD.invokeExact(SCOPE);
        } catch (IllegalStateException pinned) {
            return false;
        } catch (Throwable e) {
            throw Task.rethrow(e);
        }
    }
}
