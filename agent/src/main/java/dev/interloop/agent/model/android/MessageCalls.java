package dev.interloop.agent.model.android;

import dev.interloop.agent.runtime.Task;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The methods of {@code android.os.Message}. */
final class MessageCalls {
    private MessageCalls() {}

    static @Nullable Object run(Call call) {
        Task task = call.task();
        return switch (call.method()) {
            case "<init>" -> construct(call);
            case "obtain" -> call.has("Message") ? duplicate(call) : obtain(call, call.argument("Handler")).message;
            case "getTarget" -> peer(call).look(task).target;
            case "getCallback" -> peer(call).look(task).callback;
            case "peekData" -> peer(call).look(task).data;
            case "isAsynchronous" -> peer(call).look(task).asynchronous;
            case "toString" -> peer(call).look(task).describe(task);
            case "getData" -> data(call);
            case "getWhen" -> when(call);
            case "sendToTarget" -> sendToTarget(call);
            case "setTarget", "setCallback", "setData", "setWhat", "setAsynchronous", "recycle" -> change(call);
            case "copyFrom" -> copyFrom(call);
            case "describeContents" -> 0;
            default -> throw call.unsupported();
        };
    }

    private static MessagePeer peer(Call call) {
        return MessagePeer.of(call.task(), call.platform(), call.self());
    }

    private static MessagePeer original(Call call) {
        return MessagePeer.of(call.task(), call.platform(), call.required("Message"));
    }

    private static @Nullable Object construct(Call call) {
        Peers.born(call.task(), call.self());
        Peers.attach(call.task(), call.self(), new MessagePeer(call.platform(), call.self()));
        return null;
    }

    /** A new message with whatever parts the call has arguments for. */
    static MessagePeer obtain(Call call, @Nullable Object target) {
        MessagePeer peer = MessagePeer.obtain(call.task(), call.platform(), target);
        peer.callback = call.runnable();
        peer.fields.what.initialise(peer.message, call.integer(0));
        peer.fields.arg1.initialise(peer.message, call.integer(1));
        peer.fields.arg2.initialise(peer.message, call.integer(2));
        peer.fields.obj.initialise(peer.message, call.argument("Object"));
        return peer;
    }

    private static Object duplicate(Call call) {
        MessagePeer original = original(call).look(call.task());
        MessagePeer copy = MessagePeer.obtain(call.task(), call.platform(), original.target);
        copy.callback = original.callback;
        copy.copyContents(call.task(), original);
        return copy.message;
    }

    private static @Nullable Object copyFrom(Call call) {
        MessagePeer original = original(call);
        boolean asynchronous = original.look(call.task()).asynchronous;
        MessagePeer copy = peer(call);
        copy.copyContents(call.task(), original);
        copy.asynchronous = asynchronous;
        // Android clears this flag too, which lets a handler send on the message that it was given.
        copy.inUse = false;
        return null;
    }

    private static Object change(Call call) {
        Task task = call.task();
        MessagePeer peer = peer(call).edit(task);
        switch (call.method()) {
            case "setTarget" -> peer.target = call.argument("Handler");
            case "setCallback" -> peer.callback = call.runnable();
            case "setData" -> peer.data = call.argument("Bundle");
            case "setWhat" -> peer.fields.what.write(task, peer.message, call.integer(0));
            case "setAsynchronous" -> peer.asynchronous = call.flag();
            default -> {
                if (peer.inUse) {
                    throw new IllegalStateException("This message cannot be recycled because it is still in use.");
                }
                peer.recycle(task);
            }
        }
        return peer.message;
    }

    /** The Bundle is the jar's own. */
    private static @Nullable Object data(Call call) {
        MessagePeer peer = peer(call).look(call.task());
        if (peer.data != null) return peer.data;
        MethodHandle constructor;
        try {
            constructor = MethodHandles.publicLookup()
                    .findConstructor(call.platform().type("os.Bundle"), MethodType.methodType(void.class))
                    .asType(MethodType.genericMethodType(0));
        } catch (ReflectiveOperationException e) {
            throw call.unsupported();
        }
        Object bundle = Platform.asProgram(call.task(), () -> (Object) constructor.invokeExact());
        peer.edit(call.task()).data = bundle;
        return bundle;
    }

    private static long when(Call call) {
        Entry entry = peer(call).look(call.task()).entry;
        if (entry == null) return 0;
        if (entry.when == 0 && !call.task().muted()) {
            entry.handler.looper().require(call.task(), LooperPeer.Need.SORTING);
        }
        return entry.when;
    }

    private static @Nullable Object sendToTarget(Call call) {
        Object target = Objects.requireNonNull(peer(call).look(call.task()).target, "the message has no target");
        return call.platform().invoke(call.task(), Platform.Virtual.SEND_MESSAGE, target, call.self());
    }
}
