package dev.interloop.engine.model;

import dev.interloop.agent.trace.Guard;
import dev.interloop.agent.trace.Mode;
import java.util.ArrayList;
import java.util.List;

/** The accesses of the step under way. Like the agent, it keeps one for each object, under the first one's guard. */
final class Footprint {
    private record Access(int object, Mode mode, Guard guard, long operand, long delta) {}

    private final List<Access> accesses = new ArrayList<>();

    void add(int object, Mode mode, Guard guard, long operand, long delta) {
        int index = indexOf(object);
        if (index < 0) {
            accesses.add(new Access(object, mode, guard, operand, delta));
            return;
        }
        Access first = accesses.get(index);
        Mode both = first.mode == mode ? mode : Mode.WRITE;
        accesses.set(index, new Access(object, both, first.guard, first.operand, first.delta + delta));
    }

    boolean has(int object) {
        return indexOf(object) >= 0;
    }

    private int indexOf(int object) {
        int index = accesses.size() - 1;
        while (index >= 0 && accesses.get(index).object != object) index--;
        return index;
    }

    /** Ends the step. */
    void flush(long step, ClassHash classHash, Effects effects) {
        for (Access each : accesses) {
            classHash.access(step, each.object, each.mode);
            effects.access(each.object, each.mode, each.guard, each.operand, each.delta);
        }
        accesses.clear();
    }
}
