package dev.interloop.engine.search;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.interloop.agent.trace.Runner;
import dev.interloop.engine.model.Interpreter;
import dev.interloop.engine.model.Program;
import dev.interloop.engine.search.optimal.OptimalSearch;
import dev.interloop.engine.search.paper.DporSearch;
import dev.interloop.engine.search.paper.EmDporSearch;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class DivergenceTest {
    static Stream<Search> searches() {
        return Stream.of(new OptimalSearch(OptimalSearch.Options.withSeed(1)), new EmDporSearch(), new DporSearch());
    }

    /** The runner cannot tell the two programs apart: they have the same tasks and sites. */
    @ParameterizedTest
    @MethodSource("searches")
    void aPrefixThatTouchesOtherObjectsIsADivergence(Search search) {
        String text =
                "changing\nt0: w x 1; w y 1; release s; acquire r; w z 1\nt1: acquire s; r %s; release r; w z 2\n";
        Interpreter first = new Interpreter(Program.parse(text.formatted("x")));
        Interpreter later = new Interpreter(Program.parse(text.formatted("y")));
        Runner changing = schedule -> (first.executions() == 0 ? first : later).run(schedule);

        assertThatThrownBy(() -> search.explore(changing, () -> {})).isInstanceOf(Divergence.class);
    }
}
