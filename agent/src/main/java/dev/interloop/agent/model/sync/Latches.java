package dev.interloop.agent.model.sync;

import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** CountDownLatch. The level is the number of count-downs, which commute. */
public final class Latches {
    private static final String TYPE = "java/util/concurrent/CountDownLatch.";
    private static final Aspect COUNT = new Aspect("");
    private static final long SYNC = Internals.offset(CountDownLatch.class, "sync");

    private Latches() {}

    private static long initialCount(Task task, CountDownLatch latch) {
        return Synchronisers.stateAtStart(task, Synchronisers.syncOf(latch, SYNC));
    }

    @Intercept(TYPE + "countDown")
    public static @Nullable Object countDown(Task task, CountDownLatch latch) {
        Synchronisers.checkNoRealWaiters(task, Synchronisers.syncOf(latch, SYNC));
        Location count = task.heap.of(latch, COUNT);
        task.access(count, Mode.UPDATE).step(Op.RELEASE);
        task.change(count, 1);
        return null;
    }

    @Intercept(TYPE + "await()V")
    public static Object await(Task task, CountDownLatch latch) {
        return awaitFor(task, latch, Wait.FOREVER, TimeUnit.NANOSECONDS);
    }

    @Intercept(TYPE + "await(JLjava/util/concurrent/TimeUnit;)Z")
    public static Object awaitFor(Task task, CountDownLatch latch, long timeout, TimeUnit unit) {
        Location count = task.heap.of(latch, COUNT);
        Patience patience = Patience.of(task, unit.toNanos(timeout));
        return patience.succeeded(patience.await(Op.AWAIT, count, Mode.READ, initialCount(task, latch)));
    }

    @Intercept(TYPE + "getCount")
    public static Object count(Task task, CountDownLatch latch) {
        Location count = task.heap.of(latch, COUNT);
        task.access(count, Mode.READ).step(Op.QUERY);
        return Math.max(0, initialCount(task, latch) - count.level());
    }

    @Intercept(TYPE + "toString")
    public static Object describe(Task task, CountDownLatch latch) {
        String identity = latch.getClass().getName() + "@" + Integer.toHexString(task.call(latch::hashCode));
        return identity + "[Count = " + count(task, latch) + "]";
    }
}
