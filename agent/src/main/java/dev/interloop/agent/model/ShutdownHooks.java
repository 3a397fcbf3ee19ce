package dev.interloop.agent.model;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import org.jspecify.annotations.Nullable;

/** The shutdown hooks that an execution adds. They never run, and the JVM never hears of them. */
public final class ShutdownHooks {
    private static final Aspect REGISTERED = new Aspect("(shutdown hook)");

    private ShutdownHooks() {}

    private static Location look(Task task, Thread hook) {
        Location registered = task.heap.of(hook, REGISTERED);
        task.access(registered, Mode.WRITE).step(Op.CALL);
        return registered;
    }

    @Intercept("java/lang/Runtime.addShutdownHook")
    public static @Nullable Object add(Task task, Runtime runtime, @Nullable Thread hook) {
        if (hook == null) return Bridge.PROCEED;
        if (task.call(hook::isAlive)) throw new IllegalArgumentException("Hook already running");
        Location registered = look(task, hook);
        if (registered.level() > 0) throw new IllegalArgumentException("Hook previously registered");
        task.change(registered, 1 - registered.level());
        return null;
    }

    /** A hook from before the execution stays with the JVM, and counts as registered until it is removed. */
    @Intercept("java/lang/Runtime.removeShutdownHook")
    public static Object remove(Task task, Runtime runtime, @Nullable Thread hook) {
        if (hook == null) return Bridge.PROCEED;
        Location registered = look(task, hook);
        boolean was = registered.level() > 0 || (registered.level() == 0 && !task.heap.isNew(hook));
        task.change(registered, -1 - registered.level());
        return was;
    }
}
