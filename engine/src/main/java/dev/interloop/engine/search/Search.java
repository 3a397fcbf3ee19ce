package dev.interloop.engine.search;

import dev.interloop.agent.trace.Runner;
import java.util.Optional;

/** A strategy for choosing executions. One instance makes one search. */
public interface Search {
    /**
     * Runs executions until none is left. The runner and the checkpoint end the search early by throwing.
     *
     * @param checkpoint called now and then between executions, so that a budget holds while nothing runs
     * @return why some behaviour may not have been run, or nothing if all of it was
     */
    Optional<String> explore(Runner runner, Runnable checkpoint);

    /** Why this search can no longer cover everything, if that is so even before it ends. */
    default Optional<String> shortfall() {
        return Optional.empty();
    }
}
