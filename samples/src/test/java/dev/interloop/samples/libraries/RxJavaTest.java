package dev.interloop.samples.libraries;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import io.reactivex.rxjava3.core.Completable;
import io.reactivex.rxjava3.core.Scheduler;
import io.reactivex.rxjava3.core.Single;
import io.reactivex.rxjava3.schedulers.Schedulers;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Two results are added to one total, which is safe only if both are observed on one thread. */
class RxJavaTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    static class Fixture {
        private int total;

        private Completable add(int amount, Scheduler observer) {
            return Single.fromCallable(() -> amount)
                    .subscribeOn(Schedulers.io())
                    .observeOn(observer)
                    .doOnSuccess(value -> total += value)
                    .ignoreElement();
        }

        @EventDrivenExplore
        void bug_oneResultIsObservedOnAnotherScheduler() {
            Completable.mergeArray(add(1, Schedulers.single()), add(2, Schedulers.computation()))
                    .blockingAwait();
            assertEquals(3, total);
        }

        @EventDrivenExplore(maxExecutions = 1_000)
        void passes_bothResultsAreObservedOnTheSingleScheduler() {
            Completable.mergeArray(add(1, Schedulers.single()), add(2, Schedulers.single()))
                    .blockingAwait();
            assertEquals(3, total);
        }

        @EventDrivenExplore
        void safe_aValueHopsToTheSingleScheduler() {
            assertEquals(
                    2,
                    Single.just(1)
                            .observeOn(Schedulers.single())
                            .map(value -> value + 1)
                            .blockingGet());
        }
    }
}
