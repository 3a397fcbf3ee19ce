package dev.interloop.agent.runtime;

import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import org.jspecify.annotations.Nullable;

/** A blocking step that can also end by an interrupt or a time-out. */
public final class Wait {
    /** In place of a time-out. */
    public static final long FOREVER = Long.MAX_VALUE;

    /** The refinement under which a thread shows others that it is waiting. */
    public static final String STATES_OBSERVED = "a thread looks at another's state";

    /** Why a wait ended. */
    public enum End {
        READY,
        INTERRUPTED,
        TIMED_OUT
    }

    /** What an interrupt does to a wait. */
    public enum Interrupt {
        IGNORED,
        /** It ends the wait, even if the object is ready. */
        FIRST,
        /** It ends the wait only if the object is not ready. */
        LAST
    }

    private static final Aspect ALARM = new Aspect("(time-out)");

    private static final Aspect WAITING = new Aspect("(waiting)");

    private Wait() {}

    /**
     * Waits until the location's level is at least {@code level}. When this returns, the waiting step is the one just
     * taken, and the interrupt flag is as it was.
     */
    public static End until(
            Task task, Op op, Location location, Mode mode, long level, Interrupt interrupt, long nanos) {
        return until(task, op, op.site(), location, mode, level, interrupt, nanos);
    }

    public static End until(
            Task task, Op op, int site, Location location, Mode mode, long level, Interrupt interrupt, long nanos) {
        if (task.watcher != null) task.watcher.willBlock(task);
        if (nanos > 0 && task.execution.refined(STATES_OBSERVED, null))
            showState(task, op, site, location, level, nanos);
        Alarm alarm = null;
        if (nanos > 0 && nanos < Clock.NEVER) {
            boolean paused = BusyWait.pausesInWait(task);
            alarm = new Alarm(task, nanos, races(task, op, nanos), paused);
        }
        ControlledThread thread = task.thread();
        if (nanos > 0) task.await(location, mode, level);
        else task.access(location, mode);
        if (interrupt != Interrupt.IGNORED) {
            if (nanos > 0) task.await(thread.interrupt, Mode.READ, 1);
            else task.access(thread.interrupt, Mode.READ);
        }
        if (alarm != null) alarm.declare(task);
        task.step(op, site);
        if (alarm != null) alarm.cancel(task);
        if (thread.state != Thread.State.RUNNABLE) {
            thread.state = Thread.State.RUNNABLE;
            task.change(stateOf(task, thread), Mode.WRITE, 1);
        }
        boolean ready = location.level >= level;
        boolean interrupted = interrupt != Interrupt.IGNORED && thread.isInterrupted();
        if (interrupted && (interrupt == Interrupt.FIRST || !ready)) return End.INTERRUPTED;
        return ready ? End.READY : End.TIMED_OUT;
    }

    /** Like {@link #until}, but clears the flag and throws if interrupted. Returns whether the object is ready. */
    public static boolean interruptibly(
            Task task, Op op, Location location, Mode mode, long level, Interrupt interrupt, long nanos)
            throws InterruptedException {
        End end = until(task, op, location, mode, level, interrupt, nanos);
        if (end == End.INTERRUPTED) throw interruption(task, null);
        return end == End.READY;
    }

    /** Takes a step that clears the interrupt flag. */
    public static InterruptedException interruption(Task task, @Nullable String message) {
        task.access(task.thread().interrupt, Mode.WRITE).step(Op.INTERRUPT);
        task.thread().setInterrupted(task, false);
        return new InterruptedException(message);
    }

    /** The location behind {@link ControlledThread#state}. */
    public static Location stateOf(Task task, ControlledThread thread) {
        return task.heap.of(thread.thread, WAITING);
    }

    private static void showState(Task task, Op op, int site, Location location, long level, long nanos) {
        task.access(location, Mode.READ).step(Op.QUERY);
        if (location.level >= level) return;
        task.access(stateOf(task, task.thread()), Mode.WRITE).step(Op.QUERY);
        task.change(stateOf(task, task.thread()), 1);
        boolean monitor = op == Op.LOCK && site != op.site();
        task.thread().state =
                monitor ? Thread.State.BLOCKED : nanos == FOREVER ? Thread.State.WAITING : Thread.State.TIMED_WAITING;
    }

    private static boolean races(Task task, Op op, long nanos) {
        Settings settings = task.execution.settings;
        // The limit outlasts a scheduler's method that has thrown.
        boolean delayedTask = nanos < task.timersUntil - task.timeWaited && Stacks.inJdkScheduler();
        boolean allowed = (op == Op.SLEEP || delayedTask) ? settings.timersRace() : settings.timeoutsRace();
        if (!allowed) return false;
        long site = Stacks.callSite();
        if (!EarlyTimers.allowAnother(task.earlyTimers, site)) return false;
        task.earlyTimers = new EarlyTimers(site, task.earlyTimers);
        return true;
    }

    /** A time-out. Making one takes the step that sets it. */
    static final class Alarm {
        private final Location rung;
        private final Timer timer;

        /** One that {@code repeats} stands for the latest of a run of equal waits since the task last woke. */
        Alarm(Task task, long nanos, boolean races, boolean repeats) {
            Clock clock = task.execution.clock;
            task.allocated(this);
            Location location = task.heap.of(this, ALARM);
            rung = location;
            task.access(clock.location, Mode.READ).step(Op.SET_TIMER);
            long left = repeats ? nanos - (clock.now() - task.wokeAt) % nanos : nanos;
            timer = new Timer(clock.now() + left, races, this, ticker -> ticker.change(location, Mode.WRITE, 1));
            clock.set(timer);
        }

        /** Must be the last thing declared. */
        void declare(Task task) {
            task.await(rung, Mode.READ, 1).access(task.execution.clock.location, Mode.READ);
        }

        void cancel(Task task) {
            task.execution.clock.cancel(timer);
            task.wokeAt = task.execution.clock.now();
            task.timeWaited += task.execution.clock.now() - (timer.due - timer.delay);
        }
    }
}
