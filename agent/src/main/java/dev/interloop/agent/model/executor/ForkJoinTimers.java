package dev.interloop.agent.model.executor;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Clock;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Timer;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import org.jspecify.annotations.Nullable;

/** The delayed tasks of a ForkJoinPool, which has them from JDK 25 on. */
final class ForkJoinTimers {
    private static final Aspect TIMER = new Aspect("(timer)");

    /** The fields of the JDK's class for such tasks. */
    private static final class Layout {
        static final Class<?> TYPE = Internals.type("java.util.concurrent.DelayScheduler$ScheduledForkJoinTask");
        static final long POOL = Internals.offset(TYPE, "pool");
        static final long WHEN = Internals.offset(TYPE, "when");
        static final long PERIOD = Internals.offset(TYPE, "nextDelay");
        static final long IMMEDIATE = Internals.offset(TYPE, "isImmediate");

        /** What the JDK subtracts from {@code nanoTime} for the times in such tasks. */
        static final long ORIGIN =
                Internals.JVM.getLong(TYPE.getNestHost(), Internals.offset(TYPE.getNestHost(), "nanoTimeOffset"));

        private Layout() {}
    }

    /** One wait of one task. It keeps the pool from terminating until it is over or has been cancelled. */
    private static final class Delay {
        final StealingPool pool;

        @Nullable
        Timer timer;

        /** Whether it has no timer because it will never be over, and has not been cancelled. */
        boolean endless;

        Delay(StealingPool pool) {
            this.pool = pool;
        }
    }

    private final StealingPool pool;
    private final Set<ForkJoinTask<?>> scheduled = Collections.newSetFromMap(new IdentityHashMap<>());
    private boolean cancelsOnShutdown;

    ForkJoinTimers(StealingPool pool) {
        this.pool = pool;
    }

    private static long timeOfTasks(Clock clock) {
        return Clock.NANO_ORIGIN + clock.now() - Layout.ORIGIN;
    }

    /** Returns whether the pool still takes tasks. */
    boolean schedule(Task task, ForkJoinTask<?> work) {
        Clock clock = task.execution.clock;
        Location slot = task.heap.of(work, TIMER);
        task.access(pool.shutdown, Mode.READ).access(slot, Mode.WRITE).access(clock.location, Mode.READ);
        task.step(Op.SET_TIMER);
        if (pool.shutdown.level() > 0) return false;
        // A cancel has come first.
        if (slot.state == TIMER) return true;
        pool.hold(task);
        scheduled.add(work);
        long nanos = Internals.JVM.getLong(work, Layout.WHEN) - timeOfTasks(clock);
        Delay delay = new Delay(pool);
        delay.timer = DelayThread.of(task, pool).post(task, nanos, work, isPeriodic(work), due -> submit(due, work));
        delay.endless = nanos >= Clock.NEVER;
        slot.state = delay;
        task.change(slot, 1);
        return true;
    }

    private static boolean isPeriodic(ForkJoinTask<?> work) {
        return Internals.JVM.getLong(work, Layout.PERIOD) != 0;
    }

    private void submit(Task task, ForkJoinTask<?> work) {
        if (Internals.JVM.getByte(work, Layout.IMMEDIATE) != 0) StealingPool.exec(task, work);
        else pool.push(task, work, false);
        pool.release(task);
    }

    static void cancelled(Task task, ForkJoinTask<?> work) {
        Clock clock = task.execution.clock;
        Location slot = task.heap.of(work, TIMER);
        task.access(slot, Mode.WRITE).access(clock.location, Mode.READ).step(Op.CANCEL);
        if (slot.state instanceof Delay delay && (delay.timer == null ? delay.endless : clock.cancel(delay.timer))) {
            task.change(delay.pool.pending, Mode.UPDATE, 1);
        }
        slot.state = TIMER;
        task.change(slot, 1);
    }

    /** Schedules the next run of a periodic task. Returns whether there is one. */
    static boolean repeat(Task task, ForkJoinTask<?> work) {
        if (!isPeriodic(work) || task.call(work::isDone)) return false;
        Location owner = task.heap.cell(work, Layout.POOL, ValueType.REFERENCE);
        Location when = task.heap.cell(work, Layout.WHEN, ValueType.LONG);
        Clock clock = task.execution.clock;
        task.access(owner, Mode.READ)
                .access(when, Mode.WRITE)
                .access(clock.location, Mode.READ)
                .step(Op.READ_CLOCK);
        if (!(Internals.JVM.getReference(work, Layout.POOL) instanceof ForkJoinPool real)) return false;
        // A negative period is a fixed delay, which counts from now.
        long period = Internals.JVM.getLong(work, Layout.PERIOD);
        long from = period > 0 ? Internals.JVM.getLong(work, Layout.WHEN) : timeOfTasks(clock);
        task.heap.save(when);
        Internals.JVM.putLong(work, Layout.WHEN, from + Math.abs(period));
        task.change(when, 1);
        if (Objects.requireNonNull(StealingPool.of(task, real)).timers.schedule(task, work)) return true;
        task.run(() -> work.cancel(false));
        return false;
    }

    void cancelDelayedOnShutdown(Task task) {
        task.access(pool.shutdown, Mode.READ).step(Op.CANCEL);
        cancelsOnShutdown = true;
        if (pool.shutdown.level() > 0) cancelOnShutdown(task, true);
    }

    /** Call in the step that has found the pool shut down, or has shut it down. */
    void cancelOnShutdown(Task task, boolean all) {
        List<ForkJoinTask<?>> tasks = new ArrayList<>(scheduled);
        tasks.sort(Comparator.comparingInt(System::identityHashCode));
        boolean every = all || cancelsOnShutdown;
        for (ForkJoinTask<?> work : tasks) {
            if (every || isPeriodic(work)) task.run(() -> work.cancel(false));
        }
    }
}
