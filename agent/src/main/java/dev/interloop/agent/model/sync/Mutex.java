package dev.interloop.agent.model.sync;

import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Execution;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;

/** A reentrant lock: a monitor, or a ReentrantLock. Its level is 0 when free, and -1 when held. */
final class Mutex {
    final Location location;
    private int holds;

    private Mutex(Location location) {
        this.location = location;
    }

    static Mutex of(Task task, Object object, Aspect aspect) {
        Location location = task.heap.of(object, aspect);
        if (location.state == null) location.state = new Mutex(location);
        return (Mutex) location.state;
    }

    /** No step: only the thread itself can change the answer. */
    int holds(Task task) {
        return location.holder == task.thread() ? holds : 0;
    }

    static Mode mode(Task task) {
        return task.execution.refined(Execution.LOCKS_OUTLIVE_HANDLERS, null) ? Mode.WRITE : Mode.MUTEX;
    }

    Wait.End lock(Task task, int site, Wait.Interrupt interrupt, long nanos) {
        if (holds(task) > 0) {
            if (interrupt != Wait.Interrupt.IGNORED) {
                task.access(task.thread().interrupt, Mode.READ).step(Op.QUERY);
                if (task.thread().isInterrupted()) return Wait.End.INTERRUPTED;
            }
            holds++;
            return Wait.End.READY;
        }
        Op op = nanos > 0 ? Op.LOCK : Op.TRY_LOCK;
        Wait.End end = Wait.until(task, op, site, location, mode(task), 0, interrupt, nanos);
        if (end == Wait.End.READY) {
            task.change(location, -1);
            location.holder = task.thread();
            holds = 1;
        }
        return end;
    }

    void relock(Task task, int site, int count) {
        lock(task, site, Wait.Interrupt.IGNORED, Wait.FOREVER);
        holds = count;
    }

    void unlock(Task task, int site) {
        if (holds > 1) {
            holds--;
            return;
        }
        task.access(location, mode(task)).step(Op.UNLOCK, site);
        releaseAll(task);
    }

    /** Frees the lock as part of the step just taken, and returns how often it was held. */
    int releaseAll(Task task) {
        task.change(location, 1);
        location.holder = null;
        return holds;
    }
}
