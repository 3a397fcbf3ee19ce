package dev.interloop.junit;

import static dev.interloop.harness.Journal.note;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectClass;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectIteration;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectMethod;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectUniqueId;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Concurrently;
import dev.interloop.harness.Launched;
import dev.interloop.harness.Race;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.RepetitionInfo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.junit.platform.testkit.engine.EngineTestKit;

/** The ways in which an explored test is declared, found and started. */
class DiscoveryTest {
    static class Templates {
        @ParameterizedTest(name = "expects {0}")
        @ValueSource(ints = {2, 1})
        @EventDrivenExplore
        void atLeast(long least, TestInfo info) throws Exception {
            assertEquals("expects " + least, info.getDisplayName());
            assertThat(Race.count()).isGreaterThanOrEqualTo((int) least);
        }

        static Stream<List<String>> lists() {
            return Stream.of(new ArrayList<>());
        }

        @ParameterizedTest
        @MethodSource("lists")
        @EventDrivenExplore
        void mutable(List<String> list) throws Exception {
            list.add("once");
            Race.benign();
            assertEquals(1, list.size());
        }

        @RepeatedTest(2)
        @EventDrivenExplore
        void repeated(RepetitionInfo repetition) {
            note(repetition.getCurrentRepetition());
        }
    }

    @Test
    void eachInvocationIsExploredAndNothingElseRuns() {
        Launched run = Launched.of(Templates.class);
        assertThat(run.summaries())
                .containsExactlyInAnyOrder(
                        "Templates#atLeast[1]: failed",
                        "Templates#atLeast[2]: complete",
                        "Templates#mutable[1]: complete",
                        "Templates#repeated[1]: complete",
                        "Templates#repeated[2]: complete");
        assertThat(run.results()).hasSize(5);
        assertThat(run.skipped()).isEmpty();
        assertThat(run.journal()).containsExactly("1", "2");
    }

    @Test
    void withoutTheLaunchersFiltersTheDuplicateIsSkipped() {
        EngineTestKit.engine("junit-jupiter")
                .selectors(selectMethod(Templates.class, "repeated", RepetitionInfo.class))
                .execute()
                .testEvents()
                .assertStatistics(tests -> tests.succeeded(2).skipped(1).failed(0));
    }

    @Retention(RetentionPolicy.RUNTIME)
    @EventDrivenExplore(maxExecutions = 1)
    @interface Smoke {}

    interface Contract {
        @EventDrivenExplore
        default void fromAnInterface() throws Exception {
            Race.benign();
        }
    }

    abstract static class Base {
        @EventDrivenExplore
        void fromASuperclass() throws Exception {
            Race.lostUpdate();
        }
    }

    static class Derived extends Base implements Contract {
        @Smoke
        void composed() throws Exception {
            Race.benign();
        }

        @Test
        @EventDrivenExplore
        void alsoATest() {}
    }

    @Test
    void composedAndInheritedAnnotationsCount() {
        assertThat(Launched.of(Derived.class).summaries())
                .containsExactlyInAnyOrder(
                        "Derived#fromAnInterface: complete",
                        "Derived#fromASuperclass: failed",
                        "Derived#composed: incomplete",
                        "Derived#alsoATest: complete");
    }

    @Test
    void oneMethodOrOneInvocationRunsAlone() {
        assertThat(Launched.of(List.of(selectMethod(Derived.class, "fromAnInterface")))
                        .summaries())
                .containsExactly("Derived#fromAnInterface: complete");
        assertThat(Launched.of(List.of(
                                selectIteration(selectMethod(Templates.class, "repeated", RepetitionInfo.class), 1)))
                        .summaries())
                .containsExactly("Templates#repeated[2]: complete");
        String id = "[engine:junit-jupiter]/[class:" + Derived.class.getName() + "]/[method:composed()]";
        assertThat(Launched.of(List.of(selectUniqueId(id))).summaries())
                .containsExactly("Derived#composed: incomplete");
    }

    static class Factory {
        @TestFactory
        @EventDrivenExplore
        Stream<DynamicTest> tests() {
            return Stream.of(DynamicTest.dynamicTest("dynamic", () -> note("ran")));
        }
    }

    @Test
    void aFactoryIsRefusedByName() {
        Launched run = Launched.of(Factory.class);
        assertThat(run.thrownBy("tests()"))
                .hasMessageContainingAll("Factory#tests: error", "@TestFactory", "@ParameterizedTest");
        assertThat(run.journal()).isEmpty();
    }

    static class Ordinary {
        static final AtomicInteger SHARED = new AtomicInteger();

        @RepeatedTest(20)
        void counts() throws InterruptedException {
            SHARED.incrementAndGet();
            Thread.sleep(2);
        }
    }

    static class Explores {
        @RepeatedTest(4)
        @EventDrivenExplore
        void rollsTheCounterBack() throws Exception {
            int before = Ordinary.SHARED.get();
            Concurrently.run(Ordinary.SHARED::incrementAndGet, Ordinary.SHARED::incrementAndGet);
            assertEquals(before + 2, Ordinary.SHARED.get());
        }
    }

    static class AlsoExplores extends Explores {}

    @Test
    void underParallelExecutionNothingRunsBesideAnExploration() {
        Launched run = Launched.of(
                        List.of(
                                selectClass(Explores.class),
                                selectClass(Ordinary.class),
                                selectClass(AlsoExplores.class)),
                        "junit.jupiter.execution.parallel.enabled=true",
                        "junit.jupiter.execution.parallel.mode.default=concurrent",
                        "junit.jupiter.execution.parallel.config.strategy=fixed",
                        "junit.jupiter.execution.parallel.config.fixed.parallelism=4")
                .allPass();
        assertThat(run.summaries()).hasSize(8).allMatch(summary -> summary.endsWith(": complete"));
        assertThat(Ordinary.SHARED).hasValue(20);
    }
}
