package dev.interloop.engine.search.paper;

import dev.interloop.agent.trace.Runner;
import dev.interloop.engine.search.Allowance;
import dev.interloop.engine.search.SystematicSearch;
import dev.interloop.engine.search.analysis.OrderedLoops;

/**
 * EM-DPOR as published, with its appendix's rules for reads and locks: see {@link Explore}, {@link FindTarget},
 * {@link ReschedulePending} and {@link BacktrackEager}. It can run a class many times, and must not be given sleep
 * sets, which make it miss some. A loop whose handlers wait for its own messages is outside the paper's model, so its
 * posts are made to conflict.
 */
public final class EmDporSearch extends SystematicSearch {
    public EmDporSearch() {
        super(0, defaultMemoryLimit());
    }

    @Override
    protected void exhaust(Runner runner, Runnable checkpoint) {
        new Explore(new Allowance(checkpoint, memoryLimit), OrderedLoops.asNeeded(), FindTarget::new).run(runner);
    }
}
