package dev.interloop.engine.junit;

import dev.interloop.agent.Agent;
import dev.interloop.agent.runtime.Settings;
import dev.interloop.engine.Options;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.junit.jupiter.api.extension.ReflectiveInvocationContext;
import org.junit.jupiter.api.extension.TestInstancePreDestroyCallback;
import org.junit.platform.engine.UniqueId;

/**
 * Explores a test in place of running it. Jupiter's own pass over the test is left with nothing to do: its instance is
 * a {@link StandIn}, its calls are skipped, and the other extensions are hidden from it. Each execution calls
 * them instead.
 */
public final class ExploreExtension
        implements ExecutionCondition,
                InvocationInterceptor,
                ParameterResolver,
                AfterEachCallback,
                TestInstancePreDestroyCallback {
    private static final ExtensionContext.Namespace NAMESPACE =
            ExtensionContext.Namespace.create(ExploreExtension.class);

    /** A test whose extensions are hidden. They come back when Jupiter closes its store, in time for test watchers. */
    @SuppressWarnings("deprecation") // JUnit before 5.13 closes nothing else.
    private record Takeover(Lifecycle test, Runnable giveBack)
            implements ExtensionContext.Store.CloseableResource, AutoCloseable {
        @Override
        public void close() {
            giveBack.run();
        }
    }

    // Jupiter makes one extension for each method, just before its first instance, and runs its invocations in turn.
    private final EnclosingInstances enclosing = new EnclosingInstances();
    private final Semaphore idle = new Semaphore(1);
    private @Nullable Object standIn;

    /** Jupiter makes the instance. */
    public ExploreExtension() {}

    @Override
    public <T> T interceptTestClassConstructor(
            Invocation<T> invocation, ReflectiveInvocationContext<Constructor<T>> call, ExtensionContext context)
            throws Throwable {
        Settings settings;
        try {
            Options options = ExploredTest.optionsOf(context);
            options.prepareAgent();
            settings = options.settings();
        } catch (Options.Invalid | Agent.Unavailable | JupiterInternals.Unknown e) {
            // The test will say so, under its own name.
            return invocation.proceed();
        }
        invocation.skip();
        T instance = StandIn.of(call.getExecutable(), call.getArguments().toArray(), settings);
        standIn = instance;
        return instance;
    }

    /** This is the first that a method's extension hears of its test, and comes before any callback. */
    @Override
    public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
        UniqueId id = UniqueId.parse(context.getUniqueId());
        if (TestMethods.isCall(id) && context.getTestInstances().isPresent()) takeOver(context);
        return TestMethods.isDuplicate(id, context.getRequiredTestMethod())
                ? ConditionEvaluationResult.disabled(DuplicateTestFilter.REASON)
                : ConditionEvaluationResult.enabled("explored");
    }

    private void takeOver(ExtensionContext context) {
        try {
            ExploredTest.optionsOf(context).prepareAgent();
            Lifecycle test = new Lifecycle(context);
            enclosing.retire(test);
            Runnable giveBack = JupiterInternals.keepOnly(context, Extensions::wrapsWholeExploration);
            context.getStore(NAMESPACE).put(Takeover.class, new Takeover(test, giveBack));
        } catch (Options.Invalid | Agent.Unavailable | JupiterInternals.Unknown expected) {
            // The test will say so, unless it is disabled.
        }
    }

    private static @Nullable Takeover takeoverOf(ExtensionContext context) {
        return context.getStore(NAMESPACE).get(Takeover.class, Takeover.class);
    }

    /** Jupiter resolves the parameters of the calls that are then skipped. */
    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
        return takeoverOf(context) != null;
    }

    @Override
    public @Nullable Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
        return Array.get(Array.newInstance(parameter.getParameter().getType(), 1), 0);
    }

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
        explore(context);
    }

    @Override
    public void interceptTestTemplateMethod(
            Invocation<Void> invocation, ReflectiveInvocationContext<Method> call, ExtensionContext context)
            throws Throwable {
        invocation.skip();
        explore(context);
    }

    @Override
    public <T> T interceptTestFactoryMethod(
            Invocation<T> invocation, ReflectiveInvocationContext<Method> call, ExtensionContext context) {
        invocation.skip();
        throw new ExploredTest(context)
                .refuse(TestMethods.refusal(call.getExecutable()).orElseThrow(), null);
    }

    private void explore(ExtensionContext context) throws Throwable {
        ExploredTest explored = new ExploredTest(context);
        Optional<String> refusal = TestMethods.refusal(context.getRequiredTestMethod());
        if (refusal.isPresent()) throw explored.refuse(refusal.get(), null);
        Options options;
        Lifecycle test;
        try {
            options = ExploredTest.optionsOf(context);
            Takeover takeover = takeoverOf(context);
            if (takeover == null) options.prepareAgent();
            // Conditions can be switched off. Jupiter has then called the other extensions once itself.
            test = takeover != null ? takeover.test : new Lifecycle(context);
        } catch (Options.Invalid | Agent.Unavailable | JupiterInternals.Unknown e) {
            throw explored.refuse(Objects.requireNonNull(e.getMessage()), e.getCause());
        }
        idle.acquire();
        try {
            explored.explore(options, test);
        } finally {
            idle.release();
        }
    }

    /** After a time-out in a separate thread, Jupiter would go on to the next test while the search is still ending. */
    @Override
    public void afterEach(ExtensionContext context) {
        idle.acquireUninterruptibly();
        idle.release();
    }

    @Override
    public void preDestroyTestInstance(ExtensionContext context) {
        if (standIn != null && takeoverOf(context) == null) StandIn.disarm(standIn);
        standIn = null;
        enclosing.reset();
    }
}
