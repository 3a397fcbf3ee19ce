package dev.interloop.engine.search;

import dev.interloop.agent.trace.Runner;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.model.Interpreter;
import dev.interloop.engine.model.Program;
import java.util.function.LongFunction;
import java.util.stream.LongStream;

/** Counts the executions until a program starts its thread {@code bug}. */
public final class PlantedBug {
    private static final int MAX_EXECUTIONS = 100_000;

    private PlantedBug() {}

    public static double medianExecutions(Program program, LongFunction<Search> searchWithSeed, int seeds) {
        long[] counts = LongStream.range(0, seeds)
                .map(seed -> executions(program, searchWithSeed.apply(seed)))
                .sorted()
                .toArray();
        return (counts[(seeds - 1) / 2] + counts[seeds / 2]) / 2.0;
    }

    /** Returns the budget if the search ends, in either way, without the bug. */
    public static long executions(Program program, Search search) {
        Interpreter interpreter = new Interpreter(program).forgetful();
        Runner untilFound = schedule -> {
            Trace trace = interpreter.run(schedule);
            if (interpreter.started("bug")) throw new Budget.Spent();
            return trace;
        };
        try {
            search.explore(new Budget(untilFound, MAX_EXECUTIONS), () -> {});
            return MAX_EXECUTIONS;
        } catch (Budget.Spent e) {
            return interpreter.executions();
        }
    }
}
