package dev.interloop.agent.trace;

/** How an execution ended. */
public enum Ending {
    /** Nothing more can run, and nothing is wrong. Some tasks may still be blocked. */
    FINISHED,
    FAILED,
    DEADLOCK,
    LIVELOCK,
    /** The program did not follow the schedule. */
    DIVERGED,
    /** The runner has changed how it models the program, so earlier traces no longer apply. */
    REMODELLED,
    /** Something outside control took part, and the execution could not go on. */
    ESCAPED,
    /** The runner cannot do its job; the trace's message has cause and remedy. */
    ERROR;

    /** Whether the program is at fault. */
    public boolean isFailure() {
        return this == FAILED || this == DEADLOCK || this == LIVELOCK;
    }
}
