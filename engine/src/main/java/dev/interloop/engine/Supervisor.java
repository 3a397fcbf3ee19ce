package dev.interloop.engine;

import dev.interloop.agent.trace.Ending;
import dev.interloop.agent.trace.Runner;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Stands between a search and the agent: keeps the budget, and stops the search when an execution does not pass. */
final class Supervisor implements Runner {
    /** The budget is used up. */
    static final class OutOfBudget extends RuntimeException {
        private static final long serialVersionUID = 1;

        OutOfBudget(String message) {
            super(message, null, false, false);
        }
    }

    /** An execution has not finished normally; {@link #last} says how. */
    static final class Halt extends RuntimeException {
        private static final long serialVersionUID = 1;

        Halt() {
            super(null, null, false, false);
        }
    }

    private final Runner agent;
    private final Options options;
    private final long start = System.nanoTime();
    private long executions;
    private @Nullable Trace last;
    private @Nullable String gap;

    Supervisor(Runner agent, Options options) {
        this.agent = agent;
        this.options = options;
    }

    @Override
    public Trace run(Schedule schedule) {
        if (executions >= options.maxExecutions()) {
            throw new OutOfBudget("the budget of " + options.maxExecutions() + " executions (maxExecutions) ran out");
        }
        checkTime();
        Trace trace = agent.run(schedule);
        last = trace;
        executions++;
        if (gap == null) gap = trace.gap();
        if (trace.ending() != Ending.FINISHED) throw new Halt();
        return trace;
    }

    void checkTime() {
        if (executions > 0 && seconds() >= options.maxSeconds()) {
            throw new OutOfBudget("the budget of " + options.maxSeconds() + " s (maxSeconds) ran out");
        }
    }

    long executions() {
        return executions;
    }

    double seconds() {
        return (System.nanoTime() - start) / 1e9;
    }

    Trace last() {
        return Objects.requireNonNull(last);
    }

    /** The first reason that any execution gave why it may lack behaviour. */
    Optional<String> gap() {
        return Optional.ofNullable(gap);
    }
}
