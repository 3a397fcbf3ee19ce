package dev.interloop.engine.search.paper;

import dev.interloop.agent.trace.Runner;
import dev.interloop.engine.search.Allowance;
import dev.interloop.engine.search.SystematicSearch;
import dev.interloop.engine.search.analysis.OrderedLoops;

/** The paper's baseline: Flanagan and Godefroid's DPOR without sleep sets, in which posts to a loop conflict. */
public final class DporSearch extends SystematicSearch {
    public DporSearch() {
        super(0, defaultMemoryLimit());
    }

    @Override
    protected void exhaust(Runner runner, Runnable checkpoint) {
        new Explore(new Allowance(checkpoint, memoryLimit), OrderedLoops.all(), DporSearch::backtracking).run(runner);
    }

    private static Backtracking backtracking(Sequence sequence, SearchStack stack) {
        return race -> stack.addAnyOrAll(race, sequence.clocks);
    }
}
