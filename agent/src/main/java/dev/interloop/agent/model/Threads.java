package dev.interloop.agent.model;

import dev.interloop.agent.bridge.After;
import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.EvenMuted;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Redirect;
import dev.interloop.agent.model.memory.Outsiders;
import dev.interloop.agent.model.sync.Parking;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Body;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Initialisers;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Session;
import dev.interloop.agent.runtime.Stacks;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Starting, joining and interrupting threads, and asking about them. */
public final class Threads {
    /** What {@code availableProcessors} says under control, so that pools have one size on every machine. */
    public static final int PROCESSORS = 2;

    private static final Aspect INITIALISED = new Aspect("(initialisation)");
    private static final String VIRTUAL = "java/lang/VirtualThread.";

    private Threads() {}

    private record ThreadBody(ControlledThread thread) implements Body {
        @Override
        public void run(Task task) {
            task.runOn(thread);
            try {
                Runnable work =
                        VirtualThreads.isVirtual(thread.thread) ? VirtualThreads.workOf(thread.thread) : thread.thread;
                task.run(work::run);
            } catch (Throwable thrown) {
                uncaught(task, thrown);
            }
            ThreadMonitors.beforeEnd(task);
            task.access(thread.status, Mode.WRITE);
        }

        @Override
        public void ended(Task task) {
            if (thread.isAlive()) task.change(thread.status, 1);
            ThreadCensus.note(task, thread);
        }
    }

    /** Fails the execution, unless the test has set a handler and the throwable is no failed assertion. */
    public static void uncaught(Task task, Throwable thrown) {
        UncaughtHandlers.dispatch(task, thrown);
    }

    /** Starts the thread as part of the step just taken. */
    private static void launch(Task task, ControlledThread thread, long name) {
        thread.started = true;
        task.change(thread.status, Mode.WRITE, -1);
        ThreadCensus.note(task, thread);
        Parking.dropPermit(task, thread);
        task.spawn(name, null, new ThreadBody(thread));
    }

    @Intercept({"java/lang/Thread.start", VIRTUAL + "start"})
    @EvenMuted
    public static Object start(Task task, Thread thread) {
        // The JVM's own helpers, such as a cleaner's thread, block in native code.
        if (thread.getClass().getName().endsWith(".InnocuousThread")) return Bridge.PROCEED;
        if (task.muted()) return Initialisers.holdBack(thread) ? thread : Bridge.PROCEED;
        if (isReal(task, thread)) return Bridge.PROCEED;
        ControlledThread started = ControlledThread.of(task, thread);
        task.access(started.status, Mode.WRITE).step(Op.START);
        if (started.started) throw new IllegalThreadStateException();
        if (!task.heap.isNew(thread)) task.heap.onUndo(() -> ThreadLocals.clear(thread));
        launch(task, started, task.nextChildName());
        return thread;
    }

    /** On an execution's first use of a class, starts the threads that its initialiser started. */
    public static void startHeldBack(Task task, Class<?> type) {
        List<Thread> threads = Initialisers.threadsOf(type);
        if (threads.isEmpty()) return;
        Location seen = task.heap.of(type, INITIALISED, task.name);
        if (seen.state != null) return;
        seen.state = task;
        Location initialised = task.heap.of(type, INITIALISED);
        task.access(initialised, Mode.READ).step(Op.START);
        if (initialised.level() > 0) return;
        task.change(initialised, Mode.WRITE, 1);
        for (int i = 0; i < threads.size(); i++) {
            Thread thread = threads.get(i);
            ControlledThread started = ControlledThread.of(task, thread);
            task.change(started.status, Mode.READ, 0);
            if (started.started) continue;
            task.heap.onUndo(() -> ThreadLocals.clear(thread));
            launch(task, started, Hashing.childName(type.getName().hashCode(), i));
        }
    }

    /** Whether the JVM has really started the thread. A carrier stands for the thread that it is running. */
    public static boolean isReal(Task task, Thread thread) {
        return !task.heap.isNew(thread) && !Session.isCarrier(thread) && thread.getState() != Thread.State.NEW;
    }

    /** Like {@link #isReal}, and notes the escape if the thread is alive. */
    public static boolean isOutsider(Task task, Thread thread, String action) {
        if (!isReal(task, thread)) return false;
        if (thread.isAlive()) Outsiders.reached(task, action + " thread \"" + thread.getName() + "\"");
        return true;
    }

    @Intercept("java/lang/Thread.join()V")
    @EvenMuted
    public static Object join(Task task, Thread thread) throws InterruptedException {
        if (task.muted()) Initialisers.release();
        return task.muted() ? Bridge.PROCEED : joinNanos(task, thread, Wait.FOREVER);
    }

    @Intercept("java/lang/Thread.join(J)V")
    public static Object joinMillis(Task task, Thread thread, long millis) throws InterruptedException {
        return joinPrecisely(task, thread, millis, 0);
    }

    @Intercept("java/lang/Thread.join(JI)V")
    public static Object joinPrecisely(Task task, Thread thread, long millis, int nanos) throws InterruptedException {
        if (!Time.isValid(millis, nanos)) return Bridge.PROCEED;
        return joinNanos(task, thread, millis == 0 && nanos == 0 ? Wait.FOREVER : Time.toNanos(millis, nanos));
    }

