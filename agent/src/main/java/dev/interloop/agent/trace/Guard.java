package dev.interloop.agent.trace;

/**
 * What a blocking step waits for. Each location has a level: zero, plus the deltas of the accesses so far. A step
 * with guards is enabled when any one of them holds.
 */
public enum Guard {
    NONE,
    /** The level is at least the operand. */
    AT_LEAST,
    /** The level is not the operand. */
    DIFFERS,
    /** With deltas summed per operand of their access, the lowest operand with a sum other than zero is positive. */
    LEADING;

    private static final Guard[] ALL = values();

    public static Guard of(int ordinal) {
        return ALL[ordinal];
    }

    /** Decides the guards that need only the level, which excludes {@link #LEADING}. */
    public boolean holds(long level, long operand) {
        return this == AT_LEAST ? level >= operand : this == DIFFERS && level != operand;
    }
}
