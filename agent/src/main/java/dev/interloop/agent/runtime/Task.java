package dev.interloop.agent.runtime;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.rewrite.Site;
import dev.interloop.agent.trace.Guard;
import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A thread, or one message's handler. A model makes a step in three parts: it declares the accesses, calls
 * {@link #step}, which returns when it is the task's turn and the step is enabled, and then makes its changes.
 *
 * <p>The search relies on two things. Whatever a step does depends only on the locations that it accesses and on the
 * task's own past. And every change that another task could notice changes a level.
 */
public final class Task {
    /** Code of the program, which may throw anything. */
    public interface Call<T extends @Nullable Object> {
        T call() throws Throwable;
    }

    /** Code of the program without a result. */
    public interface Action {
        void run() throws Throwable;
    }

    /** A model that needs to know of the task's next steps, whichever model makes them. */
    public interface Watcher {
        /** May add to the step just taken. */
        void stepped(Task task, Op op, int site);

        /** May take steps of its own. */
        void willBlock(Task task);
    }

    static @Nullable Task running;

    public final Execution execution;
    public final Heap heap;
    public final long name;
    public final @Nullable Loop loop;
    final int id;
    final Body body;
    final PendingStep pending = new PendingStep();

    /** The sites at which this task, or the tasks that led to it, set a timer that could come due early. */
    public @Nullable EarlyTimers earlyTimers;
    /** Whether the program discards the result of the call that it is making. Each step resets it. */
    public boolean resultUnused;
    /** A wait of the JDK's schedulers that ends before the task has waited this long in all is for a delayed task. */
    public long timersUntil;
    /** Locks that the task has taken, and that nothing forces it to release before it ends. */
    public int unstructuredLocks;

    public @Nullable Watcher watcher;

    @Nullable
    Carrier carrier;

    @Nullable
    ControlledThread thread;

    @Nullable
    BusyWait busyWait;

    @Nullable
    Fusion fusion;

    /** How far the clock has moved during the task's timed waits. */
    long timeWaited;

    /** When the latest of them ended. */
    long wokeAt;

    /** How far early timers have moved the clock while this task, or those that led to it, stood still. */
    long stalled;

    /** The delay of the longest of those timers. */
    long stalledBy;

    int steps;
    /** The steps of the tasks that led to this one, so that a handler which posts itself counts as busy. */
    int stepsInherited;

    int nextBreak = Breaks.STEPS_BETWEEN;
    int priority;
    int children;
    private int objects;
    private int objectsReceived;
    private int serials;
    private int poolSerials;

    Task(Execution execution, int id, long name, @Nullable Loop loop, Body body) {
        this.execution = execution;
        this.heap = execution.heap;
        this.id = id;
        this.name = name;
        this.loop = loop;
        this.body = body;
    }

    /** The task that the calling hook belongs to. */
    public static Task running() {
        return Objects.requireNonNull(running);
    }

    public boolean hasThread() {
        return thread != null;
    }

    public ControlledThread thread() {
        return Objects.requireNonNull(thread, "the task has no thread yet");
    }

    /** Makes this the task that runs on a thread. A task must have a thread before it calls the program. */
    public void runOn(ControlledThread thread) {
        this.thread = thread;
        thread.task = this;
        execution.trace.setThread(id, thread.status.id);
    }

    /** Whether an {@code EvenMuted} hook was reached from muted code. */
    public boolean muted() {
        return Internals.JVM.getDepth() > 1;
    }

    public Task access(Location location, Mode mode) {
        pending.add(location, mode, Guard.NONE, 0);
        return this;
    }

    /** Declares an access that enables the step once the location's level is at least {@code level}. */
    public Task await(Location location, Mode mode, long level) {
        pending.add(location, mode, Guard.AT_LEAST, level);
        return this;
    }

    public void step(Op op) {
        step(op, op.site());
    }

    public void step(Op op, int site) {
        pending.op = op;
        pending.site = site;
        if (pending.guarded && thread != null) thread.mayBlock(this);
        execution.scheduler.step(this);
        if (watcher != null) watcher.stepped(this, op, site);
    }

    /** Changes the level of a location that the step just taken has declared. */
    public void change(Location location, long delta) {
        execution.recorder.change(location, Mode.READ, 0, delta);
    }

    /** Adds to the step just taken an access that depended on what it found, or strengthens a declared read. */
    public void change(Location location, Mode mode, long delta) {
        execution.recorder.change(location, mode, 0, delta);
    }

    /** Takes the step for an access to memory, which the program's own instruction then makes. */
    public void accessMemory(Location cell, Mode mode, Op op, Site site) {
        if (cell.lastUser != this) execution.scheduler.noteMeeting(cell, site);
        cell.lastUser = this;
        cell.lastSite = site;
        if (fusion != null && fusion.covers(site)) fusion.access(this, cell, mode);
        else access(cell, mode).step(op, site.id);
        if (mode != Mode.READ) execution.recorder.beforeWrite(cell);
    }

    /** The same, for an access that has no instruction of its own. */
    public void accessMemory(Location cell, boolean writes, Op op) {
        access(cell, writes ? Mode.WRITE : Mode.READ).step(op);
        if (writes) execution.recorder.beforeWrite(cell);
    }

    /** Starts a thread's task, or with a loop posts a message, as part of the step just taken. */
    public Task spawn(@Nullable Loop target, Body body) {
        return spawn(nextChildName(), target, body);
    }

    public Task spawn(long childName, @Nullable Loop target, Body body) {
        Task child = execution.scheduler.add(childName, execution.trace.steps() - 1, target, body);
        child.earlyTimers = earlyTimers;
        child.stepsInherited = stepsInherited + steps;
        child.nextBreak = nextBreak;
        child.stalled = stalled;
        child.stalledBy = stalledBy;
        return child;
    }

    /** Reserves a name for a task that a later step will start. */
    public long nextChildName() {
        return Hashing.childName(name, children++);
    }

    /** A number that depends only on the seed, the task and how often it has asked. */
    public long nextRandom() {
        return Hashing.mix(name + execution.settings.seed(), ++objects);
    }

    /** A number that depends only on the task and on how many steps it has taken. */
    public long position() {
        return Hashing.mix(~name, steps);
    }

    /** Records an object as made by this task. */
    public void allocated(Object object) {
        heap.born(object, nextRandom(), birthMark());
    }

    /** Gives a repeatable identity hash to an object that code without hooks may have just made. */
    public void received(Object object) {
        IdentityHashes.stamp(object, Hashing.mix(name + execution.settings.seed(), --objectsReceived));
    }

    /** Objects that the task makes from now on have a greater birth, within the same high half. */
    long birthMark() {
        return (long) id << 32 | objects;
    }

    /** A number for a thread: 0, 1, 2 on the test's own thread, and unlikely to repeat elsewhere. */
    public int nextSerial() {
        return firstSerial() + serials++;
    }

    public int nextPoolSerial() {
        return firstSerial() + poolSerials++;
    }

    private int firstSerial() {
        return this == execution.testTask ? 0 : 100 * (1 + (int) Long.remainderUnsigned(name, 9_999));
    }

    /** Runs the program's code, unmuted. What it throws passes through undeclared. */
    public <T extends @Nullable Object> T call(Call<T> code) {
        if (thread != null) Breaks.takeIfDue(this);
        Internals.JVM.setDepth(0);
        try {
            return code.call();
        } catch (Throwable thrown) {
            throw rethrow(thrown);
        } finally {
            Internals.JVM.mute();
            execution.resumeModel();
        }
    }

    public void run(Action code) {
        call(() -> {
            code.run();
            return this;
        });
    }

    /** Runs a model that the program has reached without a hook, through an object of the model's own. */
    public static void reenter(Consumer<Task> model) {
        Internals.JVM.mute();
        try {
            if (Internals.JVM.getOwner() == Thread.currentThread()) model.accept(running());
        } finally {
            Internals.JVM.unmute();
        }
    }

    /** Throws a checked exception from a model that does not declare it. */
    public static Error rethrow(Throwable thrown) {
        Internals.JVM.throwException(thrown);
        return new AssertionError(thrown);
    }
}
