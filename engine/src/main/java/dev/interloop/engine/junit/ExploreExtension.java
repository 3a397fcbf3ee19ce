package dev.interloop.engine.junit;

import dev.interloop.EventDrivenExplore;
import dev.interloop.engine.Exploration;
import dev.interloop.engine.Options;
import dev.interloop.engine.Outcome;
import java.lang.reflect.Method;
import java.util.Objects;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.ReflectiveInvocationContext;
import org.junit.platform.commons.support.AnnotationSupport;

/** Skips Jupiter's own calls to a test and its lifecycle methods, and explores them instead. */
public final class ExploreExtension implements InvocationInterceptor {
    /** Jupiter makes the instance. */
    public ExploreExtension() {}

    @Override
    public void interceptBeforeEachMethod(
            Invocation<Void> invocation, ReflectiveInvocationContext<Method> call, ExtensionContext context) {
        invocation.skip();
    }

    @Override
    public void interceptAfterEachMethod(
            Invocation<Void> invocation, ReflectiveInvocationContext<Method> call, ExtensionContext context) {
        invocation.skip();
    }

    @Override
    public void interceptTestMethod(
            Invocation<Void> invocation, ReflectiveInvocationContext<Method> call, ExtensionContext context)
            throws Throwable {
        invocation.skip();
        Method method = call.getExecutable();
        Class<?> type = context.getRequiredTestClass();
        EventDrivenExplore annotation = AnnotationSupport.findAnnotation(method, EventDrivenExplore.class)
                .orElseThrow();
        Outcome outcome;
        boolean requireComplete = false;
        try {
            Options options = Options.of(
                    annotation,
                    context::getConfigurationParameter,
                    System.getProperties().stringPropertyNames());
            requireComplete = options.requireComplete();
            outcome = Exploration.of(options, new Lifecycle(type, method));
        } catch (Options.Invalid e) {
            outcome = Outcome.error(Objects.requireNonNull(e.getMessage()), null);
        }
        String summary = outcome.summary(type.getSimpleName() + "#" + method.getName());
        System.out.println(summary);
        for (String note : outcome.notes()) System.out.println("  " + note);
        switch (outcome.verdict()) {
            case COMPLETE -> {}
            case INCOMPLETE -> {
                if (requireComplete) {
                    throw new AssertionError("requireComplete is set, but " + String.join("; ", outcome.notes()));
                }
            }
            case ERROR -> throw new IllegalStateException(summary + "\n" + outcome.report(), outcome.cause());
            case FAILED, DEADLOCK, LIVELOCK ->
                throw new AssertionError(summary + "\n" + outcome.report(), outcome.cause());
        }
    }
}
