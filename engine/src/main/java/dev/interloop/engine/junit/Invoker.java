package dev.interloop.engine.junit;

import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Parameter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.ExecutableInvoker;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolutionException;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.junit.jupiter.api.extension.ReflectiveInvocationContext;

/** Calls a test's constructors and methods in one execution, with resolved parameters and through its interceptors. */
final class Invoker implements ExecutableInvoker {
    /** One of the methods of {@link InvocationInterceptor}. */
    interface Interception<E extends Executable, T extends @Nullable Object> {
        T intercept(
                InvocationInterceptor interceptor,
                InvocationInterceptor.Invocation<T> invocation,
                ReflectiveInvocationContext<E> call,
                ExtensionContext context)
                throws Throwable;
    }

    /** One of those that return nothing. */
    interface MethodInterception {
        void intercept(
                InvocationInterceptor interceptor,
                InvocationInterceptor.Invocation<Void> invocation,
                ReflectiveInvocationContext<Method> call,
                ExtensionContext context)
                throws Throwable;
    }

    private record Argument(Parameter getParameter, int getIndex, Optional<Object> getTarget)
            implements ParameterContext {}

    private record Call<E extends Executable>(
            Class<?> getTargetClass, E getExecutable, List<Object> getArguments, Optional<Object> getTarget)
            implements ReflectiveInvocationContext<E> {}

    private static final Object[] NONE = {};

    private final Extensions extensions;
    private final List<Object> instances;
    private final Function<Object, ExtensionContext> contexts;

    /**
     * Makes one for some extensions.
     *
     * @param instances the execution's instances so far
     * @param contexts gives the context that an extension is to see
     */
    Invoker(Extensions extensions, List<Object> instances, Function<Object, ExtensionContext> contexts) {
        this.extensions = extensions;
        this.instances = instances;
        this.contexts = contexts;
    }

    <T> T construct(Constructor<T> constructor, @Nullable Object outer) {
        Object[] arguments = resolve(constructor, null, outer);
        return intercepted(
                constructor,
                null,
                arguments,
                () -> reflect(constructor, arguments),
                InvocationInterceptor::interceptTestClassConstructor);
    }

    @SuppressWarnings("NullAway") // Void has no other value.
    void call(Method method, Object target, MethodInterception interception) {
        Object[] arguments = resolve(method, target, null);
        this.<Method, Void>intercepted(
                method,
                target,
                arguments,
                () -> {
                    reflect(method, target, arguments);
                    return null;
                },
                (interceptor, invocation, call, context) -> {
                    interception.intercept(interceptor, invocation, call, context);
                    return null;
                });
    }

    @Override
    @SuppressWarnings("NullAway") // It cannot tell that these calls may give null.
    public @Nullable Object invoke(Method method, @Nullable Object target) {
        return Control.<@Nullable Object>muted(() -> {
            Object[] arguments = resolve(JupiterInternals.accessible(method), target, null);
            return Control.<@Nullable Object>program(() -> reflect(method, target, arguments));
        });
    }

    @Override
    public <T> T invoke(Constructor<T> constructor, @Nullable Object outer) {
        return Control.muted(() -> {
            Object[] arguments = resolve(JupiterInternals.accessible(constructor), null, outer);
            return Control.program(() -> reflect(constructor, arguments));
        });
    }

    private <E extends Executable, T> T intercepted(
            E executable,
            @Nullable Object target,
            Object[] arguments,
            InvocationInterceptor.Invocation<T> innermost,
            Interception<E, T> interception) {
        List<InvocationInterceptor> interceptors = extensions.of(InvocationInterceptor.class, instances);
        InvocationInterceptor.Invocation<T> chain = innermost;
        for (int i = interceptors.size() - 1; i >= 0; i--) {
            InvocationInterceptor interceptor = interceptors.get(i);
            InvocationInterceptor.Invocation<T> inner = chain;
            ExtensionContext context = contexts.apply(interceptor);
            Call<E> call = new Call<>(
                    target == null ? executable.getDeclaringClass() : target.getClass(),
                    executable,
                    Collections.unmodifiableList(Arrays.asList(arguments)),
                    Optional.ofNullable(target));
            chain = () -> interception.intercept(interceptor, inner, call, context);
        }
        return Control.program(chain::proceed);
    }

    @SuppressWarnings("NullAway") // An argument may be null.
    private Object[] resolve(Executable executable, @Nullable Object target, @Nullable Object outer) {
        if (executable.getParameterCount() == 0) return NONE;
        Parameter[] parameters = executable.getParameters();
        Object[] arguments = new Object[parameters.length];
        for (int i = 0; i < arguments.length; i++) {
            arguments[i] = i == 0 && outer != null
                    ? outer
                    : resolve(new Argument(parameters[i], i, Optional.ofNullable(target)));
        }
        return arguments;
    }

    private @Nullable Object resolve(Argument argument) {
        List<ParameterResolver> willing = new ArrayList<>();
        for (ParameterResolver resolver : extensions.of(ParameterResolver.class, instances)) {
            ExtensionContext context = contexts.apply(resolver);
            // It only asks about the parameter, and steps for that would cost more than most tests.
            if (resolver.supportsParameter(argument, context)) willing.add(resolver);
        }
        if (willing.size() != 1) {
            throw refusal(
                    argument, willing.isEmpty() ? "no ParameterResolver is registered" : "these compete: " + willing);
        }
        ParameterResolver resolver = willing.get(0);
        ExtensionContext context = contexts.apply(resolver);
        Object value = Control.<@Nullable Object>call(resolver, () -> resolver.resolveParameter(argument, context));
        Class<?> type = argument.getParameter.getType();
        if (value == null ? type.isPrimitive() : !fits(value, type)) {
            String given = value == null ? "null" : "a " + value.getClass().getName();
            throw refusal(argument, resolver.getClass().getName() + " has resolved " + given);
        }
        return value;
    }

    private static ParameterResolutionException refusal(Argument argument, String reason) {
        return new ParameterResolutionException("Cannot resolve parameter [" + argument.getParameter + "] of ["
                + argument.getDeclaringExecutable().toGenericString() + "]: " + reason);
    }

    /** Whether a variable of the type can take the value, if need be by unboxing and widening it. */
    static boolean fits(Object value, Class<?> type) {
        if (!type.isPrimitive()) return type.isInstance(value);
        try {
            Array.set(Array.newInstance(type, 1), 0, value);
            return true;
        } catch (IllegalArgumentException e) {
            return false;
        }
    }

    static @Nullable Object reflect(Method method, @Nullable Object target, Object[] arguments) throws Throwable {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException e) {
            throw Objects.requireNonNullElse(e.getCause(), e);
        }
    }

    static <T> T reflect(Constructor<T> constructor, Object[] arguments) throws Throwable {
        try {
            return constructor.newInstance(arguments);
        } catch (InvocationTargetException e) {
            throw Objects.requireNonNullElse(e.getCause(), e);
        }
    }
}
