package dev.interloop.reports;

import static org.assertj.core.api.Assertions.assertThat;

import dev.interloop.EventDrivenExplore;
import dev.interloop.scenarios.LockOrderDeadlock;
import dev.interloop.scenarios.PostOrderBug;
import dev.interloop.scenarios.RacyHashMap;
import dev.interloop.scenarios.RareOrder;
import dev.interloop.scenarios.StaleCallback;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Run with {@code -Dgolden=update} in this module's directory to write the files anew, and then read the changes. */
class GoldenReportsTest {
    private static final Path SOURCES = Path.of("src/test/resources/dev/interloop/reports");

    static Stream<String> scenarios() {
        return Stream.of("postOrderBug", "rareOrder", "staleCallback", "lockOrderDeadlock", "racyHashMap");
    }

    @ParameterizedTest
    @MethodSource("scenarios")
    void theReportIsTheGoldenOneAndItsTokenReplaysInAFreshJvm(String scenario) throws Exception {
        Report report = Report.of(Scenarios.class, scenario);
        if ("update".equals(System.getProperty("golden"))) {
            Files.writeString(SOURCES.resolve(scenario + ".txt"), report.stable() + "\n");
        } else {
            assertThat(report.stable() + "\n").isEqualToNormalizingNewlines(golden(scenario));
        }

        List<String> lines = report.text().lines().toList();
        String verdict = lines.get(0).substring(0, lines.get(0).indexOf(','));
        assertThat(FreshReplay.of(Scenarios.class, scenario, report.token()))
                .contains(verdict + ", 1 execution,", lines.get(1), report.token())
                .doesNotContain("has changed");
    }

    /** A random search finds the bug among needless switches, which shrinking must remove. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5})
    void anyFailingScheduleShrinksToTheSameReport(int seed) throws IOException {
        Map<String, String> random = Map.of(
                "interloop.strategy", "random", "interloop.seed", String.valueOf(seed), "interloop.maxSeconds", "300");
        for (String scenario : List.of("postOrderBug", "rareOrder")) {
            Report report = Report.of(Scenarios.class, scenario, random);
            assertThat(report.stable() + "\n").isEqualToNormalizingNewlines(golden(scenario));
        }
    }

    private static String golden(String scenario) throws IOException {
        return Stored.text(scenario + ".txt");
    }

    static class Scenarios {
        @EventDrivenExplore
        void postOrderBug() throws Exception {
            PostOrderBug.run();
        }

        @EventDrivenExplore
        void rareOrder() throws Exception {
            RareOrder.run();
        }

        @EventDrivenExplore
        void staleCallback() throws Exception {
            StaleCallback.run();
        }

        @EventDrivenExplore
        void lockOrderDeadlock() throws Exception {
            LockOrderDeadlock.run();
        }

        @EventDrivenExplore
        void racyHashMap() throws Exception {
            RacyHashMap.run();
        }
    }
}
