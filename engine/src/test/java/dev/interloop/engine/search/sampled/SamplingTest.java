package dev.interloop.engine.search.sampled;

import static org.assertj.core.api.Assertions.assertThat;

import dev.interloop.agent.trace.Schedule;
import dev.interloop.engine.search.OracleCheck.Subject;
import dev.interloop.engine.search.Search;
import dev.interloop.subjects.Topic;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class SamplingTest {
    @Test
    void chanceFindsNothingThatACompleteSearchHasMissed() throws InterruptedException {
        int scripts = Integer.getInteger("programs", 2 * Topic.values().length);

        SamplingCheck check = new SamplingCheck(Subject.OPTIMAL::withSeed).on(List.of(Topic.values()), 1_000, scripts);

        assertThat(check.failures).isEmpty();
        assertThat(check.agreements()).isGreaterThan(scripts * 2 / 3);
    }

    @Test
    void aSearchThatEndsTooSoonIsCaught() throws InterruptedException {
        Search hasty = (runner, checkpoint) -> {
            runner.run(new Schedule());
            return Optional.empty();
        };

        SamplingCheck check = new SamplingCheck(seed -> hasty).on(List.of(Topic.ATOMICS), 0, 5);

        assertThat(check.failures).isNotEmpty().allMatch(failure -> failure.contains("the search missed"));
    }
}
