package dev.interloop.engine.search;

import dev.interloop.agent.trace.Runner;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;

/** Ends a search, as the extension does, once it has had so many executions. */
public final class Budget implements Runner {
    public static final class Spent extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    private final Runner runner;
    private long left;

    public Budget(Runner runner, long executions) {
        this.runner = runner;
        left = executions;
    }

    @Override
    public Trace run(Schedule schedule) {
        if (left-- == 0) throw new Spent();
        return runner.run(schedule);
    }
}
