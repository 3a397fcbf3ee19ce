package dev.interloop.agent.runtime;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.trace.Accesses;
import dev.interloop.agent.trace.Guard;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Trace;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Writes steps into the trace. */
final class Recorder {
    private final Trace trace;
    private final Accesses accesses;
    private final Heap heap;

    /** For each access: its location's level before it. Finding a busy-wait needs them. */
    private long[] levelsBefore = new long[256];

    private int firstAccessOfStep;

    /** The memory that the latest step lets the program write, and what it held before. */
    private @Nullable Location unsettled;

    private long oldBits;
    private @Nullable Object oldReference;

    Recorder(Trace trace, Heap heap) {
        this.trace = trace;
        this.accesses = trace.accesses();
        this.heap = heap;
    }

    void clear() {
        unsettled = null;
        oldReference = null;
    }

    int record(Task task, boolean executed) {
        PendingStep pending = task.pending;
        int step = executed
                ? trace.addStep(task.id, pending.op, pending.site)
                : trace.addBlockedStep(task.id, pending.op, pending.site);
        firstAccessOfStep = accesses.size();
        for (int i = 0; i < pending.count; i++) {
            Location location = pending.locations[i];
            if (location.lastAccess >= firstAccessOfStep) change(location, pending.modes[i], 0, 0);
            else add(location, pending.modes[i], pending.guards[i], pending.operands[i]);
        }
        pending.clear();
        return step;
    }

    private void add(Location location, Mode mode, Guard guard, long operand) {
        int access = accesses.add(location.id, mode, guard, operand, 0);
        if (access == levelsBefore.length) levelsBefore = Arrays.copyOf(levelsBefore, 2 * access);
        levelsBefore[access] = location.level;
        location.lastAccess = access;
    }

    /** A mode of READ leaves a declared access's mode as it is, and a rank of zero its operand. */
    void change(Location location, Mode mode, long rank, long delta) {
        if (location.lastAccess < firstAccessOfStep) add(location, mode, Guard.NONE, rank);
        int access = location.lastAccess;
        Mode declared = accesses.mode(access);
        Mode combined = mode == Mode.READ || mode == declared ? declared : Mode.WRITE;
        accesses.amend(access, combined, rank == 0 ? accesses.operand(access) : rank, accesses.delta(access) + delta);
        location.level += delta;
    }

    long levelBefore(int access) {
        return levelsBefore[access];
    }

    void beforeWrite(Location cell) {
        if (cell.base == Heap.NATIVE_MEMORY) {
            change(cell, Mode.READ, 0, 1);
            return;
        }
        heap.save(cell);
        unsettled = cell;
        if (cell.type == ValueType.REFERENCE) oldReference = Internals.JVM.getReference(cell.base, cell.key);
        else oldBits = cell.type.load(cell.base, cell.key);
    }

    /** Memory's level counts the writes that changed it, which is known only once the program has made the write. */
    void settle() {
        Location cell = unsettled;
        if (cell == null) return;
        unsettled = null;
        boolean changed = cell.type == ValueType.REFERENCE
                ? Internals.JVM.getReference(cell.base, cell.key) != oldReference
                : cell.type.load(cell.base, cell.key) != oldBits;
        if (changed) change(cell, Mode.READ, 0, 1);
    }
}
