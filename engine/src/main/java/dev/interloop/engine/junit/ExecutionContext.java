package dev.interloop.engine.junit;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.TestInstances;

/**
 * What extensions see in one execution: Jupiter's context, but with this execution's instances, store and failure. It
 * is a proxy because the interface grows from one version of JUnit to the next.
 */
final class ExecutionContext implements InvocationHandler {
    private record Instances(List<Object> all) implements TestInstances {
        @Override
        public Object getInnermostInstance() {
            return all.get(all.size() - 1);
        }

        @Override
        public List<Object> getEnclosingInstances() {
            return Control.muted(() -> all.subList(0, all.size() - 1));
        }

        @Override
        public List<Object> getAllInstances() {
            return all;
        }

        @Override
        public <T> Optional<T> findInstance(Class<T> type) {
            return Control.muted(() -> all.stream()
                    .filter(type::isInstance)
                    .reduce((outer, inner) -> inner)
                    .map(type::cast));
        }
    }

    private final ExtensionContext real;
    private final TestRun run;

    private ExecutionContext(ExtensionContext real, TestRun run) {
        this.real = real;
        this.run = run;
    }

    static ExtensionContext of(ExtensionContext real, TestRun run) {
        Class<?>[] types = {ExtensionContext.class};
        return (ExtensionContext)
                Proxy.newProxyInstance(ExtensionContext.class.getClassLoader(), types, new ExecutionContext(real, run));
    }

    @Override
    @SuppressWarnings("NullAway") // It cannot tell that this call may give null.
    public @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] arguments) {
        Object[] given = arguments == null ? new Object[0] : arguments;
        return Control.<@Nullable Object>muted(() -> answer((ExtensionContext) proxy, method, given));
    }

    private @Nullable Object answer(ExtensionContext proxy, Method method, Object[] arguments) throws Throwable {
        if (method.isDefault()) return InvocationHandler.invokeDefault(proxy, method, arguments);
        if (method.getName().startsWith("publish")) {
            run.publishLater(() -> Invoker.reflect(method, real, arguments));
            return null;
        }
        return switch (method.getName()) {
            case "getTestInstances" -> instances();
            case "getTestInstance" -> instances().map(TestInstances::getInnermostInstance);
            case "getExecutionException" -> Optional.ofNullable(run.failure());
            case "getExecutableInvoker" -> run.invoker();
            case "getStore" -> store(method, arguments);
            case "equals" -> proxy == arguments[0];
            default -> Invoker.reflect(method, real, arguments);
        };
    }

    private Optional<TestInstances> instances() {
        if (real.getTestMethod().isEmpty()) return real.getTestInstances();
        return run.instances().map(Instances::new);
    }

    private @Nullable Object store(Method method, Object[] arguments) throws Throwable {
        boolean own = arguments.length == 1 || arguments[0].toString().equals("EXTENSION_CONTEXT");
        if (!own) return Invoker.reflect(method, real, arguments);
        ExtensionContext.Namespace namespace = (ExtensionContext.Namespace) arguments[arguments.length - 1];
        return run.store().in(namespace, real.getStore(namespace));
    }
}
