package dev.interloop.engine.search.paper;

import dev.interloop.agent.trace.Runner;
import dev.interloop.engine.search.Search;
import dev.interloop.engine.search.analysis.OrderedLoops;
import java.util.Optional;

/** The paper's baseline: Flanagan and Godefroid's DPOR without sleep sets, in which posts to a loop conflict. */
public final class DporSearch implements Search {
    @Override
    public Optional<String> explore(Runner runner, Runnable checkpoint) {
        new Explore(OrderedLoops.all(), DporSearch::backtracking).run(runner, checkpoint);
        return Optional.empty();
    }

    private static Backtracking backtracking(Sequence sequence, SearchStack stack) {
        return race -> stack.addAnyOrAll(race, sequence.clocks);
    }
}
