package dev.interloop.agent.runtime;

/** Unwinds a task whose execution is over. Every hook that it meets on the way throws this again. */
public final class Abort extends Error {
    private static final long serialVersionUID = 1;

    @SuppressWarnings("StaticAssignmentOfThrowable") // It has no stack trace, and is thrown in most executions.
    static final Abort INSTANCE = new Abort();

    private Abort() {
        super("Interloop has ended this execution", null, false, false);
    }
}
