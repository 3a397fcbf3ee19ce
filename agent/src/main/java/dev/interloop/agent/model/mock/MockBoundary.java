package dev.interloop.agent.model.mock;

import dev.interloop.agent.bridge.EvenMuted;
import dev.interloop.agent.bridge.Hook;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.bridge.Outside;
import dev.interloop.agent.rewrite.MockAdvice;
import dev.interloop.agent.rewrite.MockRewriter;
import dev.interloop.agent.runtime.Task;
import org.jspecify.annotations.Nullable;

/**
 * Tracks where the program enters Mockito, and where Mockito calls it back. Each frame of Mockito mutes by a whole
 * {@link #FRAME}, so the depth tells whether anything else, such as a class initialiser, has muted the task too.
 */
public final class MockBoundary {
    private static final int FRAME = 1 << 16;
    /** What a hook's own call adds to the depth. */
    private static final int HOOK = 1;

    /** Whether a callback is Mockito's own, and so nothing that needs unmuting. */
    private static final ClassValue<Boolean> OWN = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            return MockRewriter.concerns(type.getName().replace('.', '/'));
        }
    };

    /** What the running task has taken a step on since it last came into Mockito, if anything. */
    static @Nullable Object subject;

    /** Whether the task has lost its subject to the steps of a callback, in which other tasks may have used it. */
    static boolean interrupted;

    private MockBoundary() {}

    @Hook
    @EvenMuted
    public static void enterMockito(Task task) {
        int depth = Internals.JVM.getDepth();
        if (depth == HOOK) {
            subject = null;
            interrupted = false;
        }
        Internals.JVM.setDepth(depth + FRAME);
    }

    @Hook
    @EvenMuted
    public static void leaveMockito(Task task) {
        Internals.JVM.setDepth(Internals.JVM.getDepth() - FRAME);
    }

    /** Returns what to resume with: the number of steps so far in the high half, and the depth in the low. */
    @Hook
    @EvenMuted
    public static long callOutOfMockito(Task task, long outsideControl, @Nullable Object callback) {
        int depth = Internals.JVM.getDepth();
        if (callback != null && mayStep() && !OWN.get(callback.getClass())) Internals.JVM.setDepth(HOOK);
        return (long) task.execution.steps() << Integer.SIZE | depth;
    }

    @Hook
    @EvenMuted
    public static void resumeMockito(Task task, long before) {
        if (Internals.JVM.getDepth() != HOOK) return;
        if (before >>> Integer.SIZE != task.execution.steps()) subject = null;
        interrupted = subject == null;
        Internals.JVM.setDepth((int) before);
    }

    /** These two are the twins of no hook: {@link MockAdvice} has them called directly. */
    @Outside("advising")
    public static byte[] advising(byte[] code) {
        return MockAdvice.input(code);
    }

    @Outside("advised")
    public static byte @Nullable [] advised(byte @Nullable [] code) {
        return MockAdvice.output(code);
    }

    /** For a hook: whether Mockito alone has muted the task. */
    static boolean mayStep() {
        return Internals.JVM.getDepth() % FRAME == HOOK;
    }

    /** Runs a hook's code that may switch tasks, which all have the depth of a plain hook when they are suspended. */
    static <T> T stepping(Task.Call<T> code) {
        return at(HOOK, code);
    }

    /** Takes a step on something other than a mock. */
    static void stepAside(Runnable step) {
        stepping(() -> {
            step.run();
            return step;
        });
        subject = null;
        interrupted = true;
    }

    /** Runs a hook's call into Mockito as if Mockito itself had made it. */
    static <T> T inside(Task.Call<T> code) {
        return at(FRAME, code);
    }

    private static <T> T at(int depth, Task.Call<T> code) {
        int before = Internals.JVM.getDepth();
        Internals.JVM.setDepth(depth);
        try {
            return code.call();
        } catch (Throwable thrown) {
            throw Task.rethrow(thrown);
        } finally {
            Internals.JVM.setDepth(before);
        }
    }
}
