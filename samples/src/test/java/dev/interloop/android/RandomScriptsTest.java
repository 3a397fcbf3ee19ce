package dev.interloop.android;

import static org.assertj.core.api.Assertions.assertThat;

import dev.interloop.Strategy;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * The optimal search, running real Handler code through the agent, reaches exactly the outcomes that brute force finds.
 * The system properties below make a longer run.
 */
class RandomScriptsTest {
    private static final int SCRIPTS = Integer.getInteger("android.scripts", 25);
    private static final long FIRST_SEED = Long.getLong("android.firstSeed", 0);
    /** Scripts with more states are passed over, to keep the test quick. */
    private static final int MAX_STATES = Integer.getInteger("android.maxStates", 1_500);

    @Test
    void optimalReachesExactlyTheOraclesOutcomes() {
        assertThat(compare(Strategy.OPTIMAL, SCRIPTS, MAX_STATES)).containsExactlyInAnyOrder(Script.Verb.values());
    }

    /** They repeat executions, so they get fewer and smaller scripts. */
    @ParameterizedTest
    @EnumSource(names = {"EM_DPOR", "DPOR"})
    void soDoTheOtherSystematicSearches(Strategy strategy) {
        compare(strategy, SCRIPTS / 6, MAX_STATES / 10);
    }

    /** Returns the verbs that the scripts have used. */
    private static Set<Script.Verb> compare(Strategy strategy, int scripts, int maxStates) {
        Set<Script.Verb> verbs = EnumSet.noneOf(Script.Verb.class);
        long executions = 0;
        long outcomes = 0;
        long seed = FIRST_SEED;
        for (int done = 0; done < scripts; seed++) {
            Script script = Script.random(seed);
            Set<String> expected = ScriptOracle.outcomesOf(script, maxStates).orElse(Set.of());
            if (expected.size() < 2) continue;
            ScriptInterpreter.Result found = ScriptInterpreter.explore(script, strategy);
            assertThat(found.explored().verdict())
                    .as(
                            "seed %d: %s%n%s",
                            seed,
                            script,
                            found.explored().output() + found.explored().message())
                    .isEqualTo("complete");
            assertThat(found.outcomes()).as("seed %d: %s", seed, script).hasSameElementsAs(expected);
            Stream.concat(script.threads().stream(), script.bodies().stream())
                    .flatMap(List::stream)
                    .forEach(action -> verbs.add(action.verb()));

            executions += found.explored().executions();
            outcomes += expected.size();
            done++;
        }
        System.out.printf(
                "%s: %d scripts of %d seeds, %d outcomes in %d executions%n",
                strategy, scripts, seed - FIRST_SEED, outcomes, executions);
        return verbs;
    }
}
