package dev.interloop.engine.model;

import dev.interloop.agent.trace.Op;
import java.util.Locale;

/**
 * The instructions of a program: those of {@code models.txt}, and more for what the agent's traces hold. Where an
 * instruction names several objects, commas part them. A wait may name flags or alarms after its own object, and then
 * also ends when one of those is set.
 */
enum Verb {
    R(Op.READ, false, false),
    W(Op.WRITE, true, false),
    IF(Op.READ, true, true),
    /** Posts one or more messages in one step. */
    POST(Op.POST, false, false),
    FORK(Op.START, false, false),
    JOIN(Op.JOIN, false, false),
    LOCK(Op.LOCK, false, false),
    UNLOCK(Op.UNLOCK, false, false),
    ACQUIRE(Op.ACQUIRE, false, false),
    RELEASE(Op.RELEASE, false, false),
    /** Adds one to a latch. Count-downs commute. */
    COUNTDOWN(Op.RELEASE, false, false),
    /** Waits until a latch, a flag or an alarm has reached the value. */
    AWAIT(Op.AWAIT, true, false),
    /** Sets a flag. */
    INTERRUPT(Op.INTERRUPT, false, false),
    CLEAR(Op.QUERY, false, false),
    /** Acquires, or else clears the flag that ended the wait: it writes only the one that it changes. */
    IACQUIRE(Op.ACQUIRE, false, false),
    /** Waits while a thread is alive, so not at all before its fork. */
    OUTLIVE(Op.JOIN, false, false),
    /** Runs its block, which unlocks, if the mutex is free. */
    TRYLOCK(Op.TRY_LOCK, false, true),
    /** The same, but it only reads a mutex that is held. */
    PROBELOCK(Op.TRY_LOCK, false, true),
    /** Waits for a mutex or a flag, and runs its block, which unlocks, if it got the mutex. */
    ILOCK(Op.LOCK, false, true),
    RLOCK(Op.LOCK, false, false),
    RUNLOCK(Op.UNLOCK, false, false),
    WLOCK(Op.LOCK, false, false),
    WUNLOCK(Op.UNLOCK, false, false),
    /** After the delay, at any point, posts a message or sets an alarm. */
    TIMER(Op.SET_TIMER, true, false),
    /** The same, but only when nothing else can run. */
    TIMEOUT(Op.SET_TIMER, true, false),
    CANCEL(Op.CANCEL, false, false),
    /** Waits until one of the variables differs from the value. */
    SPIN(Op.SPIN, true, false),
    /** If the variable has the value, adds one and runs the block. Otherwise it only reads. */
    CAS(Op.ATOMIC, true, true),
    /** Reads the first variable, and in the same step writes the second if that is 0, or else the third. */
    DEREF(Op.WRITE, true, false),
    /** Posts a message unless its loop is shut down, and counts it until it ends. */
    SUBMIT(Op.POST, false, false),
    SHUTDOWN(Op.SHUTDOWN, false, false),
    /** Waits until every message submitted to the loop has ended. */
    DRAIN(Op.AWAIT, false, false),
    /** Looks at the order of the loop's submitted messages. */
    PEEK(Op.QUERY, false, false),
    /** Stops the clock for good, as the end of a test does. */
    FINISH(Op.FINISH, false, false),
    /** Makes a {@link Use} of each object at once. If some of them have guards, it waits until one holds. */
    STEP(Op.ATOMIC, false, false),
    /** Waits until the mutex that it names second is free, and takes a share of the first, which keeps lockers out. */
    SHARELOCK(Op.LOCK, false, false),
    /** Waits for a semaphore to have a permit, but is made to go on when nothing else can run, as a busy-wait is. */
    STALL(Op.SPIN, false, false),
    /**
     * Makes the next instruction a part of the previous one's step, unless it can block. That is how a model adds what
     * depends on the values that a step finds, and a blocked step does not show it. The object is ignored.
     */
    FUSE(Op.QUERY, false, false),
    /** Makes the next instruction, which must be the last and must not block, a part of the task's last step. */
    EXIT(Op.END, false, false);

    final Op op;
    final boolean hasValue;
    final boolean hasBlock;

    Verb(Op op, boolean hasValue, boolean hasBlock) {
        this.op = op;
        this.hasValue = hasValue;
        this.hasBlock = hasBlock;
    }

    boolean usesClock() {
        return op == Op.SET_TIMER || op == Op.CANCEL || op == Op.FINISH;
    }

    boolean waits() {
        return op == Op.LOCK || op == Op.ACQUIRE || op == Op.AWAIT || op == Op.JOIN || op == Op.SPIN;
    }

    static Verb of(String word) {
        return valueOf(word.toUpperCase(Locale.ROOT));
    }
}
