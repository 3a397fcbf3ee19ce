package dev.interloop.agent.runtime;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.trace.Ending;
import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One run of the test, from its first step until nothing can run. */
public final class Execution {
    /** The refinement under which handlers of one loop conflict on a lock like any other tasks. */
    public static final String LOCKS_OUTLIVE_HANDLERS = "a handler ends while it holds a lock";

    private static final String OUT_OF_MEMORY = "the heap is full. Interloop keeps the objects of an execution alive"
            + " until it ends; let the test allocate less, or raise -Xmx";
    /** Causes can form a cycle. */
    private static final int MAX_CAUSES = 100;

    static volatile @Nullable Execution current;

    public final Settings settings;
    public final Heap heap;
    public final Clock clock;
    public final Teardown teardown = new Teardown(this);

    final Session session;
    final Trace trace;
    final Recorder recorder;
    final Scheduler scheduler;
    final Rest rest;
    final Task testTask;
    final @Nullable Details details;

    final boolean hidesStalls;

    boolean over;
    boolean testFinished;
    /** Set by the watchdog: the reason to stop at the next step. */
    volatile @Nullable String cancellation;
    /** Set by the watchdog when it has stopped waiting for the running task. */
    volatile boolean abandoned;

    private volatile @Nullable String escape;

    /** The refinements that must hold before a failure of this execution is believed. */
    private final List<Runnable> doubts = new ArrayList<>();

    Execution(Session session, Schedule schedule, Thread testThread) {
        this.session = session;
        settings = session.settings;
        trace = session.trace;
        heap = session.heap;
        recorder = session.recorder;
        hidesStalls = schedule.hidesStalls();
        details = schedule.detailed() ? new Details(trace, heap) : null;
        scheduler = new Scheduler(this, schedule);
        rest = new Rest(this);
        testTask = scheduler.add(Hashing.rootName(0), Trace.NONE, null, new TestThread(testThread));
        clock = new Clock(this);
    }

    /** The execution under way, for a hook that a thread outside control has reached. */
    public static @Nullable Execution current() {
        return current;
    }

    private final class TestThread implements Body {
        private final Thread thread;

        TestThread(Thread thread) {
            this.thread = thread;
        }

        @Override
        public void run(Task task) throws Throwable {
            heap.born(thread, task.name);
            task.runOn(ControlledThread.of(heap, thread));
            task.thread().started = true;
            task.access(task.thread().status, Mode.WRITE).step(Op.QUERY);
            task.change(task.thread().status, -1);
            session.body.run(task);
            clock.stop(task);
            testFinished = true;
            task.access(task.thread().status, Mode.WRITE);
        }

        @Override
        public void ended(Task task) {
            task.change(task.thread().status, 1);
        }
    }

    /** Throws if the execution is over, so that the calling task unwinds. */
    public void checkLive() {
        if (cancellation != null) end(Ending.ERROR, cancellation, null);
        if (over) throw Abort.INSTANCE;
    }

    public ControlledThread testThread() {
        return testTask.thread();
    }

    /** How many steps all tasks have taken so far. */
    public int steps() {
        return trace.steps();
    }

    public boolean isOver() {
        return over;
    }

    void checkNotAbandoned() {
        // The stack below belongs to a search that has been given up, and must not go on.
        while (abandoned) Internals.JVM.park(false, 0);
    }

    /** Called when the program's code returns to a model. */
    void resumeModel() {
        // The watchdog makes each paused task the owner in turn, so that it unwinds.
        if (abandoned && Internals.JVM.getOwner() != Thread.currentThread()) checkNotAbandoned();
        recorder.settle();
    }

    void end(Ending ending, String message, @Nullable Throwable thrown) {
        if (over) return;
        over = true;
        if (!doubts.isEmpty() && ending.isFailure()) {
            doubts.forEach(Runnable::run);
            trace.end(Ending.REMODELLED, "a failure must be confirmed by an exact model", null);
            return;
        }
        if (details != null) details.settle();
        if (ending == Ending.FINISHED || ending == Ending.DEADLOCK || ending == Ending.LIVELOCK) {
            scheduler.recordBlocked();
        }
        trace.end(ending, message, thrown);
    }

