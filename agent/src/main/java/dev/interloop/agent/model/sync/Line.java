package dev.interloop.agent.model.sync;

import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Threads that are served in order of arrival. Each waits only for the one ahead of it, so arriving conflicts with
 * other arrivals and with nothing else, and a fair lock has no more executions than an unfair one.
 */
final class Line {
    private static final Aspect END = new Aspect("(queue)");
    private static final Aspect PLACE = new Aspect("(place in the queue)");

    /** Its level is -1 until the thread has been served or has given up. */
    static final class Place {
        private final Location location;

        /** Nothing once the thread is first. One that gives up leaves this to the thread behind it. */
        private @Nullable Place ahead;

        private Place(Location location, @Nullable Place ahead) {
            this.location = location;
            this.ahead = ahead;
        }
    }

    private final Object owner;
    private final Location end;
    private @Nullable Place last;

    Line(Task task, Object owner) {
        this.owner = owner;
        end = task.heap.of(owner, END);
    }

    /** Waits for the task's turn, and then makes the attempt. The attempt's last step is the one just taken. */
    Wait.End pass(Task task, Patience patience, Supplier<Wait.End> attempt) {
        if (!patience.blocks()) {
            Wait.End outcome = attempt.get();
            return outcome == Wait.End.READY && !patience.barges() && isOccupied(task) ? Wait.End.TIMED_OUT : outcome;
        }
        task.access(end, Mode.WRITE).step(Op.LOCK);
        return passFrom(task, join(task, task.thread()), patience, attempt);
    }

    /** Gives a thread a place, as part of the step just taken. */
    Place join(Task task, ControlledThread thread) {
        Place place = new Place(task.heap.of(owner, PLACE, task.nextRandom()), last);
        last = place;
        place.location.holder = thread;
        // The end's level stays, so that a loop which takes the lock and changes nothing is still a busy-wait.
        task.change(end, Mode.WRITE, 0);
        task.change(place.location, Mode.WRITE, -1);
        return place;
    }

    Wait.End passFrom(Task task, Place place, Patience patience, Supplier<Wait.End> attempt) {
        Wait.End outcome = Wait.End.READY;
        while (place.ahead != null && outcome == Wait.End.READY) {
            Place ahead = place.ahead;
            outcome = patience.await(Op.LOCK, ahead.location, Mode.READ, 0);
            if (outcome == Wait.End.READY) place.ahead = ahead.ahead;
        }
        if (outcome == Wait.End.READY) outcome = attempt.get();
        task.change(place.location, Mode.WRITE, 1);
        place.location.holder = null;
        return outcome;
    }

    /** Saves the next arrival a step. Only for a task that knows, through a lock, of every thread that has left. */
    void forgetIfEmpty() {
        if (last != null && last.ahead == null && last.location.level() == 0) last = null;
    }

    private boolean isOccupied(Task task) {
        task.change(end, Mode.READ, 0);
        for (Place place = last; place != null; place = place.ahead) {
            task.change(place.location, Mode.READ, 0);
            if (place.location.level() < 0) return true;
        }
        return false;
    }
}
