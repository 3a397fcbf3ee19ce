package dev.interloop.engine.search.optimal;

import dev.interloop.agent.trace.Runner;
import dev.interloop.engine.search.Allowance;
import dev.interloop.engine.search.SystematicSearch;
import dev.interloop.engine.search.analysis.OrderedLoops;
import java.util.SplittableRandom;

/**
 * Optimal EM-DPOR: one execution for each class. It keeps the dependence and happens-before relations of Maiya, Gupta,
 * Kanade and Majumdar, reverses each race exactly, and asks an index whether the result has been run. Every run starts
 * with a prefix that no earlier one contains, so the choice of the next race and of the continuation is free.
 */
public final class OptimalSearch extends SystematicSearch {
    /**
     * How to search.
     *
     * @param lockRule whether two handlers of one loop can take a mutex without conflicting
     * @param scouts whether to mix in executions that are far from all earlier ones, to find bugs early
     * @param memoryLimit the bytes that the search may hold; beyond that the search samples
     * @param attemptsPerRace the bound on the work of reversing one race
     */
    public record Options(long seed, boolean lockRule, boolean scouts, long memoryLimit, int attemptsPerRace) {
        public static Options withSeed(long seed) {
            return new Options(seed, true, true, defaultMemoryLimit(), 20_000);
        }

        public Options withLockRule(boolean on) {
            return new Options(seed, on, scouts, memoryLimit, attemptsPerRace);
        }

        public Options withScouts(boolean on) {
            return new Options(seed, lockRule, on, memoryLimit, attemptsPerRace);
        }

        public Options withMemoryLimit(long bytes) {
            return new Options(seed, lockRule, scouts, bytes, attemptsPerRace);
        }

        public Options withAttemptsPerRace(int attempts) {
            return new Options(seed, lockRule, scouts, memoryLimit, attempts);
        }
    }

    private final Options options;
    private final OrderedLoops orderedLoops = OrderedLoops.asNeeded();
    private long bytes;

    public OptimalSearch(Options options) {
        super(options.seed(), options.memoryLimit());
        this.options = options;
    }

    @Override
    protected void exhaust(Runner runner, Runnable checkpoint) {
        SplittableRandom random = new SplittableRandom(options.seed()).split();
        Round.Result result;
        do {
            Allowance allowance = new Allowance(checkpoint, memoryLimit);
            try {
                result = new Round(runner, allowance, orderedLoops, random, options).explore();
            } finally {
                bytes = allowance.bytes();
            }
        } while (result == Round.Result.LOOP_ORDERED);
        if (result == Round.Result.GAVE_UP_ON_A_RACE) {
            fallShort("a race needed too many queue orders to reverse; post fewer messages that conflict");
        }
    }

    /** What the systematic search held, or asked for, when it ended. */
    public long bytes() {
        return bytes;
    }

    /** How many loops had to be ordered. With none, no class was run twice. */
    public int orderedLoops() {
        return orderedLoops.size();
    }
}
