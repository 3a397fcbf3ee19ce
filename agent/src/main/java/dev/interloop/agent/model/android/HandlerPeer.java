package dev.interloop.agent.model.android;

import dev.interloop.agent.runtime.Task;
import org.jspecify.annotations.Nullable;

/**
 * What a Handler was constructed with.
 *
 * @param callback its {@code Handler.Callback}
 * @param isSpy whether it sees each call that the real class makes on itself, even of a final method
 */
record HandlerPeer(
        Object handler, LooperPeer looper, @Nullable Object callback, boolean asynchronous, boolean isSpy) {
    HandlerPeer(Object handler, LooperPeer looper, @Nullable Object callback, boolean asynchronous) {
        this(handler, looper, callback, asynchronous, false);
    }

    static HandlerPeer of(Task task, Platform platform, Object handler) {
        if (Peers.find(task, handler) instanceof HandlerPeer peer) return peer;
        Object original = Mocks.spiedOn(handler);
        if (original != null && Peers.find(task, original) instanceof HandlerPeer peer) {
            return new HandlerPeer(handler, peer.looper, peer.callback, peer.asynchronous, true);
        }
        return new HandlerPeer(handler, Peers.guessLooper(task, platform, handler), null, false);
    }

    /** A Handler that no constructor of the program's makes. */
    static Object create(Task task, LooperPeer looper, @Nullable Object callback, boolean asynchronous) {
        Object handler = Peers.create(task, looper.platform.handlerType);
        Peers.attach(task, handler, new HandlerPeer(handler, looper, callback, asynchronous));
        return handler;
    }

    boolean overrides(Platform.Virtual method) {
        return isSpy || looper.platform.overrides(handler, method);
    }
}
