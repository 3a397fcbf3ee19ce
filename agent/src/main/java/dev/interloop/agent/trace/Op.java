package dev.interloop.agent.trace;

/** What a step does, in a reader's terms. The search looks at a step's accesses instead. */
public enum Op {
    /** A task's first step. It has no accesses. */
    BEGIN,
    /** A task's last step. */
    END,
    READ,
    WRITE,
    VOLATILE_READ,
    VOLATILE_WRITE,
    /** An atomic read-modify-write. */
    ATOMIC,
    /** A call on an object that has no hooks inside. */
    CALL,
    START,
    JOIN,
    INTERRUPT,
    /** A look at the state of a thread, a synchroniser or an executor. */
    QUERY,
    LOCK,
    TRY_LOCK,
    UNLOCK,
    WAIT,
    WAKE,
    NOTIFY,
    PARK,
    UNPARK,
    ACQUIRE,
    RELEASE,
    AWAIT,
    COMPLETE,
    POST,
    /** A loop or a pool takes a message. */
    TAKE,
    CANCEL,
    SHUTDOWN,
    READ_CLOCK,
    SET_TIMER,
    SLEEP,
    /** The clock moves to the next timer. */
    TICK,
    /** A busy-wait pauses until something that it reads changes. */
    SPIN,
    /** The test and its lifecycle methods have returned. */
    FINISH;

    private static final Op[] ALL = values();

    public static Op of(int ordinal) {
        return ALL[ordinal];
    }

    /** The site of a step that a model makes, which has no instruction of its own. */
    public int site() {
        return ordinal() + 1;
    }
}
