package dev.interloop.agent.model.sync;

import dev.interloop.agent.bridge.EvenMuted;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.bridge.Redirect;
import dev.interloop.agent.model.Threads;
import dev.interloop.agent.model.Time;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.BusyWait;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Initialisers;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import org.jspecify.annotations.Nullable;

/** {@code park} and {@code unpark}, on which every synchroniser that runs as real code rests. */
public final class Parking {
    private static final Aspect PERMIT = new Aspect("(permit)");
    private static final long MUTED_POLL_NANOS = 1_000_000;

    private Parking() {}

    @Redirect("jdk/internal/misc/Unsafe.park(ZJ)V")
    @EvenMuted
    public static void park(Task task, Object unsafe, boolean absolute, long time) {
        if (task.muted()) {
            // Whoever wakes it will unpark the program's thread and not this carrier, so return now and then.
            if (Initialisers.running()) Initialisers.release();
            Internals.JVM.park(false, absolute || time == 0 ? MUTED_POLL_NANOS : Math.min(time, MUTED_POLL_NANOS));
            return;
        }
        BusyWait.hint(task);
        long nanos = absolute ? Time.nanosUntil(task, time) : time == 0 ? Wait.FOREVER : time;
        Location permit = task.heap.of(task.thread().thread, PERMIT);
        Wait.until(task, Op.PARK, permit, Mode.WRITE, 1, Wait.Interrupt.LAST, nanos);
        task.change(permit, -permit.level());
    }

    @Redirect("jdk/internal/misc/Unsafe.unpark(Ljava/lang/Object;)V")
    public static void unpark(Task task, Object unsafe, @Nullable Object target) {
        if (!(target instanceof Thread thread)) return;
        if (Threads.isOutsider(task, thread, "woke")) {
            Internals.JVM.unpark(thread);
            return;
        }
        Location permit = task.heap.of(ControlledThread.of(task, thread).thread, PERMIT);
        task.access(permit, Mode.WRITE).step(Op.UNPARK);
        task.change(permit, 1 - permit.level());
    }

    /** Call in the step that starts a thread: until then, unparking it has no effect. */
    public static void dropPermit(Task task, ControlledThread thread) {
        Location permit = task.heap.of(thread.thread, PERMIT);
        task.change(permit, Mode.WRITE, -permit.level());
    }

    @Intercept("sun/misc/Unsafe.park")
    public static @Nullable Object parkPublicly(Task task, Object unsafe, boolean absolute, long time) {
        park(task, unsafe, absolute, time);
        return null;
    }

    @Intercept("sun/misc/Unsafe.unpark")
    public static @Nullable Object unparkPublicly(Task task, Object unsafe, @Nullable Object target) {
        unpark(task, unsafe, target);
        return null;
    }
}
