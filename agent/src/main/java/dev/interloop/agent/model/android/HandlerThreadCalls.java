package dev.interloop.agent.model.android;

import dev.interloop.agent.model.Threads;
import dev.interloop.agent.model.memory.Outsiders;
import dev.interloop.agent.model.sync.Monitors;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Initialisers;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The methods of {@code android.os.HandlerThread}. */
final class HandlerThreadCalls {
    /** At level 1, and holding the looper, once the thread has prepared it. */
    private static final Aspect PUBLISHED = new Aspect("(getLooper)");

    private static final Aspect HANDLER = new Aspect("(getThreadHandler)");

    /** The peer of a thread. Only one that a class initialiser makes has its looper from the start. */
    private record Peer(@Nullable LooperPeer staticLooper) {}

    private HandlerThreadCalls() {}

    static @Nullable Object run(Call call) {
        Thread thread = (Thread) call.self();
        return switch (call.method()) {
            case "<init>" -> construct(call, thread);
            case "run" -> serve(call, thread);
            case "onLooperPrepared" -> null;
            case "getLooper" -> {
                LooperPeer looper = awaitLooper(call.task(), thread);
                yield looper == null ? null : looper.looper;
            }
            case "quit", "quitSafely" -> {
                LooperPeer looper = looperAsSubclassSees(call);
                yield looper != null && LooperCalls.quit(call, looper);
            }
            case "getThreadHandler" -> threadHandler(call, thread);
            case "getThreadId" -> threadId(call.task(), thread);
            default -> throw call.unsupported();
        };
    }

    private static @Nullable Object construct(Call call, Thread thread) {
        Peers.born(call.task(), thread);
        LooperPeer looper = null;
        if (Initialisers.running()) {
            Initialisers.confine(thread);
            looper = LooperPeer.ofStaticThread(call.platform(), thread, classBeingInitialised());
        }
        Peers.attach(call.task(), thread, new Peer(looper));
        return null;
    }

    static Class<?> classBeingInitialised() {
        return StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
                .walk(frames -> frames.filter(frame -> frame.getMethodName().equals("<clinit>"))
                        .findFirst()
                        .orElseThrow()
                        .getDeclaringClass());
    }

    static @Nullable LooperPeer staticLooperOf(Task task, Thread thread) {
        return Peers.find(task, thread) instanceof Peer peer ? peer.staticLooper : null;
    }

    private static @Nullable Object serve(Call call, Thread thread) {
        Task task = call.task();
        LooperPeer looper = LooperCalls.prepare(call);
        Location published = task.heap.of(thread, PUBLISHED);
        // Programs wait on the thread's monitor for this moment.
        Monitors.monitorEnter(task, thread, Op.LOCK.site());
        task.access(published, Mode.WRITE).step(Op.RELEASE);
        task.change(published, 1);
        published.state = looper;
        Monitors.notifyEveryone(task, thread);
        Monitors.monitorExit(task, thread, Op.UNLOCK.site());
        call.platform().invoke(task, Platform.Virtual.ON_LOOPER_PREPARED, thread);
        return LooperCalls.loop(
                call, thread != task.thread().thread || call.platform().overrides(thread, Platform.Virtual.RUN));
    }

    /** Nothing unless the thread is alive. An interrupt does not end the wait. */
    private static @Nullable LooperPeer awaitLooper(Task task, Thread thread) {
        Location published = task.heap.of(thread, PUBLISHED);
        LooperPeer lasting = staticLooperOf(task, thread);
        if (task.muted()) return Initialisers.isHeldBack(thread) ? lasting : (LooperPeer) published.state;
        if (lasting != null) lasting.startThread(task);
        if (Threads.isReal(task, thread)) Outsiders.reached(task, "used HandlerThread \"" + thread.getName() + "\"");
        ControlledThread controlled = ControlledThread.of(task, thread);
        if (Monitors.holdsLock(task, thread)) awaitInMonitor(task, controlled, published);
        else if (thread.getClass().getSuperclass() != Thread.class) passMonitor(task, controlled);
        task.await(published, Mode.READ, 1)
                .await(controlled.status, Mode.READ, 0)
                .step(Op.AWAIT);
        return controlled.isAlive() ? (LooperPeer) published.state : null;
    }

    /** The real method takes a live thread's monitor, which a subclass's synchronized methods share. */
    private static void passMonitor(Task task, ControlledThread thread) {
        task.access(thread.status, Mode.READ).step(Op.QUERY);
        if (!thread.isAlive()) return;
        Monitors.monitorEnter(task, thread.thread, Op.LOCK.site());
        Monitors.monitorExit(task, thread.thread, Op.UNLOCK.site());
    }

    /** A caller that holds the thread's monitor must let go of it meanwhile. That wait swallows an interrupt. */
    private static void awaitInMonitor(Task task, ControlledThread thread, Location published) {
        while (true) {
            task.access(published, Mode.READ).access(thread.status, Mode.READ).step(Op.QUERY);
            if (published.level() > 0 || !thread.isAlive()) return;
            try {
                Monitors.await(task, thread.thread);
            } catch (InterruptedException swallowed) {
                task.execution.checkLive();
            }
        }
    }

    private static @Nullable LooperPeer looperAsSubclassSees(Call call) {
        Object looper = call.platform().invoke(call.task(), Platform.Virtual.GET_LOOPER, call.self());
        return looper == null ? null : LooperPeer.of(call.task(), call.platform(), looper);
    }

    private static Object threadHandler(Call call, Thread thread) {
        Task task = call.task();
        Location slot = task.heap.of(thread, HANDLER);
        if (!task.muted()) task.access(slot, Mode.READ).step(Op.QUERY);
        if (slot.state != null) return slot.state;
        LooperPeer looper = Objects.requireNonNull(looperAsSubclassSees(call), "the thread is not alive");
        Object handler = HandlerPeer.create(task, looper, null, false);
        if (task.muted()) return handler;
        task.access(slot, Mode.WRITE).step(Op.CALL);
        task.change(slot, 1);
        slot.state = handler;
        return handler;
    }

    private static int threadId(Task task, Thread thread) {
        if (task.muted()) return -1;
        Location published = task.heap.of(thread, PUBLISHED);
        ControlledThread controlled = ControlledThread.of(task, thread);
        task.access(published, Mode.READ).access(controlled.status, Mode.READ).step(Op.QUERY);
        return controlled.isAlive() && published.level() > 0 ? SystemCalls.tidOf(thread) : -1;
    }
}
