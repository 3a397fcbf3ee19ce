package dev.interloop.samples.libraries;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Polling for a flag says nothing about what is written after it. */
class AwaitilityTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    static class Fixture {
        private final ExecutorService worker = Executors.newSingleThreadExecutor();
        private volatile boolean ready;
        private volatile String result;

        @EventDrivenExplore
        void bug_theFlagIsSetBeforeTheResult() {
            worker.execute(() -> {
                ready = true;
                result = "done";
            });
            await().until(() -> ready);
            assertEquals("done", result);
        }

        @EventDrivenExplore(maxExecutions = 1_000)
        void passes_theFlagIsSetAfterTheResult() {
            worker.execute(() -> {
                result = "done";
                ready = true;
            });
            await().until(() -> ready);
            assertEquals("done", result);
        }
    }
}
