package dev.interloop.agent.model.memory;

import dev.interloop.agent.rewrite.Site;
import dev.interloop.agent.runtime.Execution;
import dev.interloop.agent.runtime.Session;
import dev.interloop.agent.runtime.Stacks;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Op;

/** Notices a thread outside control that uses the test's objects. No schedule can account for it. */
public final class Outsiders {
    /** No location has this offset, so only a new object matches. */
    static final long UNKNOWN_OFFSET = 0;

    private Outsiders() {}

    static void touch(Object base, long offset, Site site) {
        Execution execution = Execution.current();
        if (execution == null || execution.hasEscaped()) return;
        boolean writes = site.op != Op.READ && site.op != Op.VOLATILE_READ;
        if (!execution.heap.conflictsFromOutside(base, offset, writes) || Session.isCarrier(Thread.currentThread()))
            return;
        // Said first without the line, since finding it runs rewritten code.
        execution.escaped("");
        execution.escaped("thread \"" + Thread.currentThread().getName() + "\", which the test did not start, used the"
                + " test's objects at " + Stacks.caller() + ". Start that thread inside the test, or in @BeforeEach");
    }

    /** A task has reached for something that only a thread outside control can answer. */
    public static void reached(Task task, String what) {
        if (task.execution.hasEscaped()) return;
        task.execution.escaped("thread \"" + task.thread().thread.getName() + "\" " + what + " at " + Stacks.caller()
                + ", which is outside Interloop's control. Create it inside the test, or use an in-memory fake");
    }
}
