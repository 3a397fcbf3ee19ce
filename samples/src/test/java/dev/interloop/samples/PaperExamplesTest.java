package dev.interloop.samples;

import static dev.interloop.harness.Concurrently.run;
import static dev.interloop.harness.Concurrently.start;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Concurrently;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Worked examples of Maiya, Gupta, Kanade and Majumdar's paper. Each planted bug needs the order that it is about. */
class PaperExamplesTest {
    @TestFactory
    Stream<DynamicTest> optimal() {
        return Cases.of(Fixture.class);
    }

    @TestFactory
    Stream<DynamicTest> asPublished() {
        return Cases.of(Fixture.class, Map.of("interloop.strategy", "EM_DPOR"));
    }

    @TestFactory
    Stream<DynamicTest> baseline() {
        return Cases.of(Fixture.class, Map.of("interloop.strategy", "DPOR"))
                .filter(test -> test.getDisplayName().startsWith("bug"));
    }

    static class Fixture {
        private final ExecutorService loop = Executors.newSingleThreadExecutor();
        private int x;
        private int y;
        private int seen;

        @EventDrivenExplore
        void safe1_independentHandlers() throws Exception {
            run(() -> loop.execute(() -> loop.execute(() -> x = 1)), () -> loop.execute(() -> y = 1));
        }

        @EventDrivenExplore
        void bug_aPendingHandlerForksTheRival() throws Exception {
            run(() -> loop.execute(() -> assertFalse(x == 2)), () -> loop.execute(() -> start(() -> x = 2)));
        }

        @EventDrivenExplore
        void bug_aNestedPostOvertakesAnotherHandler() throws Exception {
            run(
                    () -> loop.execute(() -> assertFalse(x == 1)),
                    () -> loop.execute(() -> {
                        loop.execute(() -> x = 1);
                        y = 1;
                    }));
        }

        @EventDrivenExplore
        void bug_twoReadingHandlersFallOnEitherSideOfAWrite() throws Exception {
            run(() -> x = 1, () -> loop.execute(() -> y = x), () -> loop.execute(() -> seen = x));
            Concurrently.drain(loop);
            assertFalse(y == 1 && seen == 0);
        }

        @EventDrivenExplore
        void bug_aThreadTakesTheLockBetweenTwoHandlersInReverse() throws Exception {
            run(
                    () -> {
                        synchronized (this) {
                            y = 5;
                            x = 5;
                        }
                    },
                    () -> loop.execute(() -> {
                        synchronized (this) {
                            x = 1;
                        }
                    }),
                    () -> loop.execute(() -> {
                        synchronized (this) {
                            y = 1;
                        }
                    }));
            Concurrently.drain(loop);
            assertFalse(x == 1 && y == 5);
        }
    }
}
