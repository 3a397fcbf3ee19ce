package dev.interloop.scenarios;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class ScenariosTest {
    @TestFactory
    Stream<DynamicTest> core() {
        return Cases.of(Core.class);
    }

    @TestFactory
    Stream<DynamicTest> jdk() {
        return Cases.of(Jdk.class);
    }

    @TestFactory
    Stream<DynamicTest> coreWithThePublishedAlgorithm() {
        return Cases.of(Core.class, Map.of("interloop.strategy", "em_dpor"))
                .filter(test -> !test.getDisplayName().startsWith("safe90"));
    }

    static class Core {
        @EventDrivenExplore
        void bug_lostUpdate() throws Exception {
            LostUpdate.run();
        }

        @EventDrivenExplore
        void bug_postOrderBug() throws Exception {
            PostOrderBug.run();
        }

        @EventDrivenExplore
        void bug_rareOrder() throws Exception {
            RareOrder.run();
        }

        @EventDrivenExplore
        void bug_staticLazyInit() throws Exception {
            StaticLazyInit.run();
        }

        @EventDrivenExplore
        void bug_racyArrayList() throws Exception {
            RacyArrayList.run();
        }

        @EventDrivenExplore
        void deadlock_lockOrderDeadlock() throws Exception {
            LockOrderDeadlock.run();
        }

        @EventDrivenExplore
        void deadlock_lostWakeup() throws Exception {
            LostWakeup.run();
        }

        @EventDrivenExplore
        void safe90_safeCounter() throws Exception {
            SafeCounter.run();
        }

        @EventDrivenExplore
        void safe1_independentPosts() throws Exception {
            IndependentPosts.run();
        }

        @EventDrivenExplore
        void safe1_pingPong() throws Exception {
            PingPong.run();
        }

        @EventDrivenExplore
        void safe2_longTrace() throws Exception {
            LongTrace.run();
        }
    }

    static class Jdk {
        @EventDrivenExplore
        void bug_racyHashMap() throws Exception {
            RacyHashMap.run();
        }

        @EventDrivenExplore
        void bug_checkThenAct() throws Exception {
            CheckThenAct.run();
        }

        @EventDrivenExplore
        void bug_staleCallback() throws Exception {
            StaleCallback.run();
        }

        @EventDrivenExplore
        void bug_debounce() throws Exception {
            Debounce.run();
        }

        @EventDrivenExplore
        void safe_debounceSafe() throws Exception {
            DebounceSafe.run();
        }
    }
}
