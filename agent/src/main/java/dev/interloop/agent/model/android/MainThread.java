package dev.interloop.agent.model.android;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.IdentityHashes;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;

/** The main looper's thread: one object for all executions, which is never started and yet always alive. */
final class MainThread implements ControlledThread.Lender {
    static final String NAME = "main";
    private static final long LOCALS = Internals.offset(Thread.class, "threadLocals");

    final Thread thread = new Thread(null, null, NAME, 0, false);

    MainThread() {
        long identity = Hashing.mix(NAME.hashCode(), 0);
        thread.setDaemon(false);
        IdentityHashes.stamp(thread, identity);
        ControlledThread.setId(thread, identity);
    }

    /** Call before the program can get hold of the thread. */
    void enter(Task task) {
        ControlledThread controlled = ControlledThread.of(task, thread);
        if (controlled.lender != null) return;
        controlled.lender = this;
        task.heap.onUndo(this::reset);
    }

    private void reset() {
        Internals.JVM.putReference(thread, LOCALS, null);
        thread.setUncaughtExceptionHandler(null);
        if (!thread.getName().equals(NAME)) thread.setName(NAME);
    }

    /** Whoever asks first makes it alive. A start at the beginning would cost every test a step that few need. */
    @Override
    public void statusObserved(Task task) {
        ControlledThread controlled = ControlledThread.of(task, thread);
        task.access(controlled.status, Mode.READ).step(Op.QUERY);
        if (controlled.started) return;
        controlled.started = true;
        task.change(controlled.status, Mode.WRITE, -1);
    }

    @Override
    public void mayBlock(Task task) {}

    @Override
    public boolean wondersIfIdentified() {
        return false;
    }

    @Override
    public void identified(Task task) {}
}
