package dev.interloop.agent.model.mock;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.runtime.Task;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Calls Mockito by reflection, since it is the user's copy, of whatever version, and the agent cannot link to it. */
final class Members {
    private static final ClassValue<Map<String, MethodHandle>> HANDLES = new ClassValue<>() {
        @Override
        protected Map<String, MethodHandle> computeValue(Class<?> type) {
            return new HashMap<>();
        }
    };

    private Members() {}

    /** A class of the Mockito that has called the running hook. */
    static Class<?> type(String name) {
        ClassLoader loader = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
                .walk(frames -> frames.map(StackWalker.StackFrame::getDeclaringClass)
                        .filter(type -> type.getName().startsWith("org.mockito."))
                        .findFirst())
                .orElseThrow()
                .getClassLoader();
        return type(name, loader);
    }

    /** Calls the only constructor of a class of the same Mockito as {@code peer}. */
    static Object make(Object peer, String name, Object argument) {
        try {
            return type(name, peer.getClass().getClassLoader())
                    .getConstructors()[0]
                    .newInstance(argument);
        } catch (ReflectiveOperationException | IllegalArgumentException e) {
            throw unknown("the constructor of " + name);
        }
    }

    private static Class<?> type(String name, ClassLoader loader) {
        try {
            return Class.forName(name, true, loader);
        } catch (ClassNotFoundException e) {
            throw unknown(name);
        }
    }

    static Object get(Object receiver, String name, Object... arguments) {
        return Objects.requireNonNull(call(receiver, name, arguments));
    }

    /** Calls the public method with this name and number of parameters: a static one, if the receiver is a class. */
    static @Nullable Object call(Object receiver, String name, Object... arguments) {
        Class<?> type = receiver instanceof Class<?> owner ? owner : receiver.getClass();
        MethodHandle handle = HANDLES.get(type).computeIfAbsent(name, key -> find(type, name, arguments.length));
        try {
            return (Object) handle.invokeExact(receiver, arguments);
        } catch (Throwable thrown) {
            throw Task.rethrow(thrown);
        }
    }

    private static MethodHandle find(Class<?> type, String name, int parameters) {
        Method method = Stream.of(type.getMethods())
                .filter(each -> each.getName().equals(name) && each.getParameterCount() == parameters)
                .findFirst()
                .orElseThrow(() -> unknown(type.getName() + "." + name));
        try {
            MethodHandle handle = Internals.trustedLookup().unreflect(method).asFixedArity();
            if (Modifier.isStatic(method.getModifiers())) handle = MethodHandles.dropArguments(handle, 0, Object.class);
            return handle.asType(MethodType.genericMethodType(parameters + 1)).asSpreader(Object[].class, parameters);
        } catch (IllegalAccessException e) {
            throw new IllegalStateException(e);
        }
    }

    private static Error unknown(String member) {
        return Task.running()
                .execution
                .error("Interloop does not know this version of Mockito, which lacks " + member
                        + ". Use Mockito 4 or 5, or upgrade Interloop");
    }
}
