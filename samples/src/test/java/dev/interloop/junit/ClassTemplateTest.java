package dev.interloop.junit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Launched;
import dev.interloop.harness.Race;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code @ParameterizedClass}, which JUnit has from 5.13 on. */
class ClassTemplateTest {
    @ParameterizedClass
    @ValueSource(ints = {1, 2})
    static class ClassTemplate {
        @Parameter
        int least;

        @EventDrivenExplore
        void atLeast() throws Exception {
            assertThat(Race.count()).isGreaterThanOrEqualTo(least);
        }
    }

    @ParameterizedClass
    @ValueSource(ints = {1, 2})
    record RecordTemplate(int least) {
        @EventDrivenExplore
        void atLeast() throws Exception {
            assertThat(Race.count()).isGreaterThanOrEqualTo(least);
        }
    }

    @ParameterizedTest
    @ValueSource(classes = {ClassTemplate.class, RecordTemplate.class})
    void aParameterizedClassIsExploredForEachArgument(Class<?> fixture) {
        String name = fixture.getSimpleName();
        assertThat(Launched.of(fixture).summaries())
                .containsExactly(name + "[1]#atLeast: complete", name + "[2]#atLeast: failed");
    }
}
