package dev.interloop.agent.runtime;

import dev.interloop.agent.trace.Ending;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What the test still has to do to clean up. A failure ends its execution at once, so that no later step can hide it or
 * clutter its report. The duties that are left then run off the record, before memory is restored, each in an execution
 * of its own: the test's other threads are gone by then, and a duty that waits for one must not hold up the rest.
 */
public final class Teardown {
    private final Execution execution;
    /** The next is on top. */
    private final Deque<TestBody> duties = new ArrayDeque<>(0);

    Teardown(Execution execution) {
        this.execution = execution;
    }

    /** Adds a duty, which comes before all those added so far. */
    public void owe(TestBody duty) {
        duties.push(duty);
    }

    /** Runs the duties as part of the execution. */
    public void perform(Task task) throws Throwable {
        while (!duties.isEmpty()) duties.pop().run(task);
    }

    /** What has cut the execution short, if anything has. */
    public @Nullable Throwable failure() {
        Trace trace = execution.trace;
        if (trace.ending() == Ending.FINISHED) return null;
        return trace.thrown() != null ? trace.thrown() : new AssertionError(trace.message());
    }

    /** Call when every task has unwound. */
    void catchUp() {
        if (duties.isEmpty()) return;
        Session aside = new Session(execution.settings, this::performNextAlone);
        try {
            // A duty is taken off as it starts, so only an execution that is cancelled before that leaves it there.
            for (int left = duties.size(); left > 0 && !duties.isEmpty(); left--) {
                Trace trace = aside.run(new Schedule());
                if (trace.ending() == Ending.FAILED) suppress(trace.thrown());
            }
        } finally {
            aside.carriers.close();
        }
    }

    private void performNextAlone(Task task) throws Throwable {
        // The test's own thread, for the sake of its thread-locals.
        task.runOn(ControlledThread.of(task.heap, execution.testTask.thread().thread));
        if (!duties.isEmpty()) duties.pop().run(task);
        task.execution.end(Ending.FINISHED, "", null);
        throw Abort.INSTANCE;
    }

    private void suppress(@Nullable Throwable later) {
        Throwable first = execution.trace.thrown();
        if (first == null || later == null || later == first) return;
        // A program may throw the same instance in every execution.
        for (Throwable known : first.getSuppressed()) {
            if (known.getClass() == later.getClass() && Objects.equals(known.getMessage(), later.getMessage())) return;
        }
        first.addSuppressed(later);
    }
}
