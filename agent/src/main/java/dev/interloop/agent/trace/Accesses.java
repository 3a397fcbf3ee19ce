package dev.interloop.agent.trace;

import java.util.Arrays;

/** The accesses of a trace's steps, in step order. */
public final class Accesses {
    private int[] locations = new int[256];
    private byte[] modes = new byte[256];
    private byte[] guards = new byte[256];
    private long[] operands = new long[256];
    private long[] deltas = new long[256];
    private int size;

    void clear() {
        size = 0;
    }

    /** Adds an access to the trace's latest step, which must not have one to this location yet. */
    public int add(int location, Mode mode, Guard guard, long operand, long delta) {
        if (size == locations.length) grow();
        locations[size] = location;
        modes[size] = (byte) mode.ordinal();
        guards[size] = (byte) guard.ordinal();
        operands[size] = operand;
        deltas[size] = delta;
        return size++;
    }

    private void grow() {
        locations = Arrays.copyOf(locations, 2 * size);
        modes = Arrays.copyOf(modes, 2 * size);
        guards = Arrays.copyOf(guards, 2 * size);
        operands = Arrays.copyOf(operands, 2 * size);
        deltas = Arrays.copyOf(deltas, 2 * size);
    }

    /** Records an effect that was not known when the access was added. */
    public void amend(int access, Mode mode, long operand, long delta) {
        modes[access] = (byte) mode.ordinal();
        operands[access] = operand;
        deltas[access] = delta;
    }

    public int size() {
        return size;
    }

    public int location(int access) {
        return locations[access];
    }

    public Mode mode(int access) {
        return Mode.of(modes[access]);
    }

    public Guard guard(int access) {
        return Guard.of(guards[access]);
    }

    public long operand(int access) {
        return operands[access];
    }

    /** How much the access changed its location's level. */
    public long delta(int access) {
        return deltas[access];
    }
}
