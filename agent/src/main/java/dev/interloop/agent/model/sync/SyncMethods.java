package dev.interloop.agent.model.sync;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.runtime.Task;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.concurrent.locks.AbstractQueuedLongSynchronizer;
import java.util.concurrent.locks.AbstractQueuedSynchronizer;

/** The methods of an AbstractQueuedSynchronizer, or of its twin with a long state. They run as the program's code. */
final class SyncMethods {
    private static final SyncMethods NARROW = new SyncMethods(AbstractQueuedSynchronizer.class, int.class);
    private static final SyncMethods WIDE = new SyncMethods(AbstractQueuedLongSynchronizer.class, long.class);

    private final MethodHandle tryAcquire;
    private final MethodHandle tryAcquireShared;
    private final MethodHandle release;
    private final MethodHandle isHeldExclusively;
    private final MethodHandle getState;

    private SyncMethods(Class<?> type, Class<?> state) {
        tryAcquire = uniform(Internals.method(type, "tryAcquire", state));
        tryAcquireShared = uniform(Internals.method(type, "tryAcquireShared", state));
        release = uniform(Internals.method(type, "release", state));
        isHeldExclusively = uniform(MethodHandles.dropArguments(Internals.method(type, "isHeldExclusively"), 1, state));
        getState = uniform(MethodHandles.dropArguments(Internals.method(type, "getState"), 1, state));
    }

    /** True becomes one. */
    private static MethodHandle uniform(MethodHandle method) {
        return MethodHandles.explicitCastArguments(method, MethodType.methodType(long.class, Object.class, long.class));
    }

    private static SyncMethods of(Object sync) {
        return sync instanceof AbstractQueuedSynchronizer ? NARROW : WIDE;
    }

    private static long call(Task task, MethodHandle method, Object sync, long argument) {
        return task.call(() -> (long) method.invokeExact(sync, argument));
    }

    static boolean tryAcquire(Task task, Object sync, long argument, boolean shared) {
        return shared
                ? call(task, of(sync).tryAcquireShared, sync, argument) >= 0
                : call(task, of(sync).tryAcquire, sync, argument) != 0;
    }

    static boolean release(Task task, Object sync, long argument) {
        return call(task, of(sync).release, sync, argument) != 0;
    }

    static boolean isHeldExclusively(Task task, Object sync) {
        return call(task, of(sync).isHeldExclusively, sync, 0) != 0;
    }

    static long state(Task task, Object sync) {
        return call(task, of(sync).getState, sync, 0);
    }
}
