package dev.interloop.agent.runtime;

import org.jspecify.annotations.Nullable;

/** Finds out whether this JVM's continuations do all that carriers need. JDK 24 is the first whose do. */
final class ContinuationSelfTest {
    private static @Nullable ContinuationSelfTest done;

    private final Object lock = new Object();
    private boolean keptLock;
    private @Nullable String obstacle = "it has none";

    private ContinuationSelfTest() {}

    /** Why continuations cannot be used, if they cannot. */
    static synchronized @Nullable String obstacle() {
        if (done == null) {
            done = new ContinuationSelfTest();
            if (Class.forName(Object.class.getModule(), "jdk.internal.vm.Continuation") != null) done.runOnNewThread();
        }
        return done.obstacle;
    }

    /** The frames below a continuation must hold no monitor, and the caller's may. */
    private void runOnNewThread() {
        Thread thread = new PooledThreads.CarrierThread(this::run);
        thread.start();
        PooledThreads.awaitEnd(thread);
    }

    private void run() {
        try {
            Class.forName(Continuations.class.getName());
            JdkContinuation continuation = new JdkContinuation(this::suspendInMonitor);
            continuation.resume();
            boolean suspended = !keptLock;
            if (suspended) continuation.resume();
            obstacle = suspended && keptLock ? null : "they cannot be suspended while they hold a monitor";
        } catch (ClassNotFoundException | RuntimeException | LinkageError e) {
            obstacle = "they do not work as Interloop expects (" + e + ")";
        }
    }

    private void suspendInMonitor() {
        synchronized (lock) {
            JdkContinuation.suspend();
            keptLock = Thread.holdsLock(lock);
        }
    }
}
