package dev.interloop.agent.model.sync;

import dev.interloop.agent.bridge.EvenMuted;
import dev.interloop.agent.bridge.Hook;
import dev.interloop.agent.bridge.Outside;
import dev.interloop.agent.bridge.Redirect;
import dev.interloop.agent.model.ThreadMonitors;
import dev.interloop.agent.model.Threads;
import dev.interloop.agent.model.Time;
import dev.interloop.agent.model.memory.OpaqueObjects;
import dev.interloop.agent.runtime.Abort;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Carrier;
import dev.interloop.agent.runtime.Initialisers;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** {@code synchronized}, {@code wait} and {@code notify}. The real monitor is never taken. */
@SuppressWarnings("WaitNotInLoop") // The loop is the program's.
public final class Monitors {
    private static final Aspect MONITOR = new Aspect("");

    private Monitors() {}

    private static Mutex monitorOf(Task task, Object object) {
        return Mutex.of(task, object, MONITOR, false);
    }

    @Hook
    public static @Nullable Object monitorEnter(Task task, @Nullable Object object, int siteId) {
        if (object == null) return null;
        monitorOf(task, object).enter(task, siteId);
        return Carrier.lockOf(task);
    }

    /** Never throws, or the compiler's handler around it would try again for ever. */
    @Hook
    public static Object monitorExit(Task task, Object object, int siteId) {
        try {
            if (!task.execution.isOver()) monitorOf(task, object).unlock(task, siteId);
        } catch (Abort expected) {
            // The task's next hook throws it again.
        }
        return Carrier.lockOf(task);
    }

    @Outside("monitorEnter")
    public static void monitorEnterOutside(@Nullable Object object, int siteId) {
        OpaqueObjects.receiverOutside(object, siteId);
    }

    @Redirect("java/lang/Thread.holdsLock(Ljava/lang/Object;)Z")
    public static boolean holdsLock(Task task, Object object) {
        return Thread.holdsLock(object) || monitorOf(task, object).isHeldBy(task);
    }

    @Redirect("java/lang/Object.wait()V")
    @EvenMuted
    public static void await(Task task, Object object) throws InterruptedException {
        if (task.muted()) {
            Initialisers.release();
            object.wait();
        } else {
            awaitPrecisely(task, object, 0, 0);
        }
    }

    @Redirect("java/lang/Object.wait(J)V")
    public static void awaitMillis(Task task, Object object, long millis) throws InterruptedException {
        if (millis < 0) object.wait(millis);
        else awaitPrecisely(task, object, millis, 0);
    }

    @Redirect("java/lang/Object.wait(JI)V")
    public static void awaitPrecisely(Task task, Object object, long millis, int nanos) throws InterruptedException {
        Mutex monitor = held(task, object);
        if (monitor == null || !Time.isValid(millis, nanos)) {
            object.wait(millis, nanos);
            return;
        }
        long timeout = millis == 0 && nanos == 0 ? Wait.FOREVER : Time.toNanos(millis, nanos);
        ThreadMonitors.awaited(task, object);
        boolean notified = WaitSet.of(task, object).await(task, monitor, true, timeout);
        // The JVM looks at the flag again once a waiter that has timed out holds the monitor.
        if (!notified && Threads.interrupted(task).equals(true)) throw new InterruptedException();
    }

    @Redirect("java/lang/Object.notify()V")
    public static void notifyOne(Task task, Object object) {
        if (held(task, object) == null) object.notify();
        else waitersOf(task, object).wakeAny(task);
    }

    @Redirect("java/lang/Object.notifyAll()V")
    public static void notifyEveryone(Task task, Object object) {
        if (held(task, object) == null) object.notifyAll();
        else waitersOf(task, object).wakeAll(task);
    }

    private static WaitSet waitersOf(Task task, Object object) {
        RealWaiters.checkNoneOn(task, object);
        return WaitSet.of(task, object);
    }

    /** If the task does not hold the monitor, the real method throws the right exception. */
    private static @Nullable Mutex held(Task task, Object object) {
        Mutex monitor = monitorOf(task, Objects.requireNonNull(object));
        return monitor.isHeldBy(task) ? monitor : null;
    }
}
