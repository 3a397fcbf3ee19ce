package dev.interloop.engine.search.optimal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.interloop.engine.model.Families;
import dev.interloop.engine.model.Interpreter;
import dev.interloop.engine.model.Program;
import dev.interloop.engine.search.Budget;
import dev.interloop.engine.search.PlantedBug;
import dev.interloop.engine.search.RandomSearch;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class LimitsTest {
    private static final OptimalSearch.Options OPTIONS = OptimalSearch.Options.withSeed(1);

    @Test
    void atTheMemoryLimitItGoesOnBySamplingAndSaysSo() {
        OptimalSearch search = new OptimalSearch(OPTIONS.withMemoryLimit(1 << 20));
        Interpreter interpreter = new Interpreter(Families.writers(10));

        assertThatThrownBy(() -> search.explore(new Budget(interpreter, 20_000), () -> {}))
                .isInstanceOf(Budget.Spent.class);

        assertThat(search.shortfall()).get().asString().contains("memory limit of 1 MB", "-Xmx");
        assertThat(search.bytes()).isCloseTo(1L << 20, withinPercentage(10));
        assertThat(interpreter.behaviours().classes()).hasSizeGreaterThan(19_000);
    }

    @Test
    void aRaceThatTakesTooManyAttemptsRulesCompleteOut() {
        OptimalSearch search = new OptimalSearch(OPTIONS.withScouts(false).withAttemptsPerRace(1));

        Optional<String> shortfall = search.explore(new Interpreter(Program.named("flag-5")), () -> {});

        assertThat(shortfall).get().asString().contains("too many queue orders");
    }

    @Test
    void manyHandlersUnderWayTakeFewAttempts() {
        OptimalSearch search = new OptimalSearch(OPTIONS.withAttemptsPerRace(30));
        Interpreter interpreter = new Interpreter(Families.flag(11));

        assertThat(search.explore(interpreter, () -> {})).isEmpty();
        assertThat(interpreter.executions()).isEqualTo(1 << 11);
        assertThat(interpreter.behaviours().classes()).hasSize(1 << 11);
    }

    @ParameterizedTest
    @CsvSource({"3, 1", "3, 3", "4, 3"})
    void aStepThatTouchesOtherThingsWhenMovedRepeatsNoClass(int threads, int values) {
        Interpreter interpreter = new Interpreter(Families.claims(threads, values));

        assertThat(new OptimalSearch(OPTIONS).explore(interpreter, () -> {})).isEmpty();

        assertThat(interpreter.behaviours().classes()).hasSize((int) interpreter.executions());
    }

    @Test
    void theCheckpointEndsASearchThatRunsNothing() {
        Interpreter interpreter = new Interpreter(Families.handOvers(100));
        Runnable timeIsUp = () -> {
            throw new Budget.Spent();
        };

        assertThatThrownBy(() -> new OptimalSearch(OPTIONS).explore(interpreter, timeIsUp))
                .isInstanceOf(Budget.Spent.class);
        assertThat(interpreter.executions()).isOne();
    }

    static Stream<Program> plantedBugs() {
        return Stream.of(Families.planted(0), Families.planted(3), Families.planted(6), Families.plantedBehindAGate(3));
    }

    @ParameterizedTest
    @MethodSource("plantedBugs")
    void findsAPlantedBugAboutAsSoonAsSampling(Program program) {

        double optimal = PlantedBug.medianExecutions(
                program, seed -> new OptimalSearch(OptimalSearch.Options.withSeed(seed)), 20);

        assertThat(optimal).isLessThanOrEqualTo(2 * PlantedBug.medianExecutions(program, RandomSearch::new, 20));
    }
}
