package dev.interloop.sync;

import static dev.interloop.harness.Concurrently.run;
import static dev.interloop.harness.Concurrently.start;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Concurrently.Work;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Integer keys that differ by 16 share a bin. */
class ConcurrentHashMapTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Stream.of(Keys.class, Functions.class, Whole.class).flatMap(Cases::of);
    }

    static final class MutableKey {
        int number;

        MutableKey(int number) {
            this.number = number;
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof MutableKey key && key.number == number;
        }

        @Override
        public int hashCode() {
            return number / 10;
        }
    }

    static class Keys {
        static final Map<Integer, String> OLDER = new ConcurrentHashMap<>(Map.of(1, "one", 2, "two"));

        final Map<Integer, Integer> map = new ConcurrentHashMap<>();

        @EventDrivenExplore
        void safe1_differentKeysDoNotConflict() throws Exception {
            Work[] works = new Work[5];
            Arrays.setAll(works, worker -> () -> {
                for (int key = worker; key < 50; key += 5) {
                    map.put(key, 1);
                    map.merge(key, 1, Integer::sum);
                    if (map.get(key) == 2 && key % 2 == 0) map.remove(key);
                }
            });
            run(works);
            assertEquals(25, map.size());
        }

        @EventDrivenExplore
        void safe1_keySet() throws Exception {
            Set<String> set = ConcurrentHashMap.newKeySet();
            run(() -> set.add("a"), () -> set.add("b"), () -> set.add("c"));
            assertEquals(List.of("a", "b", "c"), List.copyOf(set));
        }

        @EventDrivenExplore
        void bug_getThenPut() throws Exception {
            Work count = () -> map.put(1, map.getOrDefault(1, 0) + 1);
            run(count, count);
            assertEquals(2, map.get(1));
        }

        @EventDrivenExplore
        void safe6_merge() throws Exception {
            Work count = () -> map.merge(1, 1, Integer::sum);
            run(count, count, count);
            assertEquals(3, map.get(1));
        }

        @EventDrivenExplore
        void safe3_putIfAbsentHasOneWinner() throws Exception {
            AtomicInteger winners = new AtomicInteger();
            Work claim = () -> {
                if (map.putIfAbsent(1, 1) == null) winners.incrementAndGet();
            };
            run(claim, claim, claim);
            assertEquals(1, winners.get());
        }

        @EventDrivenExplore
        void safe4_replaceInALoop() throws Exception {
            map.put(1, 1000);
            Work count = () -> {
                int seen;
                do {
                    seen = map.get(1);
                } while (!map.replace(1, seen, seen + 1));
            };
            run(count, count);
            assertEquals(1002, map.get(1));
        }

        @EventDrivenExplore
        void safe2_spinOnAKey() {
            start(() -> map.put(1, 1));
            while (!map.containsKey(1)) Thread.onSpinWait();
        }

        @EventDrivenExplore
        void bug_hashCodeRacesWithAChangeOfTheKey() throws Exception {
            Map<MutableKey, String> byKey = new ConcurrentHashMap<>(Map.of(new MutableKey(1), "one"));
            MutableKey key = new MutableKey(1);
            run(() -> assertNotNull(byKey.get(key)), () -> key.number = 11);
        }

        @EventDrivenExplore
        void bug_equalsRacesWithAChangeOfTheKey() throws Exception {
            MutableKey stored = new MutableKey(1);
            Map<MutableKey, String> byKey = new ConcurrentHashMap<>(Map.of(stored, "one"));
            run(() -> assertNotNull(byKey.get(new MutableKey(1))), () -> stored.number = 2);
        }

        @EventDrivenExplore
        void safe12_keysWhoseEqualsTakesSteps() throws Exception {
            Map<MutableKey, Integer> byKey = new ConcurrentHashMap<>();
            Work first = () -> byKey.merge(new MutableKey(1), 1, Integer::sum);
            run(first, first, () -> byKey.put(new MutableKey(2), 5));
            assertEquals(Map.of(new MutableKey(1), 2, new MutableKey(2), 5), byKey);
        }

        @EventDrivenExplore
        void safe2_olderMapIsRestoredAfterItHasGrown() throws Exception {
            assertEquals("{1=one, 2=two}", OLDER.toString());
            OLDER.remove(2);
            OLDER.put(1, "changed");
            for (int key = 3; key < 40; key++) OLDER.put(key, "new");
            int[] last = {0};
            run(() -> last[0] = 1, () -> last[0] = 2);
        }

        @EventDrivenExplore
        void bug_checkThenActOnAnOlderMap() throws Exception {
            run(() -> OLDER.remove(1), () -> {
                if (OLDER.containsKey(1)) assertNotNull(OLDER.get(1));
            });
        }
    }

    static class Functions {
        final Map<Integer, Integer> map = new ConcurrentHashMap<>();
        int loads;

        @EventDrivenExplore
        void safe3_computeIfAbsentLoadsOnce() throws Exception {
            Work load = () -> assertEquals(1, map.computeIfAbsent(1, key -> ++loads));
            run(load, load, load);
        }

        @EventDrivenExplore
        void bug_functionsOfDifferentKeysRace() throws Exception {
            run(() -> map.computeIfAbsent(1, key -> ++loads), () -> map.computeIfAbsent(2, key -> ++loads));
            assertEquals(2, loads);
        }

        @EventDrivenExplore
        void bug_getDoesNotWaitForTheFunction() throws Exception {
            run(() -> map.computeIfAbsent(1, key -> ++loads), () -> assertTrue(loads == 0 || map.get(1) != null));
        }

        @EventDrivenExplore
        void safe2_functionThatThrowsLeavesTheKeyFree() throws Exception {
            run(
                    () -> assertThrows(ArithmeticException.class, () -> map.compute(1, (key, old) -> key / loads)),
                    () -> map.put(1, 1));
            assertEquals(Map.of(1, 1), map);
        }

        synchronized int load() {
            return ++loads;
        }

        synchronized void store(int key) {
            map.put(key, 0);
        }

        @EventDrivenExplore
        void deadlock_functionWantsALockThatAWriterOfItsKeyHolds() throws Exception {
            run(() -> map.computeIfAbsent(1, key -> load()), () -> store(1));
        }

        @EventDrivenExplore
        void deadlock_amongThreadsThatNobodyJoins() {
            start(() -> map.computeIfAbsent(1, key -> load()));
            start(() -> store(1));
        }

        @EventDrivenExplore
        void deadlock_orAWriterOfItsBin() throws Exception {
            run(() -> map.computeIfAbsent(1, key -> load()), () -> store(17));
        }

        @EventDrivenExplore
        void safe2_butNotAWriterOfAnotherBin() throws Exception {
            run(() -> map.computeIfAbsent(1, key -> load()), () -> store(2));
        }
    }

    static class Whole {
        final Map<Integer, Integer> map = new ConcurrentHashMap<>();

        @EventDrivenExplore
        void bug_sizeIsCheckedThenExceeded() throws Exception {
            Work[] works = new Work[2];
            Arrays.setAll(works, key -> () -> {
                if (map.isEmpty()) map.put(key, 0);
            });
            run(works);
            assertEquals(1, map.size());
        }

        @EventDrivenExplore
        void bug_sizeLagsBehindGet() throws Exception {
            run(() -> map.put(1, 1), () -> assertTrue(!map.containsKey(1) || map.size() == 1));
        }

        @EventDrivenExplore
        void bug_iteratorMissesBothAMovedEntrysKeys() throws Exception {
            map.put(5, 0);
            run(() -> assertTrue(map.keySet().iterator().hasNext()), () -> {
                map.put(1, 0);
                map.remove(5);
            });
        }

        @EventDrivenExplore
        void bug_iteratorSeesAValueChange() throws Exception {
            map.put(1, 0);
            run(() -> map.forEach((key, value) -> assertEquals(0, value)), () -> map.put(1, 1));
        }

        @EventDrivenExplore
        void safe50_iteratorSeesWhatStaysWhileTheTableGrows() throws Exception {
            for (int key = 0; key < 11; key++) map.put(key * 8, 0);
            run(() -> assertTrue(new ArrayList<>(map.keySet()).containsAll(List.of(0, 16, 80))), () -> map.put(3, 0));
        }

        @EventDrivenExplore
        void bug_orderInABinDependsOnTheSchedule() throws Exception {
            run(() -> map.put(1, 0), () -> map.put(17, 0));
            assertEquals(List.of(1, 17), List.copyOf(map.keySet()));
        }

        @EventDrivenExplore
        void bug_andSoDoesTheOppositeOrder() throws Exception {
            run(() -> map.put(1, 0), () -> map.put(17, 0));
            assertEquals(List.of(17, 1), List.copyOf(map.keySet()));
        }

        @EventDrivenExplore
        void bug_copyThenClearLosesAnEntry() throws Exception {
            Map<Integer, Integer> flushed = new HashMap<>();
            run(() -> map.put(1, 1), () -> {
                flushed.putAll(map);
                map.clear();
            });
            assertEquals(1, flushed.size() + map.size());
        }

        @EventDrivenExplore
        void safe2_removingEachKeyLosesNone() throws Exception {
            Map<Integer, Integer> flushed = new HashMap<>();
            run(() -> map.put(1, 1), () -> map.keySet().forEach(key -> flushed.put(key, map.remove(key))));
            assertEquals(1, flushed.size() + map.size());
        }
    }
}
