package dev.interloop.engine.search.paper;

import static org.assertj.core.api.Assertions.assertThat;

import dev.interloop.engine.model.Families;
import dev.interloop.engine.model.Interpreter;
import dev.interloop.engine.model.Program;
import dev.interloop.engine.search.Budget;
import dev.interloop.engine.search.PlantedBug;
import dev.interloop.engine.search.Search;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class PaperSearchTest {
    private static long executions(Search search, Program program) {
        Interpreter interpreter = new Interpreter(program);
        assertThat(search.explore(interpreter, () -> {})).isEmpty();
        assertThat(interpreter.behaviours().outcomes())
                .hasSize(program.answers().get("outcomes"));
        return interpreter.executions();
    }

    static Stream<Supplier<Search>> searches() {
        return Stream.of(EmDporSearch::new, DporSearch::new);
    }

    @ParameterizedTest
    @MethodSource("searches")
    void reachesEveryOutcomeOfTheCatalogue(Supplier<Search> search) {
        List<String> skipped = new ArrayList<>();
        for (Program program : Program.catalogue()) {
            Interpreter interpreter = new Interpreter(program);
            try {
                assertThat(search.get().explore(new Budget(interpreter, 20_000), () -> {}))
                        .isEmpty();
            } catch (Budget.Spent e) {
                skipped.add(program.name());
                continue;
            }
            assertThat(interpreter.behaviours().outcomes())
                    .as(program.name())
                    .hasSize(program.answers().get("outcomes"));
            assertThat(interpreter.behaviours().stuck().isEmpty())
                    .as(program.name())
                    .isEqualTo(program.answers().get("stuck") == 0);
        }
        System.out.println("Skipped " + skipped.size() + " programs that need over 20,000 executions: " + skipped);
        assertThat(skipped).hasSizeLessThan(40);
    }

    @ParameterizedTest
    @MethodSource("searches")
    void followsChainsOfPostsDeeperThanTheStack(Supplier<Search> search) {
        Interpreter interpreter = new Interpreter(Families.hops(5_000));

        assertThat(search.get().explore(interpreter, () -> {})).isEmpty();
        assertThat(interpreter.behaviours().classes()).hasSize(120);
    }

    @ParameterizedTest
    @MethodSource("searches")
    void privateStepsAndWaitsForAnEndCostNoExecutions(Supplier<Search> search) {
        Program program = Program.parse("""
                joined outcomes=2
                main: w c 1; fork a; fork b; outlive a,f; outlive b,f; shutdown q; drain q,f; r x
                a: r c; w p 1; r p; submit d; w p 2
                b: r c; w u 1; r u; submit e; w u 2
                d@q: r c; w v 1; w x 1
                e@q: r c; w y 1; w x 2
                """);

        assertThat(executions(search.get(), program)).isEqualTo(2);
    }

    @Test
    void emDporFindsARareOrderAmongSevenPosters() {
        Program program = Program.parse("""
                rare-order
                main: w stage 0; w config 0; fork t0; fork t1; fork t2; fork t3; fork t4; fork t5; fork t6; fork u; %s
                e0@q: r stage; if stage 3 { if config 0 { if config 1 { fork bug } } }
                e1@q: w a 1
                e2@q: if stage 1 { w stage 2 }
                e3@q: w b 1
                e4@q: if stage 2 { w stage 3 }
                e5@q: w c 1
                e6@q: if stage 0 { w stage 1 }
                u: w config 1
                bug:
                %s""".formatted(
                eachPoster("outlive t#,f; ") + "outlive u,f; shutdown q; drain q,f", eachPoster("t#: submit e#\n")));

        assertThat(PlantedBug.executions(program, new EmDporSearch())).isLessThan(1_000);
    }

    private static String eachPoster(String text) {
        return IntStream.range(0, 7).mapToObj(i -> text.replace("#", "" + i)).collect(Collectors.joining());
    }

    @ParameterizedTest
    @CsvSource({"paper-independent-handlers, 1, 3", "independent-7, 1, 5040", "pairs-3, 8, 720", "readers-6, 326, 720"})
    void emDporReordersOnlyThePostsThatMatter(String name, int emDpor, int dpor) {
        assertThat(executions(new EmDporSearch(), Program.named(name))).isEqualTo(emDpor);
        assertThat(executions(new DporSearch(), Program.named(name))).isEqualTo(dpor);
    }
}
