package dev.interloop.engine.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.interloop.engine.model.Behaviours;
import dev.interloop.engine.model.Generator.Feature;
import dev.interloop.engine.model.Oracle;
import dev.interloop.engine.model.Program;
import dev.interloop.engine.model.Shrinker;
import dev.interloop.engine.search.OracleCheck.Subject;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class OracleTest {
    private static void assertAgrees(Subject subject, Set<Feature> features, int programs) {
        OracleCheck check = new OracleCheck(subject).onRandomPrograms(features, 1_000_000, programs);

        assertThat(check.failures()).isEmpty();
        assertThat(check.skipped()).isLessThan(programs / 10);
    }

    @ParameterizedTest
    @CsvSource({"OPTIMAL, 2000", "EM_DPOR, 400", "DPOR, 200"})
    void agreesWithTheOracleInTheLanguageOfTheCatalogue(Subject subject, int programs) {
        assertAgrees(subject, Feature.CATALOGUE, programs);
    }

    @ParameterizedTest
    @CsvSource({"OPTIMAL, 2000", "EM_DPOR, 400", "DPOR, 200"})
    void agreesWithTheOracleOnAllThatTracesHold(Subject subject, int programs) {
        assertAgrees(subject, Feature.ALL, programs);
    }

    static Stream<Program> traps() {
        return Program.resource("/traps.txt").stream();
    }

    @ParameterizedTest
    @MethodSource("traps")
    void everySearchGetsPastAKnownTrap(Program program) {
        for (Subject subject : Subject.values()) {
            OracleCheck check = new OracleCheck(subject);
            for (int seed = 0; seed < 12; seed++) check.on(program, seed);

            assertThat(check.failures()).isEmpty();
            assertThat(check.skipped()).isZero();
        }
    }

    @Test
    void theOracleGivesTheCataloguesAnswers() {
        int checked = 0;
        for (Program program : Program.catalogue()) {
            Optional<Behaviours> behaviours = Oracle.enumerate(program, 5_000);
            if (behaviours.isEmpty()) continue;
            assertThat(behaviours.get().counts()).as(program.name()).isEqualTo(program.answers());
            checked++;
        }
        assertThat(checked).isGreaterThan(250);
    }

    @Test
    void aFailureIsShrunkToWhatCausesIt() {
        Program program = Program.parse("""
                noisy
                t0: w y 1; lock m; if x 0 { acquire s }; unlock m; post e
                t1: r y; w x 1
                e@q: r y
                """);

        Program small = Shrinker.shrink(
                program,
                each -> !Oracle.enumerate(each, 1_000).orElseThrow().stuck().isEmpty());

        assertThat(small).hasToString("noisy\nt0: acquire s\n");
    }
}
