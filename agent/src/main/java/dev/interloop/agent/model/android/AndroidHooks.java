package dev.interloop.agent.model.android;

import dev.interloop.agent.bridge.EvenMuted;
import dev.interloop.agent.bridge.Hook;
import dev.interloop.agent.bridge.Outside;
import dev.interloop.agent.runtime.Execution;
import dev.interloop.agent.runtime.Fields;
import dev.interloop.agent.runtime.Stacks;
import dev.interloop.agent.runtime.Task;
import org.jspecify.annotations.Nullable;

/**
 * Where every call to a supplied Android class arrives. Interloop is compiled without those classes, so the model
 * knows their instances as plain objects, and keeps a {@linkplain Peers peer} for each.
 */
public final class AndroidHooks {
    private AndroidHooks() {}

    /** Returns the method's result, boxed, or {@code proceed} to let the jar's own code run. */
    @Hook
    @EvenMuted
    public static @Nullable Object android(
            Task task,
            Object proceed,
            Class<?> owner,
            String method,
            String parameters,
            @Nullable Object receiver,
            @Nullable Object[] arguments) {
        return new Call(task, owner, method, parameters, receiver, arguments).dispatch();
    }

    /** Whether the model takes a constructor's place. Outside control a hook returns its argument. */
    @Hook
    @EvenMuted
    public static boolean androidConstructs(Task task, boolean outsideControl) {
        return true;
    }

    /** The jar's own code is about to run, which may drop a post without a word. */
    @Outside("android")
    public static void androidOutside(
            Object proceed,
            Class<?> owner,
            String method,
            String parameters,
            @Nullable Object receiver,
            @Nullable Object[] arguments) {
        Execution execution = Execution.current();
        if (execution == null || receiver == null || execution.hasEscaped()) return;
        if (!execution.heap.isNew(receiver) && !Peers.isLasting(receiver)) return;
        execution.escaped("");
        execution.escaped("thread \"" + Thread.currentThread().getName() + "\", which the test did not start, called "
                + owner.getName() + "." + method + " at " + Stacks.caller()
                + ". Start that thread inside the test, or in @BeforeEach");
    }

    /** A method that the jar has left empty has been given work, which would silently never run. */
    @Hook
    public static void androidDrops(Task task, String method) {
        String caller = StackWalker.getInstance()
                .walk(frames -> frames.filter(frame -> Stacks.isProgram(frame.getClassName()))
                        .filter(frame -> !frame.getClassName().startsWith("android."))
                        .map(frame -> frame.getFileName() + ":" + frame.getLineNumber())
                        .findFirst()
                        .orElse("an unknown line"));
        task.execution.escaped(method + ", called at " + caller + ", is empty in this Android jar, so the"
                + " work that it was given never runs. Post that work through a Handler, or stub the method");
    }

    /** Takes the value read from a field that has the name of one of AsyncTask's executors. */
    @Hook
    @EvenMuted
    public static @Nullable Object androidExecutor(Task task, @Nullable Object value, Class<?> owner, String name) {
        Fields.Slot field = Fields.resolve(owner, name);
        if (field == null || !field.owner().getName().equals("android.os.AsyncTask")) return value;
        return name.equals("SERIAL_EXECUTOR") ? AsyncTaskCalls.SERIAL : AsyncTaskCalls.PARALLEL;
    }
}
