package dev.interloop.agent.runtime;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.rewrite.Scope;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;

/**
 * Waits for a search, and gives it up if its running task really blocks. It goes by what that thread is doing, and
 * counts its own polls rather than time, so neither a debugger nor a slow machine sets it off.
 */
public final class Watchdog {
    private static final long POLL_MILLIS = 100;
    private static final int POLLS_WHEN_BLOCKED = 20;
    /** Muted code may start a process and wait for it, as a tool does that attaches an agent. */
    private static final int POLLS_WHEN_MUTED = 200;

    private static final int POLLS_AFTER_CANCELLING = 20;

    private static final int MILLIS_TO_UNWIND = 2_000;

    private static final String[] BLOCKING_NATIVES = {
        "sun.nio.ch.",
        "java.net.",
        "java.io.FileInputStream",
        "java.io.FileOutputStream",
        "java.lang.Process",
        "sun.nio.fs."
    };

    /** A task has blocked in a way that control cannot end. */
    public static final class Stuck extends RuntimeException {
        private static final long serialVersionUID = 1;

        Stuck(String message, StackTraceElement[] stack) {
            super(message);
            setStackTrace(stack);
        }
    }

    private @Nullable Execution watched;
    private int stepsSeen;
    private int stalledPolls;

    Watchdog() {}

    <T> T watch(Callable<T> search) throws InterruptedException {
        FutureTask<T> result = new FutureTask<>(search);
        Thread home = new PooledThreads.CarrierThread(result);
        home.start();
        try {
            do {
                home.join(POLL_MILLIS);
                poll();
            } while (home.isAlive());
            return result.get();
        } catch (ExecutionException e) {
            throw Task.rethrow(Objects.requireNonNullElse(e.getCause(), e));
        } catch (InterruptedException e) {
            cancel(home);
            throw e;
        }
    }

    private void cancel(Thread home) throws InterruptedException {
        for (int waited = 0; home.isAlive(); waited++) {
            Execution execution = Execution.current;
            if (execution != null) execution.cancellation = "the test was interrupted";
            if (execution != null && waited > POLLS_AFTER_CANCELLING * POLL_MILLIS) {
                abandon(execution);
                return;
            }
            home.join(1);
        }
    }

    private void poll() throws InterruptedException {
        Execution execution = Execution.current;
        Thread owner = Internals.JVM.getOwner();
        Task task = Task.running;
        if (execution == null || owner == null || task == null) return;
        boolean moved = execution != watched || execution.trace.steps() != stepsSeen;
        watched = execution;
        stepsSeen = execution.trace.steps();
        StackTraceElement[] stack = moved ? new StackTraceElement[0] : owner.getStackTrace();
        stalledPolls = isBlocked(owner, stack) ? stalledPolls + 1 : 0;
        if (stalledPolls < (Internals.JVM.getDepth() > 0 ? POLLS_WHEN_MUTED : POLLS_WHEN_BLOCKED)) return;
        String remedy = owner.getState() == Thread.State.BLOCKED
                ? "It waits for a lock that code without hooks has taken, most likely in a thread that is paused in a"
                        + " call back from that code, such as toString. Move the use of shared state out of that call"
                : "Interloop cannot schedule a socket, a process or a thread from outside the test; replace it with an"
                        + " in-memory fake";
        abandon(execution);
        String name = task.thread == null ? owner.getName() : task.thread.thread.getName();
        throw new Stuck(
                "thread \"" + name + "\" has really blocked, in " + stack[0].getClassName() + "."
                        + stack[0].getMethodName()
                        + ", called from " + Stacks.innermost(List.of(stack)) + ". " + remedy,
                stack);
    }

    private static boolean isBlocked(Thread thread, StackTraceElement[] stack) {
        if (stack.length == 0) return false;
        for (StackTraceElement frame : stack) {
            // A carrier that has been resumed, and is waiting for a processor.
            if (frame.getClassName().equals(PooledThreads.class.getName())
                    && frame.getMethodName().equals("suspend")) {
                return false;
            }
        }
        if (thread.getState() != Thread.State.RUNNABLE) return true;
        // A library's own native method may be waiting too, and nothing can tell.
        return stack[0].isNativeMethod()
                && (Scope.startsWithAny(stack[0].getClassName(), BLOCKING_NATIVES)
                        || Stacks.isProgram(stack[0].getClassName()));
    }

    private static void abandon(Execution execution) throws InterruptedException {
        Task stuck = Task.running;
        execution.abandoned = true;
        Internals.JVM.setOwner(null);
        execution.over = true;
        try {
            for (Task task : execution.scheduler.live.toArray(new Task[0])) {
                if (task != stuck) unwind(task);
            }
        } finally {
            execution.session.abandon();
        }
    }

    /** A paused task may hold real locks inside the JDK, for which later tests would wait for ever. */
    private static void unwind(Task task) throws InterruptedException {
        Carrier carrier = task.carrier;
        if (carrier == null) return;
        Internals.JVM.setDepth(1);
        task.execution.session.carriers.rescue(carrier);
        for (int waited = 0; task.carrier != null && waited < MILLIS_TO_UNWIND; waited++) Thread.sleep(1);
        Internals.JVM.setOwner(null);
    }
}
