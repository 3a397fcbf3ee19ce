package dev.interloop.executors;

import static dev.interloop.executors.Differential.outcome;
import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNotSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Concurrently;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.SubmissionPublisher;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class CompletableFutureTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    @TestFactory
    Stream<DynamicTest> agreesWithTheJdk() {
        return Differential.of(Scripts.class);
    }

    static class Fixture {
        final AtomicInteger atomic = new AtomicInteger();
        int count;

        synchronized void addLocked() {
            count++;
        }

        void add() {
            atomic.incrementAndGet();
        }

        @EventDrivenExplore
        void bug_defaultExecutorLosesAnUpdate() {
            CompletableFuture.allOf(
                            CompletableFuture.runAsync(() -> count++), CompletableFuture.runAsync(() -> count++))
                    .join();
            assertEquals(2, count);
        }

        @EventDrivenExplore
        void safe1_joiningEach() {
            List<CompletableFuture<Void>> all = Stream.generate(() -> CompletableFuture.runAsync(this::add))
                    .limit(8)
                    .toList();
            all.forEach(CompletableFuture::join);
            assertEquals(8, atomic.get());
        }

        @EventDrivenExplore
        void safe1_allOf() {
            CompletableFuture.allOf(Stream.generate(() -> CompletableFuture.runAsync(this::add))
                            .limit(4)
                            .toArray(CompletableFuture<?>[]::new))
                    .join();
            assertEquals(4, atomic.get());
        }

        private List<CompletableFuture<Integer>> numbers(int count) {
            return IntStream.range(0, count)
                    .mapToObj(i -> CompletableFuture.supplyAsync(() -> i))
                    .toList();
        }

        private static CompletableFuture<Void> allOf(List<CompletableFuture<Integer>> all) {
            return CompletableFuture.allOf(all.toArray(new CompletableFuture<?>[0]));
        }

        @EventDrivenExplore
        void safe3_collectingAfterAllOf() {
            List<CompletableFuture<Integer>> all = numbers(10);
            assertEquals(
                    45,
                    allOf(all)
                            .thenApply(none -> all.stream()
                                    .mapToInt(CompletableFuture::join)
                                    .sum())
                            .join());
        }

        @EventDrivenExplore
        void safe2_theLastSourceCompletesAllOfBeforeItReturns() {
            List<CompletableFuture<Integer>> all = List.of(new CompletableFuture<>(), new CompletableFuture<>());
            allOf(all).thenRun(() -> count++);
            all.forEach(each -> each.complete(1));
            assertEquals(1, count);
        }

        @EventDrivenExplore
        void bug_allOfRunsItsCallbackOnAWorker() {
            assertFalse(allOf(numbers(3))
                    .thenApply(none -> Thread.currentThread() instanceof ForkJoinWorkerThread)
                    .join());
        }

        @EventDrivenExplore
        void deadlock_theCallbackOfAllOfBlocksTheLastSourcesThread() {
            List<CompletableFuture<Integer>> all = List.of(new CompletableFuture<>(), new CompletableFuture<>());
            Gate gate = new Gate();
            allOf(all).thenRun(gate);
            all.forEach(each -> each.complete(1));
            gate.open();
        }

        @EventDrivenExplore
        void bug_twoCallbacksOfOneFutureRunAtOnce() throws Exception {
            CompletableFuture<Integer> source = new CompletableFuture<>();
            source.thenRun(() -> count++);
            source.thenRun(() -> count++);
            Concurrently.run(() -> source.complete(1), () -> source.cancel(false));
            assertNotEquals(1, count);
        }

        @EventDrivenExplore
        void safe_eitherRunsItsCallbackOnce() {
            List<CompletableFuture<Integer>> two = numbers(2);
            two.get(0).acceptEither(two.get(1), value -> count++).join();
            assertEquals(1, count);
        }

        @EventDrivenExplore
        void safe_anyOfGivesOneOfThem() {
            assertNotNull(CompletableFuture.anyOf(numbers(3).toArray(new CompletableFuture<?>[0]))
                    .join());
        }

        @EventDrivenExplore
        void safe130_aChainOfStages() {
            CompletableFuture<Integer> last = CompletableFuture.supplyAsync(() -> 1)
                    .thenApply(i -> i + 1)
                    .thenApplyAsync(i -> i * 2)
                    .thenCompose(i -> CompletableFuture.supplyAsync(() -> i + 1))
                    .exceptionally(thrown -> 0);
            assertEquals(5, last.join());
        }

        @EventDrivenExplore
        void safe152_combiningTwo() {
            assertEquals(
                    3,
                    CompletableFuture.supplyAsync(() -> 1)
                            .thenCombine(CompletableFuture.supplyAsync(() -> 2), Integer::sum)
                            .join());
        }

        @EventDrivenExplore
        void bug_anyOfMayGiveTheSecond() {
            assertEquals(
                    1,
                    CompletableFuture.anyOf(
                                    CompletableFuture.supplyAsync(() -> 1), CompletableFuture.supplyAsync(() -> 2))
                            .join());
        }

        @EventDrivenExplore
        void bug_aLateCallbackRunsOnTheCaller() {
            Thread caller = Thread.currentThread();
            assertNotSame(
                    caller,
                    CompletableFuture.supplyAsync(() -> 1)
                            .thenApply(i -> Thread.currentThread())
                            .join());
        }

        @EventDrivenExplore
        void bug_aWaiterRunsAnEarlyCallback() {
            Thread waiter = Thread.currentThread();
            CompletableFuture<Integer> source = new CompletableFuture<>();
            CompletableFuture<Thread> callback = source.thenApply(i -> Thread.currentThread());
            source.completeAsync(() -> 1).join();
            assertNotSame(waiter, callback.join());
        }

        @EventDrivenExplore
        void deadlock_aCallbackBlocksBeforeTheWaiterIsWoken() {
            CompletableFuture<Integer> source = new CompletableFuture<>();
            CompletableFuture<Integer> stage = source.thenApply(i -> i);
            stage.thenRun(this::addLocked);
            synchronized (this) {
                Concurrently.start(() -> source.complete(1));
                stage.join();
            }
        }

        @EventDrivenExplore
        void safe4_aWaiterIsWokenBeforeAnEarlierCallback() {
            CompletableFuture<Integer> source = new CompletableFuture<>();
            source.thenRun(this::addLocked);
            synchronized (this) {
                Concurrently.start(() -> source.complete(1));
                source.join();
            }
        }

        @EventDrivenExplore
        void safe23_aWaiterCountsAsADependent() throws Exception {
            CompletableFuture<Integer> source = new CompletableFuture<>();
            Thread waiter = Concurrently.start(source::join);
            while (source.getNumberOfDependents() == 0) Thread.yield();
            source.complete(1);
            waiter.join();
        }

        @EventDrivenExplore
        void bug_aWorkerRunsItsOwnStageWhileItWaits() {
            ThreadLocal<String> user = new ThreadLocal<>();
            Supplier<String> outer = () -> {
                user.set("ann");
                CompletableFuture.runAsync(user::remove).join();
                return user.get();
            };
            assertEquals("ann", CompletableFuture.supplyAsync(outer).join());
        }

        @EventDrivenExplore
        void bug_joinDoesNotWaitForCallbacks() {
            CompletableFuture<Integer> source = new CompletableFuture<>();
            source.thenRun(this::add);
            source.completeAsync(() -> 1).join();
            assertEquals(1, atomic.get());
        }

        @EventDrivenExplore
        void deadlock_aStageJoinsAnotherOnItsOwnThread() {
            ExecutorService loop = Executors.newSingleThreadExecutor();
            CompletableFuture.supplyAsync(
                            () -> CompletableFuture.supplyAsync(() -> 1, loop).join(), loop)
                    .join();
        }

        @EventDrivenExplore
        void safe1_aForkJoinPoolMakesUpForThatJoin() {
            ExecutorService pool = new ForkJoinPool(1);
            assertEquals(
                    1,
                    CompletableFuture.supplyAsync(
                                    () -> CompletableFuture.supplyAsync(() -> 1, pool)
                                            .join(),
                                    pool)
                            .join());
        }

        @EventDrivenExplore
        void bug_aFallbackMayComeFirst() {
            assertEquals(
                    1,
                    CompletableFuture.supplyAsync(() -> 1)
                            .completeOnTimeout(0, 1, SECONDS)
                            .join());
        }

        @EventDrivenExplore(timersRace = false)
        void safe5_aFallbackWaitsWhenTimersDoNotRace() {
            assertEquals(
                    1,
                    CompletableFuture.supplyAsync(() -> 1)
                            .completeOnTimeout(0, 1, SECONDS)
                            .join());
        }

        @EventDrivenExplore
        void safe90_aTimeOutOrTheResult() {
            assertNotNull(CompletableFuture.supplyAsync(() -> 1)
                    .orTimeout(1, SECONDS)
                    .exceptionally(thrown -> 0)
                    .join());
        }

        @EventDrivenExplore
        void safe30_theEarlierOfTwoTimeOutsWins() {
            assertEquals(
                    1,
                    new CompletableFuture<Integer>()
                            .completeOnTimeout(1, 1, SECONDS)
                            .orTimeout(2, SECONDS)
                            .join());
        }

        @EventDrivenExplore
        void bug_aDelayOrdersNothing() {
            CompletableFuture<Integer> later =
                    CompletableFuture.supplyAsync(atomic::get, CompletableFuture.delayedExecutor(1, SECONDS));
            add();
            assertEquals(1, later.join());
        }

        @EventDrivenExplore
        void safe1_aDelayedExecutorWaits() {
            long start = System.nanoTime();
            long end = CompletableFuture.supplyAsync(System::nanoTime, CompletableFuture.delayedExecutor(1, HOURS))
                    .join();
            assertTrue(end - start >= HOURS.toNanos(1));
        }

        @EventDrivenExplore
        void bug_closingAPublisherDoesNotWaitForItsSubscribers() {
            try (SubmissionPublisher<Integer> publisher = new SubmissionPublisher<>()) {
                publisher.consume(atomic::addAndGet);
                publisher.submit(1);
            }
            assertEquals(1, atomic.get());
        }

        @EventDrivenExplore
        void safe116_aPublisherDeliversInOrder() {
            List<Integer> received = new ArrayList<>();
            CompletableFuture<Void> done;
            try (SubmissionPublisher<Integer> publisher = new SubmissionPublisher<>()) {
                done = publisher.consume(received::add);
                publisher.submit(1);
                publisher.submit(2);
            }
            done.join();
            assertEquals(List.of(1, 2), received);
        }
    }

    static final class Scripts {
        private Scripts() {}

        public static Object failures() {
            CompletableFuture<Void> failed = CompletableFuture.runAsync(ThreadPoolTest::explode);
            CompletableFuture<Void> cancelled = new CompletableFuture<>();
            CompletableFuture<Void> dependent = cancelled.thenRun(() -> {});
            return List.of(
                    outcome(failed::get),
                    outcome(failed::join),
                    cancelled.cancel(true),
                    outcome(() -> cancelled.get(1, HOURS)),
                    outcome(dependent::join));
        }

        public static Object waits() throws Exception {
            CompletableFuture<Integer> never = new CompletableFuture<>();
            List<Object> seen = new ArrayList<>(List.of(
                    outcome(() -> never.get(0, SECONDS)),
                    outcome(() -> never.get(1, MILLISECONDS)),
                    outcome(() -> never.get(1, null))));
            Thread.currentThread().interrupt();
            seen.addAll(List.of(
                    CompletableFuture.completedFuture(1).get(),
                    CompletableFuture.supplyAsync(() -> 2).join()));
            return List.of(seen, outcome(never::get), Thread.interrupted(), never.getNumberOfDependents());
        }

        public static Object timeOuts() {
            return List.of(
                    outcome(new CompletableFuture<>().orTimeout(1, MILLISECONDS)::join),
                    new CompletableFuture<>()
                            .completeOnTimeout(1, 1, MILLISECONDS)
                            .join(),
                    CompletableFuture.completedFuture(2).orTimeout(0, SECONDS).join());
        }

        public static Object orderOfDependents() {
            StringBuilder order = new StringBuilder();
            CompletableFuture<Integer> source = new CompletableFuture<>();
            CompletableFuture<Integer> other = new CompletableFuture<>();
            source.thenRun(() -> order.append('a'));
            CompletableFuture<Void> middle = source.thenRun(() -> order.append('b'));
            for (char each : "cde".toCharArray()) middle.thenRun(() -> order.append(each));
            middle.runAfterBoth(other, () -> order.append('f')).thenRun(() -> order.append('g'));
            other.runAfterEither(source, () -> order.append('h'));
            CompletableFuture.allOf(source, other).thenRun(() -> order.append('i'));
            CompletableFuture.anyOf(other, middle).thenRun(() -> order.append('j'));
            order.append(source.getNumberOfDependents());
            source.complete(1);
            other.complete(2);
            return order;
        }

        public static Object gathering() {
            CompletableFuture<Integer> done = CompletableFuture.completedFuture(1);
            CompletableFuture<Integer> never = new CompletableFuture<>();
            CompletableFuture<Integer> first = CompletableFuture.failedFuture(new IOException());
            CompletableFuture<Void> second = CompletableFuture.runAsync(ThreadPoolTest::explode);
            return List.of(
                    outcome(CompletableFuture.allOf(done, first, second)::join),
                    outcome(CompletableFuture.allOf(done, done)::get),
                    CompletableFuture.allOf().isDone(),
                    CompletableFuture.allOf(first, never).isDone(),
                    outcome(() -> CompletableFuture.allOf(done, null)),
                    CompletableFuture.anyOf(never, done, first).join(),
                    outcome(CompletableFuture.anyOf(never, first)::join),
                    CompletableFuture.anyOf().isDone());
        }

        public static Object obtruding() {
            CompletableFuture<Integer> future = CompletableFuture.supplyAsync(() -> 1);
            int first = future.join();
            future.obtrudeValue(2);
            return List.of(first, future.join(), future.complete(3));
        }
    }
}
