package dev.interloop.engine.junit;

import dev.interloop.agent.runtime.Fields;
import dev.interloop.agent.runtime.Task;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.TestInstanceFactory;
import org.junit.jupiter.api.extension.TestInstanceFactoryContext;
import org.junit.jupiter.api.extension.TestInstancePostProcessor;
import org.junit.jupiter.api.extension.TestInstancePreConstructCallback;
import org.junit.platform.commons.support.ReflectionSupport;

/** Gives one execution its instance of one test class. */
final class Instantiation implements TestInstanceFactoryContext {
    private final Level level;
    private final List<Object> enclosing;
    private final TestRun run;

    Instantiation(Level level, List<Object> enclosing, TestRun run) {
        this.level = level;
        this.enclosing = enclosing;
        this.run = run;
    }

    Object instance(Task task) {
        Object shared = level.shared();
        if (shared == null) return fresh();
        // Extensions fill its fields from muted code, whose writes are not undone by themselves.
        for (Fields.Slot field : Fields.ofInstances(shared.getClass())) {
            task.heap.save(task.heap.cell(shared, field.offset(), field.type()));
        }
        return shared;
    }

    private Object fresh() {
        Extensions extensions = level.extensions();
        for (TestInstancePreConstructCallback callback :
                extensions.of(TestInstancePreConstructCallback.class, enclosing)) {
            ExtensionContext context = contextFor(callback);
            Control.run(callback, () -> callback.preConstructTestInstance(this, context));
        }
        Object instance = construct();
        for (TestInstancePostProcessor processor : extensions.of(TestInstancePostProcessor.class, enclosing)) {
            ExtensionContext context = contextFor(processor);
            Control.run(processor, () -> processor.postProcessTestInstance(instance, context));
        }
        return instance;
    }

    private Object construct() {
        Constructor<?> constructor = level.constructor();
        if (constructor != null) {
            return new Invoker(level.extensions(), enclosing, this::contextFor)
                    .construct(constructor, getOuterInstance().orElse(null));
        }
        TestInstanceFactory factory =
                level.extensions().of(TestInstanceFactory.class, enclosing).get(0);
        ExtensionContext context = contextFor(factory);
        return Control.call(factory, () -> factory.createTestInstance(this, context));
    }

    /** As in Jupiter, an extension sees the class's context here unless it has asked for the method's. */
    private ExtensionContext contextFor(Object extension) {
        return wantsMethodScope(extension) ? run.context() : ExecutionContext.of(level.context(), run);
    }

    /** By reflection, since JUnit 5.11 has no such choice. */
    private boolean wantsMethodScope(Object extension) {
        Optional<Method> choice = ReflectionSupport.findMethod(
                extension.getClass(), "getTestInstantiationExtensionContextScope", ExtensionContext.class);
        if (choice.isEmpty()) return false;
        Object scope = ReflectionSupport.invokeMethod(
                choice.get(), extension, level.context().getRoot());
        String byDefault = level.context()
                .getConfigurationParameter("junit.jupiter.extensions.testinstantiation.extensioncontextscope.default")
                .orElse("");
        return scope.toString().equals("TEST_METHOD") || byDefault.strip().equalsIgnoreCase("TEST_METHOD");
    }

    @Override
    public Class<?> getTestClass() {
        return level.type();
    }

    @Override
    public Optional<Object> getOuterInstance() {
        return Control.muted(
                () -> enclosing.isEmpty() ? Optional.empty() : Optional.of(enclosing.get(enclosing.size() - 1)));
    }
}
