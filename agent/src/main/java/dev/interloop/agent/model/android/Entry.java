package dev.interloop.agent.model.android;

import dev.interloop.agent.runtime.Clock;
import dev.interloop.agent.runtime.Details;
import dev.interloop.agent.runtime.EarlyTimers;
import dev.interloop.agent.runtime.Stacks;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Timer;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A message in a queue, as it was when it was sent. */
final class Entry {
    final HandlerPeer handler;
    final @Nullable Runnable callback;
    final int what;
    final @Nullable Object token;
    /** Nothing for a Runnable whose Message the program could never see. */
    final @Nullable MessagePeer message;

    final boolean asynchronous;
    /** The name of its task, which also orders entries in a way that does not depend on the schedule. */
    long name;
    /** The uptime at which it is due. Only a {@link SortedQueue} knows it for every entry. */
    long when;

    @Nullable
    Timer timer;
    /** Whether it has left the queue without running. */
    boolean dropped;
    /** Whether another thread than the looper's has put it at the front of a {@link FifoQueue}. */
    boolean cutsIn;

    private @Nullable EarlyTimers earlyTimers;
    private int postStep;

    Entry(
            HandlerPeer handler,
            @Nullable Runnable callback,
            int what,
            @Nullable Object token,
            @Nullable MessagePeer message) {
        this.handler = handler;
        this.callback = callback;
        this.what = what;
        this.token = token;
        this.message = message;
        asynchronous = message != null ? message.asynchronous : handler.asynchronous();
    }

    /** Call after the step that posts it. */
    void posted(Task task) {
        name = task.nextChildName();
        earlyTimers = task.earlyTimers;
        postStep = Details.latestStep(task);
    }

    /** Makes the timer for {@link #when}, in a step that has read the clock; none if that time never comes. */
    @Nullable
    Timer makeTimer(Task task, Consumer<Task> action) {
        long due = Uptime.toClock(when);
        if (due - task.execution.clock.now() >= Clock.NEVER) return null;
        long site = task.execution.settings.timersRace() ? Stacks.callSite() : 0;
        boolean races = task.execution.settings.timersRace() && EarlyTimers.allowAnother(earlyTimers, site);
        if (races) earlyTimers = new EarlyTimers(site, earlyTimers);
        timer = new Timer(due, races, handler.looper().looper, action);
        return timer;
    }

    /** Tells reports that the task deals with this message from the step just taken. */
    void announce(Task task, String remark) {
        Object code = callback != null ? callback : Objects.requireNonNullElse(handler.callback(), handler.handler());
        String separator = remark.isEmpty() ? "" : ", ";
        Details.handles(task, postStep, code, () -> callback != null ? remark : "what=" + what + separator + remark);
    }

    /** Runs the message on the calling task, which has just taken it from the queue. */
    void dispatch(Task task) {
        task.earlyTimers = earlyTimers;
        announce(task, "");

        if (message == null) {
            Runnable code = Objects.requireNonNull(callback);
            task.run(code::run);
            return;
        }
        handler.looper().platform.invoke(task, Platform.Virtual.DISPATCH_MESSAGE, handler.handler(), message.message);
        message.edit(task).recycle(task);
    }
}
