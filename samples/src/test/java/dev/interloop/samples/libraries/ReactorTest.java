package dev.interloop.samples.libraries;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** Two lookups fill one plain list, which is safe only if both publish on one thread. */
class ReactorTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    static class Fixture {
        private final List<String> names = new ArrayList<>();

        private Mono<String> lookUp(String name, Scheduler publisher) {
            return Mono.fromCallable(() -> name)
                    .subscribeOn(Schedulers.boundedElastic())
                    .publishOn(publisher)
                    .doOnNext(names::add);
        }

        @EventDrivenExplore
        void bug_resultsArePublishedInParallel() {
            Mono.when(lookUp("a", Schedulers.parallel()), lookUp("b", Schedulers.parallel()))
                    .block();
            assertEquals(2, names.size());
        }

        @EventDrivenExplore(maxExecutions = 1_000)
        void passes_resultsArePublishedOnOneThread() {
            Mono.when(lookUp("a", Schedulers.single()), lookUp("b", Schedulers.single()))
                    .block();
            assertEquals(2, names.size());
        }

        @EventDrivenExplore
        void safe_aDelayTakesNoRealTime() {
            assertEquals(
                    "late", Mono.just("late").delayElement(Duration.ofHours(1)).block());
        }
    }
}
