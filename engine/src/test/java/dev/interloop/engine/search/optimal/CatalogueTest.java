package dev.interloop.engine.search.optimal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.interloop.engine.model.Interpreter;
import dev.interloop.engine.model.Program;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class CatalogueTest {
    static Stream<Named<Program>> programs() {
        return Program.catalogue().stream().map(program -> Named.of(program.name(), program));
    }

    private static OptimalSearch explore(Interpreter interpreter, boolean lockRule) {
        OptimalSearch search =
                new OptimalSearch(OptimalSearch.Options.withSeed(1).withLockRule(lockRule));
        assertThat(search.explore(interpreter, () -> {})).isEmpty();
        return search;
    }

    @ParameterizedTest
    @MethodSource("programs")
    void findsEachClassOnce(Program program) {
        Interpreter interpreter = new Interpreter(program);
        OptimalSearch search = explore(interpreter, false);

        assertThat(interpreter.behaviours().counts()).isEqualTo(program.answers());
        if (search.orderedLoops() == 0) {
            assertThat(interpreter.executions())
                    .isEqualTo(
                            program.answers().get("classes") + program.answers().get("stuck"));
        }
    }

    @ParameterizedTest
    @MethodSource("programs")
    void theRuleForLocksKeepsEveryOutcome(Program program) {
        Interpreter merged = new Interpreter(program);
        Interpreter exact = new Interpreter(program);
        explore(merged, true);
        explore(exact, false);

        assertThat(merged.behaviours().outcomes()).isEqualTo(exact.behaviours().outcomes());
        assertThat(merged.behaviours().stuckOutcomes())
                .isEqualTo(exact.behaviours().stuckOutcomes());
    }

    @Test
    void mostProgramsNeedNoOrderedLoop() {
        assertThat(Program.catalogue())
                .filteredOn(program -> explore(new Interpreter(program), false).orderedLoops() == 0)
                .hasSizeGreaterThanOrEqualTo(273);
    }
}
