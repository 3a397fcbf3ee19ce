package dev.interloop.executors;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Explored;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;

/**
 * Holds a model to the JDK's own code, run under the same scheduler, on seeded programs that have many outcomes. The
 * model must reach each outcome that the real code reaches, and may fail a test with none that the real code cannot.
 */
final class Outcomes {
    private static final long FIRST_SEED = Long.getLong("executors.firstSeed", 0);
    private static final int SAMPLES = Integer.getInteger("executors.samples", 300);
    private static final int BUDGET = 20_000;

    /** Printing takes no step and is never undone, so it adds no conflicts and outlives the execution. */
    private static final ByteArrayOutputStream PRINTED = new ByteArrayOutputStream();

    private static final PrintStream LOG = new PrintStream(PRINTED, true, StandardCharsets.UTF_8);

    private static Program program = real -> "";
    private static boolean real;
    private static String forbidden = "";

    /** Its {@code toString} shows it in a failure. */
    interface Program {
        /** With {@code real}, it first does something harmless that the model does not cover. */
        String run(boolean real) throws Exception;
    }

    private Outcomes() {}

    static class Fixture {
        @EventDrivenExplore(maxSeconds = 600)
        void run() throws Exception {
            String outcome = program.run(real);
            LOG.println(outcome);
            assertNotEquals(forbidden, outcome);
        }
    }

    /** The system properties {@code executors.*} make a longer run. */
    static Stream<DynamicTest> agree(int programs, LongFunction<Program> generator) {
        return LongStream.range(FIRST_SEED, FIRST_SEED + Integer.getInteger("executors.programs", programs))
                .mapToObj(seed -> DynamicTest.dynamicTest("seed " + seed, () -> compare(generator.apply(seed))));
    }

    private static void compare(Program given) {
        program = given;
        Set<String> modelled = new TreeSet<>();
        Set<String> sampled = new TreeSet<>();
        assumeTrue(gather(false, "OPTIMAL", BUDGET / 10, modelled), "the program is too large to compare");
        gather(true, "RANDOM", SAMPLES, sampled);
        assertThat(sampled).isNotEmpty();
        assertThat(sampled.stream().filter(outcome -> !modelled.contains(outcome)))
                .as("what the model misses of %s", program)
                .isEmpty();
        modelled.removeAll(sampled);
        for (String rare : modelled) {
            // A quick model may allow more, but must then leave the failure to an exact one.
            if (!reaches(false, "OPTIMAL", rare)) continue;
            assertThat(reaches(true, "RANDOM", rare) || reaches(true, "OPTIMAL", rare))
                    .as("the real code of %s can end in %s", program, rare)
                    .isTrue();
        }
    }

    /** Returns whether those are all the outcomes. */
    private static boolean gather(boolean realCode, String strategy, int executions, Set<String> outcomes) {
        Explored explored = explore(realCode, strategy, executions, "");
        assertThat(explored.verdict())
                .as("%s%n%s%s", program, explored.output(), explored.message())
                .isIn("complete", "incomplete");
        PRINTED.toString(StandardCharsets.UTF_8).lines().forEach(outcomes::add);
        return explored.verdict().equals("complete");
    }

    private static boolean reaches(boolean realCode, String strategy, String outcome) {
        return explore(realCode, strategy, BUDGET, outcome).verdict().equals("failed");
    }

    private static Explored explore(boolean realCode, String strategy, int executions, String failsWith) {
        real = realCode;
        forbidden = failsWith;
        PRINTED.reset();
        return Explored.run(
                Fixture.class,
                "run",
                Map.of("interloop.strategy", strategy, "interloop.maxExecutions", String.valueOf(executions)));
    }
}
