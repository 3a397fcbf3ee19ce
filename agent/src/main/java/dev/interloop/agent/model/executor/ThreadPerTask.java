package dev.interloop.agent.model.executor;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.model.Threads;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** The executor behind {@code newVirtualThreadPerTaskExecutor}. Only its count of live threads is modelled. */
public final class ThreadPerTask extends Service {
    private static final String TYPE = "java/util/concurrent/ThreadPerTaskExecutor.";

    private final List<ControlledThread> threads = new ArrayList<>();

    ThreadPerTask(Task task, ExecutorService executor) {
        super(task, executor);
    }

    @Intercept(TYPE + "ensureNotShutdown")
    public static void ensureRunning(Task task, ExecutorService executor) {
        Service service = of(task, executor);
        if (service != null && isSet(task, service.shutdown)) throw new RejectedExecutionException();
    }

    @Intercept(TYPE + "start(Ljava/lang/Thread;)V")
    public static @Nullable Object start(Task task, ExecutorService executor, Thread thread) {
        if (!(of(task, executor) instanceof ThreadPerTask service)) return Bridge.PROCEED;
        task.access(service.shutdown, Mode.READ).step(Op.POST);
        if (service.shutdown.level() > 0) throw new RejectedExecutionException();
        service.hold(task);
        service.threads.add(ControlledThread.of(task, thread));
        Threads.start(task, thread);
        return null;
    }

    @Intercept(TYPE + "taskComplete")
    public static @Nullable Object complete(Task task, ExecutorService executor) {
        Service service = of(task, executor);
        if (service == null) return Bridge.PROCEED;
        service.release(task);
        return null;
    }

    /** The JVM's register of executors serves only thread dumps. */
    @Intercept("jdk/internal/vm/ThreadContainers.registerContainer")
    public static Object register(Task task, Object container) {
        return container;
    }

    @Override
    List<Runnable> stop(Task task, boolean resultUsed) {
        for (ControlledThread thread : threads) thread.setInterrupted(task, true);
        return List.of();
    }
}
