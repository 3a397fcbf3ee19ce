package dev.interloop.agent.model.sync;

import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.model.Threads;
import dev.interloop.agent.model.executor.ManagedWaits;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.Objects;
import java.util.concurrent.Phaser;
import org.jspecify.annotations.Nullable;

/** The waiting in a Phaser. Its arrivals and its state are real. */
public final class Phasers {
    private static final String TYPE = "java/util/concurrent/Phaser.";

    /** On the root. The level is the phase, or {@link #TERMINATED}; the state is what {@code getPhase} says. */
    private static final Aspect PHASE = new Aspect("(next phase)");

    private static final long TERMINATED = 1L << 40;
    private static final Class<?> WAIT = Internals.type("java.util.concurrent.Phaser$QNode");
    private static final long TIMED = Internals.offset(WAIT, "timed");
    private static final long NANOS = Internals.offset(WAIT, "nanos");
    private static final long INTERRUPTED = Internals.offset(WAIT, "wasInterrupted");

    private Phasers() {}

    /** Comes straight after the step that has changed the phase, and is part of it. */
    @Intercept(TYPE + "releaseWaiters")
    public static void advanced(Task task, Phaser root) {
        Location location = task.heap.of(root, PHASE);
        int phase = root.getPhase();
        location.state = phase;
        task.change(location, Mode.WRITE, (phase < 0 ? TERMINATED : phase) - location.level());
    }

    /** Only a wait that an interrupt can end comes with a node. Returns the phase when the wait ends. */
    @Intercept(TYPE + "internalAwaitAdvance")
    public static Object awaitAdvance(Task task, Phaser root, int phase, @Nullable Object node) {
        Location location = task.heap.of(root, PHASE);
        return ManagedWaits.until(task, location, phase + 1L, () -> await(task, location, phase, node));
    }

    private static Object await(Task task, Location location, int phase, @Nullable Object node) {
        boolean timed = node != null && Internals.JVM.getByte(node, TIMED) != 0;
        long nanos = timed ? Internals.JVM.getLong(node, NANOS) : Wait.FOREVER;
        Wait.Interrupt interrupt = node == null ? Wait.Interrupt.IGNORED : Wait.Interrupt.LAST;
        Wait.End end = Wait.until(task, Op.AWAIT, location, Mode.READ, phase + 1L, interrupt, nanos);
        if (end == Wait.End.READY) return Objects.requireNonNull(location.state);
        if (end == Wait.End.INTERRUPTED) {
            Threads.interrupted(task);
            Internals.JVM.putByte(Objects.requireNonNull(node), INTERRUPTED, (byte) 1);
        }
        return phase;
    }
}
