package dev.interloop.agent.model.android;

import dev.interloop.agent.runtime.Initialisers;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import org.jspecify.annotations.Nullable;

/** The private state of a Message. No message is ever reused, so there is no pool to conflict on. */
final class MessagePeer {
    final Object message;
    final MessageFields fields;

    @Nullable
    Object target;

    @Nullable
    Runnable callback;
    /** Its Bundle. */
    @Nullable
    Object data;

    boolean asynchronous;
    /** From the moment it is sent, or recycled, for ever. */
    boolean inUse;
    /** Its place in a queue, from sending to recycling. */
    @Nullable
    Entry entry;

    private final Platform platform;
    private final boolean lasting = Initialisers.running();

    MessagePeer(Platform platform, Object message) {
        this.platform = platform;
        this.message = message;
        fields = platform.messageFields;
    }

    static MessagePeer obtain(Task task, Platform platform, @Nullable Object target) {
        MessagePeer peer = new MessagePeer(platform, Peers.create(task, platform.messageType));
        peer.target = target;
        Peers.attach(task, peer.message, peer);
        return peer;
    }

    /** A message that outlives executions starts each one as its class initialiser left it. */
    static MessagePeer of(Task task, Platform platform, Object message) {
        MessagePeer known = (MessagePeer) Peers.find(task, message);
        if (known != null && (!known.lasting || Initialisers.running())) return known;
        MessagePeer peer = new MessagePeer(platform, message);
        if (known != null) {
            peer.target = known.target;
            peer.callback = known.callback;
            peer.data = known.data;
            peer.asynchronous = known.asynchronous;
            peer.inUse = known.inUse;
        }
        Peers.attach(task, message, peer);
        return peer;
    }

    /** Takes a step that reads the private state. */
    MessagePeer look(Task task) {
        if (!task.muted()) task.access(Peers.slotOf(task, message), Mode.READ).step(Op.QUERY);
        return this;
    }

    /** Takes a step that changes the private state. */
    MessagePeer edit(Task task) {
        if (!task.muted()) task.access(Peers.slotOf(task, message), Mode.WRITE).step(Op.CALL);
        return changed(task);
    }

    private MessagePeer changed(Task task) {
        if (!task.muted()) task.change(Peers.slotOf(task, message), Mode.WRITE, 1);
        return this;
    }

    /** Marks the message as sent, as part of the step just taken. */
    Entry claim(Task task, HandlerPeer handler) {
        changed(task);
        if (inUse) throw new IllegalStateException(describe(task) + " This message is already in use.");
        inUse = true;
        target = handler.handler();
        asynchronous |= handler.asynchronous();
        entry = new Entry(handler, callback, fields.what.readInt(task, message), fields.obj.read(task, message), this);
        return entry;
    }

    /** Clears the message, as part of the step just taken. A program that still holds it sees that. */
    void recycle(Task task) {
        changed(task);
        fields.clear(task, message);
        inUse = true;
        asynchronous = false;
        target = data = null;
        callback = null;
        entry = null;
    }

    /** Takes a step that copies the public fields, and then gives this message a Bundle like the other's. */
    void copyContents(Task task, MessagePeer other) {
        if (!task.muted()) task.access(Peers.slotOf(task, other.message), Mode.READ);
        edit(task);
        fields.copy(task, other.message, message);
        Object bundle = other.data;
        data = null;
        if (bundle == null) return;
        Object copy = platform.invoke(task, Platform.Virtual.CLONE_BUNDLE, bundle);
        edit(task).data = copy;
    }

    /** Valid in a step that reads the private state. It leaves out the due time, which would have to read the clock. */
    String describe(Task task) {
        StringBuilder text = new StringBuilder("{");
        if (callback != null)
            text.append(" callback=").append(callback.getClass().getName());
        else text.append(" what=").append(fields.what.readInt(task, message));
        int arg1 = fields.arg1.readInt(task, message);
        int arg2 = fields.arg2.readInt(task, message);
        Object obj = fields.obj.read(task, message);
        String targetName = target == null ? "" : " target=" + target.getClass().getName();
        if (arg1 != 0) text.append(" arg1=").append(arg1);
        if (arg2 != 0) text.append(" arg2=").append(arg2);
        if (obj != null) text.append(" obj=").append(Platform.asProgram(task, obj::toString));
        return text.append(targetName).append(" }").toString();
    }
}
