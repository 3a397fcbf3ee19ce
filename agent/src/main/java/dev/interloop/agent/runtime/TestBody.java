package dev.interloop.agent.runtime;

/** One execution's worth of the test: a fresh instance and its lifecycle. */
public interface TestBody {
    /** Runs muted on the test's thread, and passes the user's code to {@link Task#call}. */
    void run(Task task) throws Throwable;
}
