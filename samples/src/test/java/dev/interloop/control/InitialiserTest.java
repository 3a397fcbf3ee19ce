package dev.interloop.control;

import static dev.interloop.harness.Concurrently.run;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Explored;
import dev.interloop.harness.Says;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

class InitialiserTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    @Test
    void anOrdinaryTestCanUseAThreadThatAnInitialiserStartedUnderControl() throws Exception {
        Explored.run(Borrower.class, "usesTheService").is("complete");
        dev.interloop.agent.Agent.yieldToOrdinaryCode();
        assertEquals(2, SharedService.SERVICE.ask(1));
    }

    static final class Service {
        private final BlockingQueue<Runnable> requests = new LinkedBlockingQueue<>();
        int served;

        Service() {
            Thread thread = new Thread(
                    () -> {
                        try {
                            while (true) requests.take().run();
                        } catch (InterruptedException e) {
                            throw new IllegalStateException(e);
                        }
                    },
                    "service");
            thread.setDaemon(true);
            thread.start();
        }

        int ask(int number) throws Exception {
            FutureTask<Integer> answer = new FutureTask<>(() -> number + ++served);
            requests.add(answer);
            return answer.get();
        }
    }

    static final class SharedService {
        static final Service SERVICE = new Service();
    }

    static class Borrower {
        @EventDrivenExplore
        void usesTheService() throws Exception {
            assertEquals(2, SharedService.SERVICE.ask(1));
        }
    }

    static class Fixture {
        static final class OwnService {
            static final Service SERVICE = new Service();
        }

        static final class RacedService {
            static final Service SERVICE = new Service();
        }

        static final class Slow {
            static int value;

            static {
                for (int i = 0; i < 10; i++) value++;
            }
        }

        static final class Registry {
            static final Map<String, String> NAMES = new HashMap<>();
        }

        static final class Plugin {
            static {
                Registry.NAMES.put("plugin", "loaded");
            }

            static void load() {}
        }

        static final class LateRegistry {
            static final List<String> NAMES = new ArrayList<>();
        }

        static final class LatePlugin {
            static {
                LateRegistry.NAMES.add("plugin");
            }

            static void load() {}
        }

        static final class Loggers {
            static final Map<String, String> BY_NAME = new HashMap<>();
        }

        static final class Logged {
            static {
                Loggers.BY_NAME.put("class", "logger");
            }

            static void load() {}
        }

        static final class Once {
            static final List<String> NAMES = new ArrayList<>();
        }

        static final class OncePlugin {
            static {
                Once.NAMES.add("plugin");
            }

            static void load() {}
        }

        static final class Eager {
            static final int VALUE;

            static {
                FutureTask<Integer> task = new FutureTask<>(Executors.callable(Thread::yield, 42));
                new Thread(task).start();
                try {
                    VALUE = task.get();
                } catch (InterruptedException | ExecutionException e) {
                    throw new IllegalStateException(e);
                }
            }
        }

        int count;

        @EventDrivenExplore
        void passes_anInitialiserWaitsForAThreadOfItsOwn() {
            assertEquals(42, Eager.VALUE);
        }

        @EventDrivenExplore
        void safe1_anInitialiserIsAtomic() throws Exception {
            run(() -> assertEquals(10, Slow.value), () -> assertEquals(10, Slow.value));
        }

        @EventDrivenExplore
        void safe2_whatAnInitialiserRegistersStays() throws Exception {
            Plugin.load();
            assertEquals(Map.of("plugin", "loaded"), Registry.NAMES);
            run(() -> count = 1, () -> count = 2);
        }

        @Says("LatePlugin")
        @EventDrivenExplore
        void incomplete_anInitialiserRegistersIntoACollectionThatTheTestHasChanged() throws Exception {
            LateRegistry.NAMES.add("test");
            LatePlugin.load();
            assertTrue(LateRegistry.NAMES.contains("plugin"));
            run(() -> count = 1, () -> count = 2);
        }

        @EventDrivenExplore
        void bug_stateThatCannotBeRestoredDoesNotHideARace() throws Exception {
            Loggers.BY_NAME.put("instance", "logger");
            Logged.load();
            run(() -> count++, () -> count++);
            assertEquals(2, count);
        }

        @Says("OncePlugin")
        @EventDrivenExplore
        void error_stateThatCannotBeRestoredIsNotTakenForABug() throws Exception {
            assertTrue(Once.NAMES.isEmpty());
            Once.NAMES.add("test");
            OncePlugin.load();
            run(() -> count = 1, () -> count = 2);
        }

        @EventDrivenExplore
        void safe_aThreadThatAnInitialiserStartsRunsInEveryExecution() throws Exception {
            run(() -> assertEquals(2, OwnService.SERVICE.ask(1)), () -> count = 1, () -> count = 2);
        }

        @EventDrivenExplore
        void bug_aRaceWithAThreadThatAnInitialiserStarts() throws Exception {
            run(() -> RacedService.SERVICE.ask(1), () -> assertEquals(0, RacedService.SERVICE.served));
        }
    }
}
