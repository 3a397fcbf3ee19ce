package dev.interloop.engine.junit;

import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.TestBody;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.TestInstancePreDestroyCallback;

/** A test as Jupiter would run it, looked up once and run in every execution. It keeps what outlasts an execution. */
final class Lifecycle implements TestBody {
    final ExtensionContext context;
    final Method method;
    final Extensions extensions;
    final List<Level> levels;
    final Invoker.MethodInterception interception;

    /** What extensions have published in the latest execution. */
    final List<Task.Action> publications = new ArrayList<>();

    /** Read on JUnit's thread, after a search that may have been given up. */
    volatile long executions;

    /** Whether some execution has run the test to its end. */
    boolean finished;
    /** The latest assumption that has ended an execution. */
    @Nullable
    Throwable assumption;
    /** The first failure to delete a temporary directory or the like, which happens between executions. */
    @Nullable
    Throwable cleanUpFailure;

    Lifecycle(ExtensionContext context) {
        this.context = context;
        method = JupiterInternals.accessible(context.getRequiredTestMethod());
        extensions = new Extensions(
                JupiterInternals.extensionsOf(context),
                context.getRequiredTestInstances().getAllInstances());
        levels = Level.of(context, extensions);
        interception = TestMethods.isTemplate(method)
                ? InvocationInterceptor::interceptTestTemplateMethod
                : InvocationInterceptor::interceptTestMethod;
        if (levels.stream().noneMatch(Level::hasTempDirFields)) extensions.spareBuiltIn(BeforeEachCallback.class);
        if (levels.stream().noneMatch(Level::hasAutoCloseFields))
            extensions.spareBuiltIn(TestInstancePreDestroyCallback.class);
    }

    @Override
    @SuppressWarnings("NonAtomicVolatileUpdate") // One execution runs at a time.
    public void run(Task task) throws Throwable {
        executions++;
        publications.clear();
        new TestRun(this, task.execution).run(task);
    }
}
