package dev.interloop.engine.junit;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.runtime.Session;
import dev.interloop.agent.runtime.Settings;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.TestBody;
import dev.interloop.agent.runtime.Watchdog;
import dev.interloop.agent.trace.Ending;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AutoClose;

/**
 * The instance that Jupiter makes for itself, and on which the test never runs. It is constructed in an execution that
 * ends right there, so the threads that it starts never exist, and what it writes to static state is undone.
 */
final class StandIn implements TestBody {
    private final Constructor<?> constructor;
    private final Object[] arguments;
    private @Nullable Object instance;

    private StandIn(Constructor<?> constructor, Object[] arguments) {
        this.constructor = JupiterInternals.accessible(constructor);
        this.arguments = arguments;
    }

    static <T> T of(Constructor<T> constructor, Object[] arguments, Settings settings) throws Throwable {
        Class<T> type = constructor.getDeclaringClass();
        StandIn standIn = new StandIn(constructor, arguments);
        Throwable obstacle;
        try {
            obstacle = Session.explore(settings, standIn, StandIn::runOnce).thrown();
        } catch (Watchdog.Stuck e) {
            // Whoever touches a class that is stuck in its initialiser waits for ever.
            if (Stream.of(e.getStackTrace())
                    .anyMatch(frame -> frame.getMethodName().equals("<clinit>"))) throw e;
            obstacle = e;
        }
        if (standIn.instance != null) return type.cast(standIn.instance);
        // The exploration will meet the same obstacle, and report it with its steps. Jupiter must get that far.
        try {
            if (obstacle == null || Extensions.fieldsIn(type).isEmpty()) return blank(type);
        } catch (NoClassDefFoundError e) {
            if (obstacle == null) throw e;
        }
        throw obstacle;
    }

    private static Trace runOnce(Session session) {
        Trace trace;
        do {
            trace = session.run(new Schedule());
        } while (trace.ending() == Ending.REMODELLED);
        return trace;
    }

    @Override
    public void run(Task task) {
        instance = task.call(() -> Invoker.reflect(constructor, arguments));
        throw task.execution.error("the instance has been made");
    }

    /** An instance on which no constructor has run. */
    private static <T> T blank(Class<T> type) throws Throwable {
        Class<?> unsafe = Internals.type("jdk.internal.misc.Unsafe");
        Object theUnsafe = Internals.method(unsafe, "getUnsafe").invoke();
        return type.cast(
                Internals.method(unsafe, "allocateInstance", Class.class).invoke(theUnsafe, type));
    }

    /** Keeps Jupiter from closing a stand-in's fields, which may wait for threads that do not exist. */
    static void disarm(Object instance) {
        for (Field field : Extensions.instanceFields(instance.getClass(), AutoClose.class)) {
            if (field.getType().isPrimitive()) continue;
            Internals.JVM.putReference(instance, Internals.offset(field.getDeclaringClass(), field.getName()), null);
        }
    }
}
