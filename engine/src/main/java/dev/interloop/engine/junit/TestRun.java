package dev.interloop.engine.junit;

import dev.interloop.agent.runtime.Execution;
import dev.interloop.agent.runtime.Task;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.AfterTestExecutionCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.BeforeTestExecutionCallback;
import org.junit.jupiter.api.extension.Extension;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.LifecycleMethodExecutionExceptionHandler;
import org.junit.jupiter.api.extension.TestExecutionExceptionHandler;
import org.junit.jupiter.api.extension.TestInstancePreDestroyCallback;
import org.opentest4j.TestAbortedException;

/** One execution of a test: its instances, callbacks and lifecycle methods, in Jupiter's order. */
final class TestRun {
    /** A method of an extension that takes only the context. */
    private interface Callback<E> {
        void call(E extension, ExtensionContext context) throws Throwable;
    }

    /** A method of an extension that swallows or rethrows. */
    private interface Handling<E> {
        void handle(E extension, ExtensionContext context, Throwable thrown) throws Throwable;
    }

    private final Lifecycle test;
    private final Execution execution;
    private final List<Object> instances = new ArrayList<>();
    private final Invoker invoker;

    // Most tests have no extension that asks for these.
    private @Nullable ExtensionContext context;
    private @Nullable ExecutionStore store;

    private @Nullable Throwable assumption;

    TestRun(Lifecycle test, Execution execution) {
        this.test = test;
        this.execution = execution;
        invoker = new Invoker(test.extensions, instances, extension -> context());
    }

    void run(Task task) throws Throwable {
        execution.teardown.owe(later -> {
            if (store != null) store.close(value -> !Control.isJunit(value));
        });
        try {
            for (Level level : test.levels) instances.add(new Instantiation(level, instances, this).instance(task));
            setUpAndTest();
        } catch (Throwable thrown) {
            abortOrThrow(thrown);
        }
        while (true) {
            try {
                execution.teardown.perform(task);
                if (assumption == null) test.finished = true;
                return;
            } catch (Throwable thrown) {
                abortOrThrow(thrown);
            }
        }
    }

    /** An assumption may hold under another schedule, so it ends this execution and not the search. */
    private void abortOrThrow(Throwable thrown) throws Throwable {
        execution.checkLive();
        if (!isAssumption(thrown)) throw thrown;

        test.assumption = assumption = thrown;
    }

    private static boolean isAssumption(Throwable thrown) {
        for (Class<?> type = thrown.getClass(); type != null; type = type.getSuperclass()) {
            // Jupiter honours JUnit 4's assumptions too.
            if (type.getName().equals("org.junit.internal.AssumptionViolatedException")) return true;
        }
        return thrown instanceof TestAbortedException;
    }

    private void setUpAndTest() {
        int innermost = instances.size() - 1;
        if (test.levels.get(innermost).shared() == null) owePreDestroy();
        owe(AfterEachCallback.class, AfterEachCallback::afterEach);
        call(BeforeEachCallback.class, BeforeEachCallback::beforeEach);
        for (int level = 0; level <= innermost; level++) {
            List<Method> methods = test.levels.get(level).afterEach();
            Object instance = instances.get(level);
            for (int i = methods.size() - 1; i >= 0; i--) {
                Method method = methods.get(i);
                execution.teardown.owe(later -> afterEach(method, instance));
            }
        }
        for (int level = 0; level <= innermost; level++) {
            for (Method method : test.levels.get(level).beforeEach()) beforeEach(method, instances.get(level));
        }
        owe(AfterTestExecutionCallback.class, AfterTestExecutionCallback::afterTestExecution);
        call(BeforeTestExecutionCallback.class, BeforeTestExecutionCallback::beforeTestExecution);
        try {
            invoker.call(test.method, instances.get(innermost), test.interception);
        } catch (Throwable thrown) {
            handle(
                    thrown,
                    TestExecutionExceptionHandler.class,
                    TestExecutionExceptionHandler::handleTestExecutionException);
        }
    }

    private void beforeEach(Method method, Object instance) {
        try {
            invoker.call(method, instance, InvocationInterceptor::interceptBeforeEachMethod);
        } catch (Throwable thrown) {
            handle(
                    thrown,
                    LifecycleMethodExecutionExceptionHandler.class,
                    LifecycleMethodExecutionExceptionHandler::handleBeforeEachMethodExecutionException);
        }
    }

    private void afterEach(Method method, Object instance) {
        try {
            invoker.call(method, instance, InvocationInterceptor::interceptAfterEachMethod);
        } catch (Throwable thrown) {
            handle(
                    thrown,
                    LifecycleMethodExecutionExceptionHandler.class,
                    LifecycleMethodExecutionExceptionHandler::handleAfterEachMethodExecutionException);
        }
    }

    private <E extends Extension> void call(Class<E> type, Callback<E> callback) {
        for (E extension : test.extensions.of(type, instances)) call(extension, callback);
    }

    private <E extends Extension> void call(E extension, Callback<E> callback) {
        ExtensionContext seen = context();
        Control.run(extension, () -> callback.call(extension, seen));
    }

    private <E extends Extension> void owe(Class<E> type, Callback<E> callback) {
        for (E extension : test.extensions.of(type, instances))
            execution.teardown.owe(later -> call(extension, callback));
    }

    /** Even JUnit's own callback makes steps here, since it calls the program for {@code @AutoClose}. */
    private void owePreDestroy() {
        for (TestInstancePreDestroyCallback extension :
                test.extensions.of(TestInstancePreDestroyCallback.class, instances)) {
            ExtensionContext seen = context();
            execution.teardown.owe(later -> later.run(() -> extension.preDestroyTestInstance(seen)));
        }
    }

    /** Offers a throwable to the handlers, the last registered first, until one swallows it. */
    private <E extends Extension> void handle(Throwable thrown, Class<E> type, Handling<E> handling) {
        Throwable unhandled = thrown;
        List<E> handlers = test.extensions.of(type, instances);
        for (int i = handlers.size() - 1; i >= 0; i--) {
            Task.running().execution.checkLive();
            Throwable offered = unhandled;
            try {
                call(handlers.get(i), (handler, seen) -> handling.handle(handler, seen, offered));
                return;
            } catch (Throwable rethrown) {
                unhandled = rethrown;
            }
        }
        throw Task.rethrow(unhandled);
    }

    ExtensionContext context() {
        if (context == null) context = ExecutionContext.of(test.context, this);
        return context;
    }

    Invoker invoker() {
        return invoker;
    }

    /** Nothing until all have been made. */
    Optional<List<Object>> instances() {
        return instances.size() == test.levels.size() ? Optional.of(List.copyOf(instances)) : Optional.empty();
    }

    @Nullable
    Throwable failure() {
        Throwable failure = execution.teardown.failure();
        return failure != null ? failure : assumption;
    }

    void publishLater(Task.Action publication) {
        test.publications.add(publication);
    }

    ExecutionStore store() {
        if (store != null) return store;
        ExecutionStore made = new ExecutionStore(test.context);
        store = made;
        // A temporary directory stays for as long as any thread of the test can use it.
        execution.heap.onUndo(() -> {
            try {
                made.close(Control::isJunit);
            } catch (Throwable thrown) {
                if (test.cleanUpFailure == null) test.cleanUpFailure = thrown;
            }
        });
        return made;
    }
}