    @Intercept("java/lang/Thread.join(Ljava/time/Duration;)Z")
    public static Object joinDuration(Task task, Thread thread, java.time.Duration duration)
            throws InterruptedException {
        if (joinNanos(task, thread, TimeUnit.NANOSECONDS.convert(duration)) == Bridge.PROCEED) return Bridge.PROCEED;
        if (state(task, thread) == Thread.State.NEW) throw new IllegalThreadStateException("Thread not started");
        return !ControlledThread.of(task, thread).isAlive();
    }

    private static Object joinNanos(Task task, Thread thread, long nanos) throws InterruptedException {
        if (isOutsider(task, thread, "joined")) return Bridge.PROCEED;
        Location status = ControlledThread.of(task, thread).observedStatus(task);
        if (nanos > 0 && ThreadMonitors.isHeld(task, thread)) return ThreadMonitors.join(task, thread, nanos);
        return Wait.interruptibly(task, Op.JOIN, status, Mode.READ, 0, Wait.Interrupt.LAST, nanos);
    }

    @Intercept({"java/lang/Thread.interrupt", VIRTUAL + "interrupt"})
    public static Object interrupt(Task task, Thread thread) {
        if (isOutsider(task, thread, "interrupted")) return Bridge.PROCEED;
        ControlledThread target = ControlledThread.of(task, thread);
        task.access(target.interrupt, Mode.WRITE).step(Op.INTERRUPT);
        target.setInterrupted(task, true);
        return thread;
    }

    @Intercept({"java/lang/Thread.isInterrupted()Z", VIRTUAL + "isInterrupted"})
    public static Object isInterrupted(Task task, Thread thread) {
        if (isReal(task, thread)) return Bridge.PROCEED;
        ControlledThread target = ControlledThread.of(task, thread);
        task.access(target.interrupt, Mode.READ).step(Op.QUERY);
        return target.isInterrupted();
    }

    @Intercept("java/lang/Thread.interrupted")
    public static Object interrupted(Task task) {
        ControlledThread own = task.thread();
        task.access(own.interrupt, Mode.READ).step(Op.QUERY);
        if (!own.isInterrupted()) return false;
        own.setInterrupted(task, false);
        return true;
    }

    @Intercept("java/lang/Thread.isAlive")
    public static Object isAlive(Task task, Thread thread) {
        if (isReal(task, thread)) return Bridge.PROCEED;
        ControlledThread target = ControlledThread.of(task, thread);
        task.access(target.observedStatus(task), Mode.READ).step(Op.QUERY);
        return target.isAlive();
    }

    /** Early updates of JDK 17 have {@code isAlive} as a native method. */
    @Redirect("java/lang/Thread.isAlive()Z")
    public static boolean isAliveNatively(Task task, Thread thread) {
        return isAlive(task, thread) instanceof Boolean alive ? alive : thread.isAlive();
    }

    @Intercept("java/lang/Thread.getState")
    public static Object state(Task task, Thread thread) {
        if (isReal(task, thread)) return Bridge.PROCEED;
        ControlledThread target = ControlledThread.of(task, thread);
        task.access(target.observedStatus(task), Mode.READ)
                .access(Wait.stateOf(task, target), Mode.READ)
                .step(Op.QUERY);
        if (!target.isAlive()) return target.started ? Thread.State.TERMINATED : Thread.State.NEW;
        if (target != task.thread()) task.execution.require(Wait.STATES_OBSERVED, null);
        return target.state;
    }

    @Redirect("java/lang/Thread.currentThread()Ljava/lang/Thread;")
    @EvenMuted
    public static Thread currentThread(Task task) {
        if (!task.hasThread()) return Thread.currentThread();
        ControlledThread.Lender lender = task.thread().lender;
        if (lender != null && !task.muted() && lender.wondersIfIdentified() && isAskedByProgram()) {
            lender.identified(task);
        }
        return task.thread().thread;
    }

    private static boolean isAskedByProgram() {
        return Stacks.isProgram(Callers.outside(Thread.class));
    }

    /** The JVM has no stack for a thread that it never started. The running one's is its carrier's. */
    @Intercept("java/lang/Thread.getStackTrace")
    public static Object stackTrace(Task task, Thread thread) {
        if (isReal(task, thread)) return Bridge.PROCEED;
        return ControlledThread.of(task, thread) == task.thread() ? Callers.stack() : new StackTraceElement[0];
    }

    @After("java/lang/Thread.<init>")
    public static void constructed(Task task, Thread thread) {
        ControlledThread.setId(thread, task.nextRandom());
        ThreadLocals.bequeathed(task);
    }

    @Intercept("java/lang/Thread.nextThreadNum")
    public static Object nextNumber(Task task) {
        return task.nextSerial();
    }

    @Intercept("java/lang/Thread.genThreadName")
    public static Object nextName(Task task) {
        return "Thread-" + task.nextSerial();
    }

    @Redirect("java/lang/Runtime.availableProcessors()I")
    @EvenMuted
    public static int availableProcessors(Task task, Runtime runtime) {
        return task.muted() && !Initialisers.running() ? runtime.availableProcessors() : PROCESSORS;
    }
}
