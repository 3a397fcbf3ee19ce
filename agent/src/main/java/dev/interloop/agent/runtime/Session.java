package dev.interloop.agent.runtime;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.rewrite.Dormancy;
import dev.interloop.agent.trace.Runner;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Runs the executions of one test. */
public final class Session implements Runner {
    private static int sessions;
    private static volatile CarrierKind preferred = CarrierKind.AUTO;

    final int number = ++sessions;
    final Settings settings;
    final TestBody body;
    final Trace trace = new Trace();
    final Heap heap = new Heap(trace);
    final Recorder recorder = new Recorder(trace, heap);

    final Refinements refinements = new Refinements();

    private final List<Carrier> idle = new ArrayList<>();
    /** The execution whose teardown this session runs, if it is no test's own. */
    private final @Nullable Execution enclosing = Execution.current;

    Carriers carriers;
    private @Nullable Execution execution;

    Session(Settings settings, TestBody body) {
        this.settings = settings;
        this.body = body;
        carriers = preferred.open();
    }

    /**
     * Runs a search on a thread of its own, while the calling thread watches that it makes progress. One search runs
     * at a time in a JVM.
     *
     * @throws Watchdog.Stuck if a task really blocks
     */
    public static synchronized <T> T explore(Settings settings, TestBody body, Function<Session, T> search)
            throws InterruptedException {
        Dormancy.hold();
        try {
            return new Watchdog().watch(() -> new Session(settings, body).host(search));
        } finally {
            Dormancy.release();
        }
    }

    private <T> T host(Function<Session, T> search) {
        try {
            return search.apply(this);
        } finally {
            carriers.close();
        }
    }

    /** Chooses the carrier of the sessions from now on. */
    public static void prefer(CarrierKind kind) {
        preferred = kind;
    }

    public static boolean isCarrier(Thread thread) {
        return thread instanceof PooledThreads.CarrierThread;
    }

    boolean isTeardown() {
        return enclosing != null;
    }

    public Refinements refinements() {
        return refinements;
    }

    @Override
    public Trace run(Schedule schedule) {
        execute(schedule);
        if (carriers.failed()) {
            // Threads give the same traces, so the search need not know.
            idle.clear();
            carriers = new PooledThreads();
            execute(schedule);
        }
        return trace;
    }

    private void execute(Schedule schedule) {

        trace.clear();
        heap.clear();
        recorder.clear();
        Thread testThread = new Thread(null, null, "main", 0, false);
        testThread.setDaemon(false);
        ControlledThread.setId(testThread, 0);
        Execution started = new Execution(this, schedule, testThread);
        execution = started;
        Task.running = started.testTask;
        Execution.current = started;
        Internals.JVM.setDepth(1);
        Internals.JVM.setOwner(Thread.currentThread());
        try {
            carriers.runAtHome(started.scheduler::runAll);
            started.teardown.catchUp();
        } finally {
            leaveControl();
        }
        started.close();
    }

    /** For the watchdog: ends the session in place of its own thread, which is stuck. */
    void abandon() {
        leaveControl();
        carriers.close();
        if (enclosing != null) enclosing.session.abandon();
    }

    private void leaveControl() {
        Internals.JVM.setOwner(null);
        Execution.current = null;
        Task.running = null;
        heap.undo();
    }

    Carrier idleCarrier() {
        if (!idle.isEmpty()) return idle.remove(idle.size() - 1);
        return carriers.create(
                carrier -> Objects.requireNonNull(execution).scheduler.serve(carrier));
    }

    void release(Carrier carrier) {
        idle.add(carrier);
    }

    Carrier claimHome() {
        idle.remove(carriers.home());
        return carriers.home();
    }
}
