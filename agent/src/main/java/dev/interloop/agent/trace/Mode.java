package dev.interloop.agent.trace;

/** How a step uses a location. Two accesses commute when both read or both update. */
public enum Mode {
    READ,
    /** A change that commutes with its like, and never disables its like, such as a count-down. */
    UPDATE,
    WRITE,
    /** Taking or releasing a mutex within one task. A write, except among the handlers of one loop. */
    MUTEX;

    private static final Mode[] ALL = values();

    static Mode of(int ordinal) {
        return ALL[ordinal];
    }

    public boolean commutesWith(Mode other) {
        return this == other && (this == READ || this == UPDATE);
    }
}
