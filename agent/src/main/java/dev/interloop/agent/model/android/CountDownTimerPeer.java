package dev.interloop.agent.model.android;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.model.sync.Monitors;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A CountDownTimer, for a jar that has no code for it. Starting, cancelling and each tick hold the timer's monitor.
 *
 * @param handler stands for the Handler that the timer keeps to itself
 */
record CountDownTimerPeer(HandlerPeer handler, long duration, long interval) implements Runnable {
    /** Holds the uptime at which the timer ends, or nothing once it has been cancelled. */
    private static final Aspect END = new Aspect("(count-down)");

    static @Nullable Object on(Call call) {
        if (call.method().equals("<init>")) return construct(call);
        if (!(Peers.find(call.task(), call.self()) instanceof CountDownTimerPeer peer)) {
            // These methods are synchronized, so the model may come before Mockito's code.
            if (Mocks.isMock(call.self()) && Mocks.spiedOn(call.self()) == null) return Bridge.PROCEED;
            throw call.madeOutside();
        }
        if (peer.handler.looper().putsOff(call)) return call.self();
        Task task = call.task();
        peer.locked(task, call.method().equals("start") ? () -> peer.start(task) : () -> peer.cancel(task));
        return call.self();
    }

    private static @Nullable Object construct(Call call) {
        Peers.born(call.task(), call.self());
        HandlerPeer handler = new HandlerPeer(call.self(), HandlerCalls.ownLooper(call), null, false);
        long interval = (Long) Objects.requireNonNull(call.arguments()[1]);
        Peers.attach(call.task(), call.self(), new CountDownTimerPeer(handler, call.millis(), interval));
        return null;
    }

    private Object timer() {
        return handler.handler();
    }

    private void locked(Task task, Runnable action) {
        Monitors.monitorEnter(task, timer(), Op.LOCK.site());
        try {
            action.run();
        } finally {
            Monitors.monitorExit(task, timer(), Op.UNLOCK.site());
        }
    }

    private void start(Task task) {
        setEnd(task, Uptime.readMillis(task) + duration, Op.CALL);
        if (duration > 0) tickAfter(task, 0);
        else handler.looper().platform.invoke(task, Platform.Virtual.ON_FINISH, timer());
    }

    private void cancel(Task task) {
        setEnd(task, null, Op.CANCEL);
        handler.looper().queue(task).remove(task, new Filter(timer(), null, null, null));
    }

    private void setEnd(Task task, @Nullable Long uptime, Op op) {
        Location end = task.heap.of(timer(), END);
        task.access(end, Mode.WRITE).step(op);
        task.change(end, 1);
        end.state = uptime;
    }

    private void tickAfter(Task task, long delay) {
        handler.looper().queue(task).post(task, handler, this, null, new Due(true, delay));
    }

    @Override
    public void run() {
        Task.reenter(task -> locked(task, () -> tick(task)));
    }

    private void tick(Task task) {
        Location end = task.heap.of(timer(), END);
        task.access(end, Mode.READ).step(Op.QUERY);
        if (!(end.state instanceof Long uptime)) return;
        Platform platform = handler.looper().platform;
        long began = Uptime.readMillis(task);
        long left = uptime - began;
        if (left <= 0) {
            platform.invoke(task, Platform.Virtual.ON_FINISH, timer());
            return;
        }
        platform.invoke(task, Platform.Virtual.ON_TICK, timer(), left);
        long delay = Math.min(left, interval) - (Uptime.readMillis(task) - began);
        // A slow onTick skips the ticks that it has overrun, but not the end.
        if (delay < 0) delay = left < interval || interval <= 0 ? 0 : Math.floorMod(delay, interval);
        tickAfter(task, delay);
    }
}
