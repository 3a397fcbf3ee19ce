package dev.interloop.agent.model.android;

import dev.interloop.agent.model.Time;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import org.jspecify.annotations.Nullable;

/**
 * A ConditionVariable, for a jar that has no code for it.
 *
 * @param startsOpen its state after its constructor, or after the class initialiser that made it
 */
record ConditionVariablePeer(boolean startsOpen) {
    /** One level higher when open than when closed. */
    private static final Aspect OPEN = new Aspect("(open)");

    static @Nullable Object on(Call call) {
        Task task = call.task();
        if (call.method().equals("<init>")) {
            Peers.born(task, call.self());
            Peers.attach(task, call.self(), new ConditionVariablePeer(call.flag()));
            return null;
        }
        if (!(Peers.find(task, call.self()) instanceof ConditionVariablePeer peer)) throw call.madeOutside();
        Location state = task.heap.of(call.self(), OPEN);
        if (call.method().equals("block")) return peer.block(LooperCalls.stepping(call), state, call.millis());
        boolean opens = call.method().equals("open");
        if (task.muted() && Peers.isLasting(call.self()) && state.level() == 0) {
            Peers.attachForGood(call.self(), new ConditionVariablePeer(opens));
        } else {
            LooperCalls.stepping(call).access(state, Mode.WRITE).step(opens ? Op.RELEASE : Op.CALL);
            task.change(state, peer.openLevel() - (opens ? 0 : 1) - state.level());
        }
        return null;
    }

    private long openLevel() {
        return startsOpen ? 0 : 1;
    }

    /** Zero is no time-out. An interrupt is swallowed, and the wait goes on. */
    private boolean block(Task task, Location state, long millis) {
        long nanos = millis == 0 ? Wait.FOREVER : Time.toNanos(Math.max(0, millis), 0);
        while (true) {
            Wait.End end = Wait.until(task, Op.AWAIT, state, Mode.READ, openLevel(), Wait.Interrupt.LAST, nanos);
            if (end != Wait.End.INTERRUPTED) return end == Wait.End.READY;
            task.thread().setInterrupted(task, false);
        }
    }
}
