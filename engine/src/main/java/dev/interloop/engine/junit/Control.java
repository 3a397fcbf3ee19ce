package dev.interloop.engine.junit;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.runtime.Task;
import org.jspecify.annotations.Nullable;

/** Moves between the extension's own code, which makes no steps, and the program's. Outside control it just calls. */
final class Control {
    private Control() {}

    private static boolean inControl() {
        return Internals.JVM.getOwner() == Thread.currentThread();
    }

    /** Runs the extension's code, whoever has called it. */
    static <T extends @Nullable Object> T muted(Task.Call<T> code) {
        boolean controlled = inControl();
        int depth = Internals.JVM.getDepth();
        if (controlled) Internals.JVM.setDepth(1);
        try {
            return code.call();
        } catch (Throwable thrown) {
            throw Task.rethrow(thrown);
        } finally {
            if (controlled && inControl()) Internals.JVM.setDepth(depth);
        }
    }

    /** Runs the program's code. Call it muted. */
    static <T extends @Nullable Object> T program(Task.Call<T> code) {
        return inControl() ? Task.running().call(code) : muted(code);
    }

    /** Calls an extension. JUnit's own hold nothing that a test's threads share, so they make no steps. */
    static <T extends @Nullable Object> T call(Object extension, Task.Call<T> code) {
        return isJunit(extension) ? muted(code) : program(code);
    }

    static void run(Object extension, Task.Action code) {
        call(extension, () -> {
            code.run();
            return extension;
        });
    }

    static boolean isJunit(Object object) {
        return object.getClass().getName().startsWith("org.junit.");
    }
}
