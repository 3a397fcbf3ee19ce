package dev.interloop.agent.model.executor;

import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Body;
import dev.interloop.agent.runtime.Clock;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Loop;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Timer;
import dev.interloop.agent.trace.Hashing;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The one thread on which the JDK runs a ForkJoinPool's time-outs, and from which it submits delayed tasks. */
final class DelayThread {
    private static final Aspect MODEL = new Aspect("(delay scheduler)");

    private final Loop loop;
    private final ControlledThread thread;

    private DelayThread(Task task, StealingPool pool) {
        boolean poolsSchedule = pool.real instanceof ScheduledExecutorService;
        String name = poolsSchedule
                ? pool.threadName(0).replace("worker-0", "delayScheduler")
                : "CompletableFutureDelayScheduler";
        Thread standIn = new Thread(null, null, name, 0, false);
        standIn.setDaemon(true);
        long identity = Hashing.mix(System.identityHashCode(pool.real), -1);
        ControlledThread.setId(standIn, identity);
        task.heap.born(standIn, identity);
        thread = ControlledThread.of(task, standIn);
        loop = new Loop(task.execution, standIn);
    }

    static DelayThread of(Task task, StealingPool pool) {
        Location model = task.heap.of(pool.real, MODEL);
        if (model.state == null) model.state = new DelayThread(task, pool);
        return (DelayThread) model.state;
    }

    private record Handler(ControlledThread thread, Object handler, Consumer<Task> work) implements Body {
        @Override
        public void run(Task task) {
            task.runOn(thread);
            work.accept(task);
        }
    }

    /**
     * Arranges for the work to run, as part of the step just taken, which has read the clock. Returns its timer, unless
     * it is due at once or never.
     */
    @Nullable
    Timer post(Task task, long nanos, Object subject, boolean periodic, Consumer<Task> work) {
        long name = task.nextChildName();
        Handler handler = new Handler(thread, subject, work);
        if (nanos <= 0) {
            task.spawn(name, loop, handler);
            return null;
        }
        long due = task.execution.clock.now() + Math.min(nanos, Clock.NEVER);
        return DelayedJob.setTimer(
                task, due, thread.thread, periodic ? subject : null, ticker -> ticker.spawn(name, loop, handler));
    }
}
