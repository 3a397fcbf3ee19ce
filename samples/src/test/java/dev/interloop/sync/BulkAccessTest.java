package dev.interloop.sync;

import static dev.interloop.harness.Concurrently.run;
import static dev.interloop.harness.Concurrently.start;
import static dev.interloop.sync.Differential.assertSameAsTheJdk;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Explored;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Calls that copy or fill arrays, from a few elements to megabytes. */
class BulkAccessTest {
    private static final int MEGABYTES = 4 << 20;

    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Copies.class);
    }

    @Test
    void fillsAreTheJdks() throws Exception {
        assertSameAsTheJdk(transcript -> {
            int size = 3_000;
            boolean[] flags = new boolean[size];
            char[] letters = new char[size];
            long[] longs = new long[size];
            float[] floats = new float[size];
            double[] doubles = new double[size];
            Object[] names = new String[size];
            transcript.run(() -> Arrays.fill(flags, true));
            transcript.run(() -> Arrays.fill(letters, 7, 2_999, '\uffee'));
            transcript.run(() -> Arrays.fill(longs, Long.MIN_VALUE + 1));
            transcript.run(() -> Arrays.fill(floats, 1, 2_050, -0.5f));
            transcript.run(() -> Arrays.fill(doubles, Double.NaN));
            transcript.run(() -> Arrays.fill(names, 5, 2_500, "name"));
            transcript.run(() -> Arrays.fill(names, 1));
            transcript.run(() -> Arrays.fill(longs, -1, size, 0));
            transcript.run(() -> Arrays.fill(longs, 0, size + 1, 0));
            transcript.run(() -> Arrays.fill(longs, size, 0, 0));
            transcript.call(() -> Arrays.deepHashCode(new Object[] {flags, letters, longs, floats, doubles, names}));
        });
    }

    /** The ends of a range are where blocks and elements meet. */
    @Test
    void aRangeConflictsWithExactlyItsElements() {
        Random random = new Random(1);
        for (int i = 0; i < 12; i++) {
            int from = 1 + random.nextInt(2_000);
            int to = i % 3 == 0 ? 4_096 : from + 1_100 + random.nextInt(1_000);
            int index = List.of(from - 1, from, (from + to) / 2, to - 1, to, 0).get(i / 2);
            Pairs.pair = new Pair(from, to, index, i % 2 == 0);
            // One execution is lost to the change of model.
            assertEquals(
                    from <= index && index < to ? 3 : 2,
                    Explored.run(Pairs.class, "meet").is("complete").executions());
        }
    }

    record Pair(int from, int to, int index, boolean rangeWrites) {}

    static class Pairs {
        static Pair pair = new Pair(0, 0, 0, false);
        int seen;

        @EventDrivenExplore
        void meet() throws Exception {
            int[] shared = new int[5_000];
            int length = pair.to - pair.from;
            if (pair.rangeWrites)
                run(() -> Arrays.fill(shared, pair.from, pair.to, 1), () -> seen = shared[pair.index]);
            else
                run(
                        () -> System.arraycopy(shared, pair.from, new int[length], 0, length),
                        () -> shared[pair.index] = 1);
        }
    }

    static class Copies {
        static final int[] OLDER = new int[100_000];

        @EventDrivenExplore
        void bug_smallCopy() throws Exception {
            int[] shared = new int[4];
            run(() -> System.arraycopy(new int[] {1, 2}, 0, shared, 2, 2), () -> assertEquals(2, shared[3]));
        }

        @EventDrivenExplore
        void bug_sort() throws Exception {
            int[] shared = {3, 2, 1};
            run(() -> Arrays.sort(shared), () -> assertEquals(1, shared[0]));
        }

        @EventDrivenExplore
        void bug_cloneOfMegabytes() throws Exception {
            byte[] shared = new byte[MEGABYTES];
            run(() -> shared[MEGABYTES / 3] = 1, () -> assertEquals(1, shared.clone()[MEGABYTES / 3]));
        }

        @EventDrivenExplore
        void bug_fillAndCopyOfMegabytes() throws Exception {
            byte[] shared = new byte[MEGABYTES];
            run(() -> Arrays.fill(shared, (byte) 1), () -> assertEquals(1, Arrays.copyOf(shared, 1)[0]));
        }

        @EventDrivenExplore
        void safe1_eachThreadFillsItsHalf() throws Exception {
            byte[] shared = new byte[MEGABYTES];
            int middle = MEGABYTES / 2 + 5;
            run(() -> Arrays.fill(shared, 0, middle, (byte) 1), () -> Arrays.fill(shared, middle, MEGABYTES, (byte) 2));
            assertEquals(3, shared[middle - 1] + shared[middle]);
        }

        @EventDrivenExplore
        void safe1_elementsOfOneBlockDoNotConflict() throws Exception {
            int[] shared = new int[MEGABYTES].clone();
            run(() -> shared[0] = 1, () -> shared[1] = 1, () -> assertEquals(0, shared[2]));
        }

        @EventDrivenExplore
        void safe2_spinEndsOnAFill() {
            int[] shared = new int[100_000];
            start(() -> Arrays.fill(shared, 1));
            while (shared[50_000] == 0) Thread.onSpinWait();
        }

        @EventDrivenExplore
        void safe2_olderArrayIsRestored() throws Exception {
            assertArrayEquals(new int[] {0, 0, 0}, new int[] {OLDER[0], OLDER[50_000], OLDER[99_999]});
            OLDER[50_000] = 3;
            run(() -> Arrays.fill(OLDER, 1), () -> OLDER[0] = 2);
        }
    }
}
