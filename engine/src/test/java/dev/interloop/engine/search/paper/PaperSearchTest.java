package dev.interloop.engine.search.paper;

import static org.assertj.core.api.Assertions.assertThat;

import dev.interloop.engine.model.Interpreter;
import dev.interloop.engine.model.Program;
import dev.interloop.engine.search.Search;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PaperSearchTest {
    private static long executions(Search search, Program program) {
        Interpreter interpreter = new Interpreter(program);
        assertThat(search.explore(interpreter, () -> {})).isEmpty();
        assertThat(interpreter.behaviours().outcomes())
                .hasSize(program.answers().get("outcomes"));
        return interpreter.executions();
    }

    @ParameterizedTest
    @CsvSource({"paper-independent-handlers, 1, 3", "independent-7, 1, 5040", "pairs-3, 8, 720", "readers-6, 326, 720"})
    void emDporReordersOnlyThePostsThatMatter(String name, int emDpor, int dpor) {
        assertThat(executions(new EmDporSearch(), Program.named(name))).isEqualTo(emDpor);
        assertThat(executions(new DporSearch(), Program.named(name))).isEqualTo(dpor);
    }
}
