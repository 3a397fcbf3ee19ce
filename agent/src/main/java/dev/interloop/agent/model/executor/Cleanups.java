package dev.interloop.agent.model.executor;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.runtime.Task;
import java.lang.ref.Cleaner;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/**
 * The executors and timers that the JDK shuts down once they are unreachable. No reference is cleared during an
 * execution, so one made there needs no clean-up, and a search would only pile them up for the JVM's cleaner thread.
 */
public final class Cleanups {
    private static final Class<?> REFERENCE = Internals.type("jdk.internal.ref.CleanerImpl$PhantomCleanableRef");
    private static final long ACTION = Internals.offset(REFERENCE, "action");

    private Cleanups() {}

    /** Both of these actions may be run twice. */
    private static boolean endsThreads(@Nullable Object action) {
        if (action == null) return false;
        Class<?> owner = action.getClass().getNestHost();
        return owner == Executors.class || owner == java.util.Timer.class;
    }

    @Intercept("java/lang/ref/Cleaner.register")
    public static Object register(Task task, Cleaner cleaner, @Nullable Object object, @Nullable Runnable action) {
        if (action == null || !endsThreads(action)) return Bridge.PROCEED;
        Cleaner.Cleanable cleanable = action::run;
        task.allocated(cleanable);
        return cleanable;
    }

    /** For one that is older than the execution, and must stay registered after it. */
    @Intercept("jdk/internal/ref/PhantomCleanable.clean")
    public static @Nullable Object clean(Task task, Object reference) {
        Object action = REFERENCE.isInstance(reference) ? Internals.JVM.getReference(reference, ACTION) : null;
        if (!(action instanceof Runnable runnable) || !endsThreads(action)) return Bridge.PROCEED;
        task.run(runnable::run);
        return null;
    }
}
