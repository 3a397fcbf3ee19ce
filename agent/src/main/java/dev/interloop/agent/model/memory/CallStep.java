package dev.interloop.agent.model.memory;

import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;

/**
 * The step of a call into code without hooks. The call then runs as a whole, so everything that it touches belongs to
 * one step: the first access takes it, and the others join it. A call that touches nothing takes none.
 */
final class CallStep {
    final Task task;
    private final Op op;
    private final int site;
    private boolean taken;

    CallStep(Task task, Op op, int site) {
        this.task = task;
        this.op = op;
        this.site = site;
    }

    /** Goes on with the step that the task has just taken. */
    static CallStep latest(Task task) {
        CallStep step = new CallStep(task, Op.CALL, Op.CALL.site());
        step.taken = true;
        return step;
    }

    boolean isTaken() {
        return taken;
    }

    void add(Location location, boolean writes) {
        add(location, writes ? Mode.WRITE : Mode.READ, writes ? 1 : 0);
    }

    /**
     * For a location that stands for all of some memory, and that each access to a part of it reads. Two calls that
     * only look commute, but either conflicts with those accesses.
     */
    void addAllOf(Location memory, boolean writes) {
        add(memory, writes ? Mode.WRITE : Mode.UPDATE, writes ? 1 : 0);
    }

    void add(Location location, Mode mode, long delta) {
        if (!taken) task.access(location, mode).step(op, site);
        taken = true;
        task.change(location, mode, delta);
    }

    /** A field or an element, which is restored after the execution if it is written. */
    void addCell(Object base, long offset, ValueType type, boolean writes) {
        Location cell = task.heap.cell(base, offset, type);
        add(cell, writes);
        if (writes) task.heap.save(cell);
    }
}
