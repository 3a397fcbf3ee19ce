package dev.interloop.engine.search.benchmark;

import dev.interloop.agent.trace.Runner;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.model.Interpreter;
import dev.interloop.engine.model.Program;
import dev.interloop.engine.search.Budget;
import dev.interloop.engine.search.Search;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;

/**
 * One search, timed by the processor time of its thread, which holds on a busy machine.
 *
 * @param systematic whether the search stayed within its limits, so that none of the time was spent sampling
 * @param totalNanos the search and the interpreter together
 * @param ownNanos the search alone
 * @param collectorNanos the garbage collector's pauses, in real time
 */
record Measurement(
        long executions,
        long steps,
        boolean complete,
        boolean systematic,
        long totalNanos,
        long ownNanos,
        long collectorNanos) {
    private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

    static Measurement of(Search search, Program program, long maxExecutions) {
        Interpreter interpreter = new Interpreter(program).forgetful();
        long[] interpreting = {0};
        Runner timed = schedule -> {
            long before = THREADS.getCurrentThreadCpuTime();
            Trace trace = interpreter.run(schedule);
            interpreting[0] += THREADS.getCurrentThreadCpuTime() - before;
            return trace;
        };
        long paused = pauses();
        long start = THREADS.getCurrentThreadCpuTime();
        boolean complete = false;
        try {
            complete =
                    search.explore(new Budget(timed, maxExecutions), () -> {}).isEmpty();
        } catch (Budget.Spent expected) {
            // The figures so far are what was asked for.
        }
        long total = THREADS.getCurrentThreadCpuTime() - start;
        return new Measurement(
                interpreter.executions(),
                interpreter.steps(),
                complete,
                search.shortfall().isEmpty(),
                total,
                total - interpreting[0],
                pauses() - paused);
    }

    private static long pauses() {
        return 1_000_000
                * ManagementFactory.getGarbageCollectorMXBeans().stream()
                        .mapToLong(GarbageCollectorMXBean::getCollectionTime)
                        .sum();
    }

    double ownMicrosEach() {
        return ownNanos / 1e3 / executions;
    }
}
