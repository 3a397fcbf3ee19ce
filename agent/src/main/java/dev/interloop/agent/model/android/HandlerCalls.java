package dev.interloop.agent.model.android;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.runtime.Task;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The methods of {@code android.os.Handler}. */
final class HandlerCalls {
    private HandlerCalls() {}

    static @Nullable Object run(Call call) {
        return switch (call.method()) {
            case "<init>" -> construct(call);
            case "createAsync" -> createAsync(call);
            case "post", "postDelayed", "postAtTime", "postAtFrontOfQueue" -> post(call);
            case "sendEmptyMessage", "sendEmptyMessageDelayed", "sendEmptyMessageAtTime" -> post(call);
            case "sendMessage", "sendMessageDelayed", "sendMessageAtTime", "sendMessageAtFrontOfQueue" -> send(call);
            case "runWithScissors" -> BlockingCall.make(call, peer(call));
            case "removeCallbacks", "removeMessages", "removeCallbacksAndMessages" -> remove(call);
            case "hasCallbacks", "hasMessages", "hasMessagesOrCallbacks" -> contains(call);
            case "obtainMessage" -> MessageCalls.obtain(call, call.self()).message;
            case "dispatchMessage" -> dispatch(call);
            case "handleMessage" -> null;
            case "getLooper" -> peer(call).looper().looper;
            case "getMessageName" -> messageName(call);
            case "toString" -> describe(call.self());
            case "dump" -> LooperCalls.dump(call, describe(call.self()));
            // Hidden helpers that use only the methods above.
            case "getMain", "mainIfNull" -> Bridge.PROCEED;
            default -> throw call.unsupported();
        };
    }

    private static HandlerPeer peer(Call call) {
        return HandlerPeer.of(call.task(), call.platform(), call.self());
    }

    private static MessagePeer message(Call call) {
        return MessagePeer.of(call.task(), call.platform(), call.required("Message"));
    }

    private static LooperPeer givenLooper(Call call) {
        return LooperPeer.of(call.task(), call.platform(), call.required("Looper"));
    }

    private static @Nullable Object construct(Call call) {
        Task task = call.task();
        Peers.born(task, call.self());
        LooperPeer looper = call.has("Looper") ? givenLooper(call) : ownLooper(call);
        Peers.attach(task, call.self(), new HandlerPeer(call.self(), looper, call.argument("Callback"), call.flag()));
        return null;
    }

    /** The looper of a Handler that is given none. */
    static LooperPeer ownLooper(Call call) {
        LooperPeer looper = LooperPeer.current(call.task(), call.platform());
        if (looper != null) return looper;
        throw new RuntimeException("Can't create handler inside thread "
                + call.task().thread().thread.getName() + " that has not called Looper.prepare()");
    }

    private static Object createAsync(Call call) {
        LooperPeer looper = givenLooper(call);
        return HandlerPeer.create(call.task(), looper, call.has("Callback") ? call.required("Callback") : null, true);
    }

    /** Sends what the arguments describe. It needs a Message only if the program may come to see that. */
    static boolean post(Call call) {
        HandlerPeer handler = peer(call);
        if (handler.looper().putsOff(call)) return true;
        Runnable callback = call.runnable();
        if (callback == null
                || call.has("int")
                || handler.overrides(Platform.Virtual.SEND_MESSAGE_AT_TIME)
                || handler.overrides(Platform.Virtual.DISPATCH_MESSAGE)) {
            return send(call, handler, MessageCalls.obtain(call, call.self()));
        }
        return handler.looper()
                .queue(call.task())
                .post(call.task(), handler, callback, call.argument("Object"), Due.of(call));
    }

    private static boolean send(Call call) {
        HandlerPeer handler = peer(call);
        MessagePeer message = message(call);
        return handler.looper().putsOff(call) || send(call, handler, message);
    }

    /** All but front-of-queue messages pass through {@code sendMessageAtTime}, which a subclass may override. */
    private static boolean send(Call call, HandlerPeer handler, MessagePeer message) {
        Task task = call.task();
        Due due = Due.of(call);
        boolean direct =
                call.method().equals("sendMessageAtTime") || call.method().endsWith("AtFrontOfQueue");
        if (direct || !handler.overrides(Platform.Virtual.SEND_MESSAGE_AT_TIME)) {
            return handler.looper().queue(task).send(task, handler, message, due);
        }
        boolean viaDelayed = due.relative() && !call.method().equals("sendMessageDelayed") && handler.isSpy();
        Platform.Virtual next =
                viaDelayed ? Platform.Virtual.SEND_MESSAGE_DELAYED : Platform.Virtual.SEND_MESSAGE_AT_TIME;
        long time = due.relative() && !viaDelayed ? due.uptime(Uptime.readMillis(task)) : due.millis();
        Object sent = call.platform().invoke(task, next, handler.handler(), message.message, time);
        return Objects.equals(sent, true);
    }

    /** Nothing for a null Runnable, which matches no message. */
    private static @Nullable Filter filter(Call call) {
        if (call.has("Runnable") && call.runnable() == null) return null;
        Integer what = call.has("int") ? call.integer(0) : null;
        return new Filter(call.self(), what, call.runnable(), call.argument("Object"));
    }

    private static @Nullable Object remove(Call call) {
        LooperPeer looper = peer(call).looper();
        Filter filter = filter(call);
        if (filter != null && !looper.putsOff(call)) looper.queue(call.task()).remove(call.task(), filter);
        return null;
    }

    /** A class initialiser sees an empty queue: what it does must hold for every execution. */
    private static boolean contains(Call call) {
        Filter filter = filter(call);
        if (filter == null || call.task().muted()) return false;
        return peer(call).looper().queue(call.task()).contains(call.task(), filter);
    }

    private static @Nullable Object dispatch(Call call) {
        Task task = call.task();
        MessagePeer message = message(call).look(task);
        Runnable runnable = message.callback;
        if (runnable != null) {
            if (task.muted()) runnable.run();
            else task.run(runnable::run);
            return null;
        }
        Platform platform = call.platform();
        Object callback = peer(call).callback();
        boolean handled = callback != null
                && Objects.equals(platform.invoke(task, Platform.Virtual.CALLBACK, callback, message.message), true);
        return handled ? null : platform.invoke(task, Platform.Virtual.HANDLE_MESSAGE, call.self(), message.message);
    }

    private static String messageName(Call call) {
        MessagePeer message = message(call).look(call.task());
        if (message.callback != null) return message.callback.getClass().getName();
        return "0x" + Integer.toHexString(message.fields.what.readInt(call.task(), message.message));
    }

    private static String describe(Object handler) {
        return "Handler (" + handler.getClass().getName() + ") {"
                + Integer.toHexString(System.identityHashCode(handler)) + "}";
    }
}
