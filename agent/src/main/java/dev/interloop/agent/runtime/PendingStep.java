package dev.interloop.agent.runtime;

import dev.interloop.agent.trace.Guard;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.Arrays;

/** The step that a task is about to take. */
final class PendingStep {
    Op op = Op.BEGIN;
    int site = Op.BEGIN.site();
    int count;
    Location[] locations = new Location[2];
    Mode[] modes = new Mode[2];
    Guard[] guards = new Guard[2];
    long[] operands = new long[2];
    boolean guarded;

    void add(Location location, Mode mode, Guard guard, long operand) {
        if (count == locations.length) {
            locations = Arrays.copyOf(locations, 2 * count);
            modes = Arrays.copyOf(modes, 2 * count);
            guards = Arrays.copyOf(guards, 2 * count);
            operands = Arrays.copyOf(operands, 2 * count);
        }
        locations[count] = location;
        modes[count] = mode;
        guards[count] = guard;
        operands[count++] = operand;
        guarded |= guard != Guard.NONE;
    }

    void clear() {
        count = 0;
        guarded = false;
    }

    boolean enabled() {
        if (!guarded) return true;
        for (int i = 0; i < count; i++) {
            if (guards[i].holds(locations[i].level, operands[i])) return true;
        }
        return false;
    }
}
