package dev.interloop.agent.trace;

/** Runs one execution of a program. */
public interface Runner {
    /** Follows the schedule, then goes on until nothing can run. The trace is valid until the next call. */
    Trace run(Schedule schedule);
}
