package dev.interloop.agent.model.android;

import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Clock;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Timer;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One looper's messages during one execution. Each operation takes effect in one step. */
abstract sealed class MessageQueue permits FifoQueue, SortedQueue {
    private static final Aspect QUITTING = new Aspect("(quit)");

    /** The queue's locations are parts of the looper's thread, by whose name reports call them. */
    final LooperPeer looper;

    final Clock clock;
    /** At level 1 once the looper has been told to quit. */
    final Location quitting;

    MessageQueue(Task task, LooperPeer looper) {
        this.looper = looper;
        clock = task.execution.clock;
        quitting = task.heap.of(looper.thread, QUITTING);
    }

    /** Returns false if the looper has quit. */
    final boolean send(Task task, HandlerPeer handler, MessagePeer message, Due due) {
        stepToPost(naming(task, handler), due);
        if (offer(task, message.claim(task, handler), due)) return true;
        message.recycle(task);
        return false;
    }

    final boolean post(Task task, HandlerPeer handler, Runnable callback, @Nullable Object token, Due due) {
        stepToPost(naming(task, handler), due);
        return offer(task, new Entry(handler, callback, 0, token, null), due);
    }

    /** Reports name a step by its first access. This one conflicts with nothing. */
    private static Task naming(Task task, HandlerPeer handler) {
        return task.access(Peers.slotOf(task, handler.handler()), Mode.READ);
    }

    private boolean offer(Task task, Entry entry, Due due) {
        if (quitting.level() > 0) return false;
        entry.posted(task);
        add(task, entry, due);
        return true;
    }

    /** Takes the step of a post, which must conflict with quitting. */
    abstract void stepToPost(Task task, Due due);

    /** Adds an entry as part of the step just taken. */
    abstract void add(Task task, Entry entry, Due due);

    abstract boolean contains(Task task, Filter filter);

    abstract void remove(Task task, Filter filter);

    /** Drops the pending messages, or if {@code safely} only those that are not yet due. */
    abstract void quit(Task task, boolean safely);

    /**
     * Runs on the looper's thread until it has quit. What a message throws comes out of this method, unless it is
     * known that nothing above {@code mayCatch} it.
     */
    abstract void loop(Task task, boolean mayCatch);

    /** Recycles entries that the step just taken has removed. Takes further steps if several have timers. */
    final void discard(Task task, List<Entry> removed) {
        List<Timer> timers = new ArrayList<>();
        for (Entry entry : removed) {
            entry.dropped = true;
            if (entry.message != null) entry.message.recycle(task);
            if (entry.timer != null) timers.add(entry.timer);
        }
        if (timers.isEmpty()) return;
        task.change(clock.location, Mode.READ, 0);
        timers.removeIf(timer -> !timer.isPending());
        if (timers.size() <= 1) {
            timers.forEach(clock::cancel);
            return;
        }
        // A step can cancel only one timer. Meanwhile one that does not race, and is ahead of them all, holds the
        // clock.
        Timer brake = new Timer(clock.now(), false, looper.looper, ticker -> {});
        clock.set(brake);
        timers.add(brake);
        for (Timer timer : timers) {
            task.access(clock.location, Mode.READ).step(Op.CANCEL);
            clock.cancel(timer);
        }
    }
}
