package dev.interloop.executors;

import static dev.interloop.executors.Differential.outcome;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class ParallelStreamTest {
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
        final ThreadLocal<String> user = new ThreadLocal<>();
        int count;

        void add() {
            atomic.incrementAndGet();
        }

        synchronized void addLocked() {
            count++;
        }

        @EventDrivenExplore
        void bug_parallelStreamFillsAnArrayList() {
            List<Integer> list = new ArrayList<>();
            IntStream.range(0, 100).parallel().forEach(list::add);
            assertEquals(100, list.size());
        }

        @EventDrivenExplore
        void safe1_parallelStreamCollects() {
            List<Integer> list = IntStream.range(0, 100)
                    .parallel()
                    .filter(i -> i % 2 == 0)
                    .boxed()
                    .collect(Collectors.toList());
            assertEquals(50, list.size());
        }

        @EventDrivenExplore
        void safe1_parallelStreamCountsAtomically() {
            IntStream.range(0, 100).parallel().forEach(i -> add());
            assertEquals(100, atomic.get());
        }

        @EventDrivenExplore
        void safe24_parallelStreamTakesALock() {
            List.of(1, 2, 3, 4).parallelStream().forEach(i -> addLocked());
            assertEquals(4, count);
        }

        @EventDrivenExplore
        void bug_parallelStreamKeepsNoOrder() {
            StringBuffer order = new StringBuffer();
            Stream.of(1, 2).parallel().forEach(order::append);
            assertEquals("12", order.toString());
        }

        @EventDrivenExplore
        void safe20_forEachOrderedKeepsTheOrder() {
            StringBuilder order = new StringBuilder();
            Stream.of(1, 2, 3).parallel().forEachOrdered(order::append);
            assertEquals("123", order.toString());
        }

        @EventDrivenExplore
        void bug_findAnyMayFindAnother() {
            assertEquals(
                    2,
                    IntStream.range(1, 5)
                            .parallel()
                            .filter(i -> i % 2 == 0)
                            .findAny()
                            .orElseThrow());
        }

        @EventDrivenExplore
        void safe11_findFirstFindsTheFirst() {
            assertEquals(
                    2,
                    IntStream.range(1, 5)
                            .parallel()
                            .filter(i -> i % 2 == 0)
                            .findFirst()
                            .orElseThrow());
        }

        @EventDrivenExplore
        void bug_parallelStreamLosesTheCallersThreadLocal() {
            user.set("ann");
            assertEquals(
                    List.of("ann", "ann"),
                    Stream.of(1, 2).parallel().map(i -> "" + user.get()).toList());
        }

        @EventDrivenExplore
        void bug_reductionSharesItsIdentity() {
            List<Integer> shared = new ArrayList<>();
            List<Integer> all = Stream.of(1, 2).parallel().collect(() -> shared, List::add, (left, right) -> {});
            assertEquals(2, all.size());
        }

        @EventDrivenExplore
        void safe1_parallelStreamOnOneWorker() throws Exception {
            new ForkJoinPool(1)
                    .submit(() -> IntStream.range(0, 4).parallel().forEach(i -> count++))
                    .get();
            assertEquals(4, count);
        }
    }

    static final class Scripts {
        private Scripts() {}

        public static Object streams() {
            List<Integer> numbers = List.of(5, 3, 1, 4, 2, 3);
            return List.of(
                    numbers.parallelStream().mapToInt(i -> i).sum(),
                    numbers.parallelStream().map(i -> i * 2).toList(),
                    numbers.parallelStream().filter(i -> i > 2).toList(),
                    numbers.parallelStream()
                            .sorted()
                            .distinct()
                            .map(String::valueOf)
                            .collect(Collectors.joining()),
                    numbers.parallelStream().collect(Collectors.groupingBy(i -> i % 2)),
                    numbers.parallelStream().noneMatch(i -> i > 9));
        }

        public static Object streamThatThrows() {
            return outcome(
                    () -> IntStream.range(0, 4).parallel().map(i -> 6 / i).sum());
        }

        public static Object streamWhoseActionThrows() {
            return outcome(() -> {
                IntStream.range(0, 3).parallel().forEach(i -> Objects.checkIndex(i, 2));
                return "";
            });
        }
    }
}
