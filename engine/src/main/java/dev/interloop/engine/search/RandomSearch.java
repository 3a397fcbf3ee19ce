package dev.interloop.engine.search;

import dev.interloop.agent.trace.Runner;
import dev.interloop.agent.trace.Schedule;
import java.util.Optional;
import java.util.SplittableRandom;

/** Partial-order sampling (Yuan, Yang and Gu, CAV 2018). It never ends by itself. */
public final class RandomSearch implements Search {
    private final SplittableRandom random;

    public RandomSearch(long seed) {
        random = new SplittableRandom(seed);
    }

    @Override
    public Optional<String> explore(Runner runner, Runnable checkpoint) {
        Schedule schedule = new Schedule();
        while (true) {
            schedule.thenSample(random.nextLong());
            runner.run(schedule);
        }
    }

    @Override
    public Optional<String> shortfall() {
        return Optional.of("RANDOM samples executions, and cannot tell when it has seen them all");
    }
}
