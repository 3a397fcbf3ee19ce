package dev.interloop.agent.model.android;

import org.jspecify.annotations.Nullable;

/** The methods of {@code android.os.Messenger}, within one process: a Handler under another name. */
final class MessengerCalls {
    private record Peer(Object handler) {}

    private MessengerCalls() {}

    static @Nullable Object run(Call call) {
        return switch (call.method()) {
            case "<init>" -> construct(call);
            case "send" ->
                call.platform()
                        .invoke(call.task(), Platform.Virtual.SEND_MESSAGE, target(call), call.required("Message"));
            case "hashCode" -> System.identityHashCode(target(call));
            case "equals" -> isFor(call, call.argument("Object"), target(call));
            case "describeContents" -> 0;
            default -> throw call.unsupported();
        };
    }

    private static @Nullable Object construct(Call call) {
        if (!call.has("Handler")) throw call.unsupported();
        Peers.born(call.task(), call.self());
        Peers.attach(call.task(), call.self(), new Peer(call.required("Handler")));
        return null;
    }

    private static Object target(Call call) {
        if (Peers.find(call.task(), call.self()) instanceof Peer peer) return peer.handler;
        throw call.madeOutside();
    }

    @SuppressWarnings("ReferenceEquality") // A Handler has one binder.
    private static boolean isFor(Call call, @Nullable Object messenger, Object handler) {
        return messenger != null && Peers.find(call.task(), messenger) instanceof Peer peer && peer.handler == handler;
    }
}
