package dev.interloop.engine.report.cause;

import dev.interloop.agent.trace.Runner;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;
import java.util.concurrent.TimeUnit;

/** Runs executions within a budget of its own, so that explaining a failure never takes long. */
final class Trials {
    private static final int MAX_RUNS = 300;
    private static final long MAX_STEPS = 2_000_000;

    /** A last resort: the other two limits make a report the same on every machine. */
    private static final long MAX_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final Runner runner;
    private final long start = System.nanoTime();
    private int runs;
    private long steps;

    Trials(Runner runner) {
        this.runner = runner;
    }

    boolean exhausted() {
        return runs >= MAX_RUNS || steps >= MAX_STEPS || System.nanoTime() - start >= MAX_NANOS;
    }

    Trace run(Schedule schedule) {
        Trace trace = runner.run(schedule);
        runs++;
        steps += trace.steps();
        return trace;
    }
}
