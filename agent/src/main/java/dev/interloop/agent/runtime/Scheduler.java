package dev.interloop.agent.runtime;

import dev.interloop.agent.rewrite.Site;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Lets one task run at a time, and moves between carriers only when the next step is another task's. */
final class Scheduler {
    /** A step that copies an array has many accesses. */
    private static final int ACCESSES_PER_STEP = 8;

    final List<Task> live = new ArrayList<>();

    private final Execution execution;
    private final Session session;
    private final Trace trace;
    private final Recorder recorder;
    private final Chooser chooser;
    private final int maxSteps;

    Scheduler(Execution execution, Schedule schedule) {
        this.execution = execution;
        session = execution.session;
        trace = execution.trace;
        recorder = execution.recorder;
        maxSteps = execution.settings.maxSteps();
        chooser = new Chooser(execution, schedule, live);
    }

    Task add(long name, int origin, @Nullable Loop loop, Body body) {
        Task task =
                new Task(execution, trace.addTask(name, origin, loop == null ? Trace.NONE : loop.id), name, loop, body);
        if (loop != null) loop.queue.add(task);
        if (loop == null || loop.queue.size() == 1) chooser.admit(task);
        if (execution.details != null) execution.details.added(task);
        return task;
    }

    /** Returns once the task has taken its pending step. */
    void step(Task task) {
        recorder.settle();
        execution.checkLive();
        if (execution.details != null) execution.details.declared(task);
        Task next = choose(task);
        if (next != task) {
            if (next != null) session.carriers.transfer(Objects.requireNonNull(task.carrier), carrierFor(next));
            Task.running = task;
            execution.checkLive();
        }
        take(task);
    }

    private void take(Task task) {
        task.resultUnused = false;
        task.steps++;
        if (task == execution.testTask) execution.rest.testMoved();
        int step = recorder.record(task, true);
        if (chooser.forced) trace.markForced(step);
        if (execution.details != null) execution.details.taken(task);
    }

    /** The next task that needs a carrier. The clock needs none, so its steps are taken here. */
    private @Nullable Task choose(@Nullable Task current) {
        for (Task candidate = current; ; candidate = null) {
            if (trace.steps() >= maxSteps
                    || trace.accesses().size() / ACCESSES_PER_STEP > Math.max(maxSteps, 1 << 20)) {
                execution.rest.reachStepLimit(current);
            }
            Task next = execution.over ? null : chooser.next(candidate);
            if (next == null) {
                if (!execution.over) execution.rest.conclude();
                return null;
            }
            if (next != execution.clock.task) return next;
            boolean begins = next.pending.op == Op.BEGIN;
            if (execution.details != null) execution.details.declared(next);
            take(next);
            execution.clock.stepped(begins);
        }
    }

    private Carrier carrierFor(Task task) {
        if (task.carrier != null) return task.carrier;
        Carrier carrier = session.idleCarrier();
        carrier.assigned = task;
        return carrier;
    }

    /** Runs the execution from the home carrier, and returns when every task has left its carrier. */
    void runAll() {
        Carrier home = session.carriers.home();
        home.assigned = choose(null);
        do {
            serve(home);
        } while (home.assigned != null);
    }

    /** Runs tasks on a carrier until the next step belongs elsewhere. Returns when the carrier is wanted again. */
    void serve(Carrier carrier) {
        Task next = carrier.assigned;
        while (next != null && next.carrier == null) {
            carrier.assigned = next;
            run(next, carrier);
            next = execution.over ? null : choose(null);
        }
        carrier.assigned = null;
        execution.checkNotAbandoned();
        Carrier target = next != null ? next.carrier : nextToUnwind();
        if (target == null || target == carrier) return;
        session.release(carrier);
        session.carriers.transfer(carrier, target);
    }

    private Carrier nextToUnwind() {
        for (Task task : live) {
            if (task.carrier != null) return task.carrier;
        }
        return session.claimHome();
    }

    private void run(Task task, Carrier carrier) {
        task.carrier = carrier;
        Task.running = task;
        try {
            if (execution.details != null) execution.details.declared(task);
            take(task);
            task.body.run(task);
            task.step(Op.END);
            task.body.ended(task);
            retire(task);
        } catch (Throwable thrown) {
            execution.fail(task, thrown);
        } finally {
            task.carrier = null;
        }
    }

    private void retire(Task task) {
        live.remove(task);
        if (task.loop == null) return;
        if (task.unstructuredLocks != 0) execution.require(Execution.LOCKS_OUTLIVE_HANDLERS, null);
        task.loop.queue.remove();
        if (!task.loop.queue.isEmpty()) chooser.admit(task.loop.queue.element());
    }

    void noteMeeting(Location cell, Site site) {
        if (cell.lastSite != null && (site.op != Op.READ || cell.level != 0)) {
            site.contendedIn = cell.lastSite.contendedIn = session.number;
        }
    }

    /** Appends the step that each task is blocked on. */
    void recordBlocked() {
        for (Task task : live) {
            if (task.pending.op == Op.BEGIN || task.pending.count == 0) continue;
            if (task == execution.clock.task && !execution.clock.used()) continue;
            if (execution.details != null) execution.details.blocked(task);
            recorder.record(task, false);
        }
    }
}