    /** Ends the execution with a throwable that the program has not caught. */
    public void fail(Task task, Throwable thrown) {
        if (thrown instanceof OutOfMemoryError && heap.keepsMuchAlive()) {
            end(Ending.ERROR, OUT_OF_MEMORY, thrown);
            return;
        }
        end(Ending.FAILED, task.thread == null ? "" : task.thread.thread.getName(), thrown);
    }

    /** Ends the execution because Interloop cannot go on. The message gives the cause and the remedy. */
    public Abort error(String message) {
        end(Ending.ERROR, message, null);
        return Abort.INSTANCE;
    }

    void diverge(int expectedSite, @Nullable Task actual) {
        String found = "that task had ended or not begun";
        if (actual != null) {
            boolean sameStep = expectedSite == Schedule.ANY_SITE || expectedSite == actual.pending.site;
            found = sameStep ? "it was blocked" : "found " + Details.describe(actual.pending.site);
            if (actual == Task.running && actual.carrier != null) found += ", reached from " + Stacks.caller();
        }
        String expected = expectedSite == Schedule.ANY_SITE ? "one more step" : Details.describe(expectedSite);
        end(Ending.DIVERGED, "after " + trace.steps() + " steps, expected " + expected + ", but " + found, null);
    }

    /** Whether a refinement holds, for one object or for all. */
    public boolean refined(String kind, @Nullable Object object) {
        return session.refinements.has(kind, object);
    }

    /** Returns if the refinement holds. If not, adds it and ends the execution, and the search starts again. */
    public void require(String kind, @Nullable Object object) {
        if (refined(kind, object)) return;
        refine(kind, object);
        end(Ending.REMODELLED, kind, null);
        throw Abort.INSTANCE;
    }

    /** For a model that allows more than the real class: if this execution fails, it requires the refinement. */
    public void requireIfFailing(String kind, @Nullable Object object) {
        if (!refined(kind, object)) doubts.add(() -> refine(kind, object));
    }

    private void refine(String kind, @Nullable Object object) {
        // Only a new object has a name that holds in another JVM.
        session.refinements.add(kind, object != null && heap.isNew(object) ? object : null);
    }

    /** Notes, from any thread, that an outsider has taken part. The first reason that is not empty stays. */
    public void escaped(String reason) {
        if (escape == null || escape.isEmpty()) escape = reason;
    }

    /** Notes something that the execution did unseen, so that the verdict cannot be {@code complete}. */
    public void noteGap(String reason) {
        trace.noteGap(reason);
    }

    /** Whether the execution has ended with this throwable, or with one that it caused. */
    public boolean failedWith(Throwable thrown) {
        Throwable reported = trace.thrown();
        for (int depth = 0; reported != null && depth < MAX_CAUSES; depth++, reported = reported.getCause()) {
            if (reported == thrown) return true;
        }
        return false;
    }

    public boolean hasEscaped() {
        return escape != null;
    }

    /** Sums up, once every task has unwound. */
    void close() {
        if (details != null) details.finish();
        Breaks.judge(this);
        Ending ending = trace.ending();
        String outsider = escape;
        if (outsider != null) {
            if (outsider.isEmpty()) outsider = "a thread that the test did not start used the test's objects";
            trace.noteGap(outsider);
            // What went wrong may be the outsider's doing, or the lack of it.
            if (ending != Ending.FINISHED && ending != Ending.REMODELLED)
                trace.end(Ending.ESCAPED, outsider, trace.thrown());
            return;
        }
        String leak = Initialisers.leakIn(this);
        if (leak == null) return;
        trace.noteGap(leak);
        if (Initialisers.leakIsSuspect(ending == Ending.FINISHED) && ending.isFailure()) {
            trace.end(Ending.ESCAPED, leak, trace.thrown());
        }
    }
}
