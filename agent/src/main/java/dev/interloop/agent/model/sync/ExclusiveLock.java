package dev.interloop.agent.model.sync;

import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Task;

/** What a wait set needs from the lock that its waiters give up and take again. */
interface ExclusiveLock {
    boolean isHeldBy(Task task);

    /** Frees the lock, starting in the step just taken, and returns what {@link #relock} needs to restore it. */
    long releaseAll(Task task);

    /** Queues a signalled thread for the lock, as part of the step just taken. */
    void admit(Task signaller, ControlledThread waiter);

    void relock(Task task, long holds);
}
