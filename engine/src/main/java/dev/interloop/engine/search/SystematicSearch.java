package dev.interloop.engine.search;

import dev.interloop.agent.trace.Runner;
import dev.interloop.agent.trace.Trace;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A search that covers every behaviour while its memory lasts, and after that drops all it holds and samples. */
public abstract class SystematicSearch implements Search {
    protected final long memoryLimit;
    private final long seed;
    private @Nullable String shortfall;
    private boolean running;

    protected SystematicSearch(long seed, long memoryLimit) {
        this.seed = seed;
        this.memoryLimit = memoryLimit;
    }

    public static long defaultMemoryLimit() {
        return Runtime.getRuntime().maxMemory() / 5 * 3;
    }

    /** Runs executions until none is left. Nothing large may stay reachable once it throws. */
    protected abstract void exhaust(Runner runner, Runnable checkpoint);

    protected final void fallShort(String reason) {
        shortfall = reason;
    }

    @Override
    public final Optional<String> explore(Runner runner, Runnable checkpoint) {
        Runner watched = schedule -> {
            running = true;
            Trace trace = runner.run(schedule);
            running = false;
            return trace;
        };
        try {
            exhaust(watched, checkpoint);
            return shortfall();
        } catch (Allowance.Exceeded | OutOfMemoryError e) {
            // An execution that broke off midway leaves the runner in no state to go on.
            if (running) throw e;
            fallShort("the search reached its memory limit of " + (memoryLimit >> 20)
                    + " MB, or filled the heap, and went on by sampling; a larger heap (-Xmx) raises the limit");
            return new RandomSearch(seed).explore(runner, checkpoint);
        }
    }

    @Override
    public final Optional<String> shortfall() {
        return Optional.ofNullable(shortfall);
    }
}
