package dev.interloop.engine.junit;

import dev.interloop.agent.Agent;
import dev.interloop.agent.rewrite.Scope;
import dev.interloop.agent.runtime.Execution;
import dev.interloop.agent.runtime.Initialisers;
import dev.interloop.agent.runtime.Stacks;
import java.lang.reflect.Method;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.TestPlan;

/**
 * Threads that a class initialiser starts under control are held back, so that every execution can start them afresh.
 * This really starts them once ordinary code may need them: before an ordinary test, and when anything else of the
 * program, such as a {@code @BeforeAll} method, is found waiting. Doing so sooner would put them beyond control.
 */
public final class OrdinaryCodeListener implements TestExecutionListener {
    private static final long POLL_NANOS = 20_000_000;
    private static final int POLLS_WHEN_BLOCKED = 2;
    /** The code may be spinning, or just busy. */
    private static final int POLLS_WHEN_RUNNING = 500;

    /** The thread that JUnit has last used, except while a test runs. */
    private volatile @Nullable Thread between;

    private volatile @Nullable Thread watcher;

    /** The launcher makes the instance. */
    public OrdinaryCodeListener() {}

    @Override
    public void executionStarted(TestIdentifier node) {
        between = node.isTest() ? null : Thread.currentThread();
        if (!Initialisers.anyThreads()) return;
        Optional<Method> method = TestMethods.methodOf(node.getUniqueIdObject(), node.getSource());
        if (method.isPresent() ? !TestMethods.isExplored(method.get()) : node.isTest()) Agent.yieldToOrdinaryCode();
        else watch();
    }

    @Override
    public void executionFinished(TestIdentifier node, TestExecutionResult result) {
        between = Thread.currentThread();
        if (Initialisers.anyThreads()) watch();
    }

    @Override
    public void testPlanExecutionFinished(TestPlan plan) {
        watcher = null;
    }

    private synchronized void watch() {
        Thread running = watcher;
        if (running != null && running.isAlive()) return;
        Thread started = new Thread(this::poll, "interloop-held-back-threads");
        started.setDaemon(true);
        watcher = started;
        started.start();
    }

    private void poll() {
        int polls = 0;
        int blockedPolls = 0;
        while (watcher == Thread.currentThread()) {
            LockSupport.parkNanos(POLL_NANOS);
            Thread thread = between;
            boolean inProgram = thread != null && Execution.current() == null && isInProgram(thread);
            polls = inProgram ? polls + 1 : 0;
            blockedPolls = thread != null && inProgram && isWaiting(thread) ? blockedPolls + 1 : 0;
            if (blockedPolls >= POLLS_WHEN_BLOCKED || polls >= POLLS_WHEN_RUNNING) {
                Agent.yieldToOrdinaryCode();
                return;
            }
        }
    }

    private static boolean isWaiting(Thread thread) {
        Thread.State state = thread.getState();
        return state == Thread.State.WAITING || state == Thread.State.TIMED_WAITING;
    }

    /** Whether the innermost code that is not the JDK's is the program's, as opposed to JUnit's or Interloop's. */
    private static boolean isInProgram(Thread thread) {
        for (StackTraceElement frame : thread.getStackTrace()) {
            if (!Scope.isJdkName(frame.getClassName().replace('.', '/'))) return Stacks.isProgram(frame.getClassName());
        }
        return false;
    }
}
