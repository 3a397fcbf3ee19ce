package dev.interloop.reports;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Concurrently;
import dev.interloop.harness.Explored;
import dev.interloop.harness.Launched;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.junit.platform.engine.DiscoverySelector;
import org.junit.platform.engine.discovery.DiscoverySelectors;

class ReplayTest {
    /** Written by version 0.1.0 for {@link Fixture#lostUpdate}. Every later version must replay it. */
    private static final String STORED = "1.AWimWv4-mUUIKaoAwIQ9AgIB2PIDARmPAA3Y8g35LiU";

    /** Stands for an edit to the fixture's code. */
    private static final String EDIT = "reports.edit";

    @AfterEach
    void undoEdit() {
        System.clearProperty(EDIT);
    }

    private static Explored replay(String method, String token) {
        return Explored.run(Fixture.class, method, Map.of("interloop.replay", token));
    }

    @Test
    void aStoredTokenOfVersion1RunsItsExecutionAndNoOther() {
        Explored explored = replay("lostUpdate", STORED).is("failed").says("read `Counter.count`, then");
        assertThat(explored.executions()).isOne();
        assertThat(explored.output()).containsOnlyOnce("counting").doesNotContain("has changed");
    }

    @Test
    void theWholeOptionMayBePastedIntoTheAttribute() {
        assertThat(Explored.run(Fixture.class, "pinned").is("failed").executions())
                .isOne();
    }

    @Test
    void aTokenForAnotherTestLeavesThisOneAlone() {
        long usual = Explored.run(Fixture.class, "safe").executions();
        assertThat(replay("safe", STORED)
                        .is("complete")
                        .says("for another test")
                        .executions())
                .isEqualTo(usual);
    }

    @Test
    void aTokenIsForOneInvocationOfAParameterizedTest() {
        List<DiscoverySelector> test = List.of(DiscoverySelectors.selectClass(Parameterized.class));
        String token = new Report(String.valueOf(Launched.of(test).thrownBy("2").getMessage())).token();
        Launched replayed = Launched.of(test, "interloop.replay=" + token);
        assertThat(replayed.thrownBy("2")).hasMessageContaining("failed, 1 execution,");
        assertThat(replayed.thrownBy("1"))
                .hasMessageNotContaining("1 execution,")
                .hasMessageNotContaining(token);
    }

    @Test
    void aDamagedTokenIsAnError() {
        replay("lostUpdate", STORED.substring(0, STORED.length() - 4))
                .is("error")
                .says("is damaged", "Copy all of it");
        replay("lostUpdate", "9" + STORED.substring(1)).is("error").says("format version 9");
    }

    @Test
    void aFixIsReportedAsChangedCodeAndNotAsAPass() {
        String token = Report.of(Fixture.class, "editable").token();
        System.setProperty(EDIT, "lock");
        replay("editable", token).is("error").says("the code has changed", "Remove the token");
    }

    @Test
    void stepsThatAreAddedForDebuggingDoNotSpoilTheToken() {
        String token = Report.of(Fixture.class, "editable").token();
        System.setProperty(EDIT, "look");
        replay("editable", token).is("failed").says("the code has changed", "failure is of the same kind");
    }

    @Test
    void aTokenCarriesTheSettingsAndRefinementsOfItsExecution() {
        Map<String, String> settings = Map.of("interloop.seed", "-7", "interloop.timeoutsRace", "true");
        Report report = Report.of(Fixture.class, "needsEverything", settings);
        Explored replayed = replay("needsEverything", report.token()).is("failed");
        assertThat(replayed.executions()).isOne();
        String drawn = report.text()
                .lines()
                .filter(line -> line.contains("drew "))
                .findFirst()
                .orElseThrow();
        assertThat(replayed.output() + replayed.message()).contains(drawn).doesNotContain("has changed");
    }

    @Test
    void aDataRaceReplaysWithoutTheAttribute() {
        String token = Report.of(Fixture.class, "racy", Map.of("interloop.failOnDataRace", "true"))
                .token();
        assertThat(replay("racy", token).is("failed").says("A data race").executions())
                .isOne();
    }

    @Test
    void aDebuggerMayStopForLongAndCallToString() throws Exception {
        try (Debugger debugger = new Debugger()) {
            FutureTask<String> replay =
                    new FutureTask<>(() -> FreshReplay.of(Fixture.class, "lostUpdate", STORED, debugger.option()));
            new Thread(replay).start();
            assertThat(debugger.describeThisAtEachCall(Counter.class, "increment"))
                    .containsExactly("0", "0");
            assertThat(replay.get()).contains("failed, 1 execution,").doesNotContain("has changed");
        }
    }

    static final class Counter {
        int count;

        void increment() {
            count++;
        }

        @Override
        public String toString() {
            return String.valueOf(count);
        }
    }

    static class Fixture {
        final Counter counter = new Counter();

        @EventDrivenExplore
        void lostUpdate() throws Exception {
            System.out.println("counting");
            Concurrently.run(counter::increment, counter::increment);
            assertEquals(2, counter.count);
        }

        @EventDrivenExplore(replay = "-Dinterloop.replay=1.AbinAOg-mUUIKaoAwIQ9AgIB2PIDARmPAA3Y8hgE_Ik")
        void pinned() throws Exception {
            lostUpdate();
        }

        @EventDrivenExplore
        void safe() throws Exception {
            Concurrently.run(this::lockedIncrement, this::lockedIncrement);
        }

        @EventDrivenExplore
        void racy() throws Exception {
            Concurrently.run(counter::increment, counter::increment);
        }

        synchronized void lockedIncrement() {
            counter.increment();
        }

        @EventDrivenExplore
        void editable() throws Exception {
            String edit = System.getProperty(EDIT, "");
            Concurrently.Work work = () -> {
                if (edit.equals("look")) System.out.println(counter.count);
                if (edit.equals("lock")) lockedIncrement();
                else counter.increment();
            };
            Concurrently.run(work, work);
            assertEquals(2, counter.count);
        }

        @EventDrivenExplore
        void needsEverything() throws Exception {
            Thread waiter = Concurrently.start(() -> new CountDownLatch(1).await());
            // Looking at a live thread's state calls for a refinement.
            while (waiter.getState() != Thread.State.WAITING) Thread.onSpinWait();
            CountDownLatch done = new CountDownLatch(1);
            Concurrently.start(done::countDown);
            assertTrue(done.await(1, TimeUnit.SECONDS), "drew " + new Random().nextInt());
        }
    }

    static class Parameterized {
        @EventDrivenExplore
        @ParameterizedTest(name = "{0}")
        @ValueSource(ints = {1, 2})
        void lostUpdate(int invocation) throws Exception {
            new Fixture().lostUpdate();
        }
    }
}
