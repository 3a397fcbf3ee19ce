package dev.interloop.agent.model.android;

import dev.interloop.agent.runtime.Task;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The methods of {@code android.os.Looper} and {@code android.os.MessageQueue}. */
final class LooperCalls {
    private LooperCalls() {}

    static @Nullable Object onLooper(Call call) {
        return switch (call.method()) {
            case "getMainLooper" -> call.platform().mainLooper().looper;
            case "prepareMainLooper" -> throw new IllegalStateException("The main Looper has already been prepared.");
            case "prepare" -> prepare(call).looper;
            case "loop" -> loop(call, true);
            case "myLooper" -> {
                LooperPeer own = LooperPeer.current(call.task(), call.platform());
                yield own == null ? null : own.looper;
            }
            case "myQueue" ->
                Objects.requireNonNull(LooperPeer.current(call.task(), call.platform()), "this thread has no Looper")
                        .queue;
            case "getQueue" -> peer(call).queue;
            case "getThread" -> {
                call.platform().mainThread.enter(call.task());
                yield peer(call).thread;
            }
            case "isCurrentThread" -> peer(call).thread == call.task().thread().thread;
            case "quit", "quitSafely" -> quit(call, peer(call));
            case "setMessageLogging" -> change(call);
            case "setTraceTag", "setSlowLogThresholdMs" -> null;
            case "toString" -> describe(peer(call));
            case "dump" -> dump(call, describe(peer(call)));
            default -> throw call.unsupported();
        };
    }

    static @Nullable Object onQueue(Call call) {
        return switch (call.method()) {
            case "addIdleHandler", "removeIdleHandler", "removeSyncBarrier" -> change(call);
            case "postSyncBarrier" -> peer(call).sortedQueue(stepping(call)).postBarrier(call.task());
            case "isIdle" -> peer(call).sortedQueue(stepping(call)).isIdle(call.task());
            default -> throw call.unsupported();
        };
    }

    private static LooperPeer peer(Call call) {
        return LooperPeer.of(call.task(), call.platform(), call.self());
    }

    /** The task of a call that can be neither made without steps nor put off. */
    static Task stepping(Call call) {
        if (!call.task().muted()) return call.task();
        throw call.refused("cannot be explored inside a class initialiser, which runs only once. Move the call into"
                + " the test or a @BeforeEach method");
    }

    static LooperPeer prepare(Call call) {
        return LooperPeer.prepare(stepping(call), call.platform());
    }

    static @Nullable Object loop(Call call, boolean mayCatch) {
        Task task = stepping(call);
        LooperPeer looper = LooperPeer.current(task, call.platform());
        if (looper == null) throw new RuntimeException("No Looper; Looper.prepare() wasn't called on this thread.");
        looper.queue(task).loop(task, mayCatch);
        return null;
    }

    /** Quits as the name of the method says. */
    static boolean quit(Call call, LooperPeer looper) {
        if (looper.isMain) throw new IllegalStateException("Main thread not allowed to quit.");
        if (!looper.putsOff(call))
            looper.queue(call.task()).quit(call.task(), call.method().equals("quitSafely"));
        return true;
    }

    private static @Nullable Object change(Call call) {
        Task task = call.task();
        LooperPeer looper = peer(call);
        Object idleHandler = call.argument("IdleHandler");
        boolean adds = call.method().equals("addIdleHandler");
        if (adds && idleHandler == null) throw new NullPointerException("Can't add a null IdleHandler");
        if (looper.putsOff(call)) return null;
        if (adds) looper.require(task, LooperPeer.Need.IDLENESS);
        SortedQueue queue = looper.sortedQueue(task);
        switch (call.method()) {
            case "addIdleHandler" -> queue.addIdleHandler(task, Objects.requireNonNull(idleHandler));
            case "removeIdleHandler" -> queue.removeIdleHandler(task, idleHandler);
            case "removeSyncBarrier" -> queue.removeBarrier(task, call.integer(0));
            default -> queue.setPrinter(task, call.argument("Printer"));
        }
        return null;
    }

    @SuppressWarnings("deprecation") // threadId() is newer than Java 17.
    private static String describe(LooperPeer looper) {
        return "Looper (" + looper.thread.getName() + ", tid " + looper.thread.getId() + ") {"
                + Integer.toHexString(System.identityHashCode(looper.looper)) + "}";
    }

    /** Prints only the heading: a list of the messages would make every post conflict. */
    static @Nullable Object dump(Call call, String heading) {
        String line = call.argument("String") + heading;
        return call.platform().invoke(call.task(), Platform.Virtual.PRINTLN, call.required("Printer"), line);
    }
}
