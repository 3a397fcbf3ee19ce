package dev.interloop.agent.runtime;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.trace.Ending;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Carriers that are continuations, all on the search's thread. Each suspends to {@link #runAtHome}, which resumes the
 * next. Even the home carrier is one, because the frames below a continuation must hold no monitor.
 */
final class Continuations implements Carriers {
    /**
     * How often a continuation is used before it is replaced. A stack whose lowest frames are interpreted switches
     * several times more slowly, and only a new one gets the compiled code.
     */
    private static final int USES = 256;

    /** What the JDK keeps in the real thread on behalf of its stack: scoped values, and scopes that must nest. */
    private static final long BINDINGS = Internals.offset(Thread.class, "scopedValueBindings");

    private static final long SCOPES = Internals.offset(Thread.class, "headStackableScopes");

    private static final long ID = Internals.offset(Thread.class, "tid");

    private static final class Stack extends Carrier implements Runnable {
        final Consumer<Carrier> work;
        JdkContinuation continuation = new JdkContinuation(this);
        int uses;

        Stack(Consumer<Carrier> work) {
            this.work = work;
        }

        @Override
        public void run() {
            while (true) work.accept(this);
        }

        /** Call only when the stack holds nothing that needs to be unwound. */
        void reuse() {
            if (++uses % USES == 0) continuation = new JdkContinuation(this);
        }
    }

    private final Thread thread = Thread.currentThread();
    private final @Nullable Object noBindings = Internals.JVM.getReference(thread, BINDINGS);
    private final Stack home = new Stack(carrier -> runExecution());
    private @Nullable Runnable execution;
    private @Nullable Stack next;
    private boolean failed;

    @Override
    public Carrier home() {
        return home;
    }

    @Override
    public void runAtHome(Runnable work) {
        execution = work;
        home.reuse();
        for (Stack stack = home; stack != null; stack = next) {
            next = null;
            stack.continuation.resume();
        }
    }

    private void runExecution() {
        Objects.requireNonNull(execution).run();
        if (!JdkContinuation.suspend()) throw new IllegalStateException("a continuation is pinned between executions");
    }

    @Override
    public Carrier create(Consumer<Carrier> work) {
        return new Stack(work);
    }

    @Override
    public void transfer(Carrier from, Carrier to) {
        Task task = from.assigned;
        // The frames that are running belong to the old continuation, which is then never resumed.
        if (task == null && from != home) ((Stack) from).reuse();
        next = (Stack) to;
        if (suspend()) return;
        next = null;
        failed = true;
        if (to.assigned != null && to.assigned.carrier == null) to.assigned = null;

        // The task goes on while it can: unwinding it through a class initialiser would spoil that class for good.
        if (!Objects.requireNonNull(task).pending.enabled()) task.execution.end(Ending.REMODELLED, "pinned", null);
    }

    private boolean suspend() {
        Object bindings = Internals.JVM.getReference(thread, BINDINGS);
        Object scopes = Internals.JVM.getReference(thread, SCOPES);
        if (bindings == noBindings && scopes == null) return JdkContinuation.suspend();
        setThreadState(noBindings, null);
        try {
            return JdkContinuation.suspend();
        } finally {
            setThreadState(bindings, scopes);
        }
    }

    private void setThreadState(@Nullable Object bindings, @Nullable Object scopes) {
        Internals.JVM.putReference(thread, BINDINGS, bindings);
        Internals.JVM.putReference(thread, SCOPES, scopes);
    }

    @Override
    public void rescue(Carrier suspended) {
        Thread standIn = new PooledThreads.CarrierThread(((Stack) suspended).continuation::resume);
        // The JVM knows a monitor's owner by its id, which it reads when the thread starts.
        Internals.JVM.putLong(standIn, ID, thread.getId());
        Internals.JVM.setOwner(standIn);
        standIn.start();
    }

    @Override
    public boolean failed() {
        return failed;
    }

    @Override
    public void close() {
        // A suspended continuation is garbage like any other object.
    }
}
