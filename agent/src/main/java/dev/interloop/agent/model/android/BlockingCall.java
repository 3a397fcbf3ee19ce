package dev.interloop.agent.model.android;

import dev.interloop.agent.model.Time;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;

/** {@code runWithScissors}: a Runnable for whose end the poster waits. If it is removed, that wait never ends. */
record BlockingCall(Runnable work) implements Runnable {
    private static final Aspect DONE = new Aspect("(end)");

    /** Returns false if the looper has quit or the time has run out. Zero is no time-out. */
    static boolean make(Call call, HandlerPeer handler) {
        Runnable work = call.runnable();
        if (work == null) throw new IllegalArgumentException("runnable must not be null");
        if (call.millis() < 0) throw new IllegalArgumentException("timeout must be non-negative");
        Task task = LooperCalls.stepping(call);
        if (handler.looper().thread == task.thread().thread) {
            task.run(work::run);
            return true;
        }
        BlockingCall posted = new BlockingCall(work);
        task.allocated(posted);
        Object[] arguments = {posted};
        if (!HandlerCalls.post(new Call(task, call.owner(), "post", "Runnable", call.self(), arguments))) return false;
        long nanos = call.millis() == 0 ? Wait.FOREVER : Time.toNanos(call.millis(), 0);
        return Wait.until(task, Op.AWAIT, posted.done(task), Mode.READ, 1, Wait.Interrupt.IGNORED, nanos)
                == Wait.End.READY;
    }

    private Location done(Task task) {
        return task.heap.of(this, DONE);
    }

    @Override
    public void run() {
        Task.reenter(task -> {
            try {
                task.run(work::run);
            } finally {
                if (!task.execution.isOver()) {
                    task.access(done(task), Mode.WRITE).step(Op.COMPLETE);
                    task.change(done(task), 1);
                }
            }
        });
    }
}
