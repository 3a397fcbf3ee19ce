package dev.interloop.benchmark;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Hashtable;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What ordinary tests do, in the forms that hooks slow down most. Each returns something, so that it must run. */
enum OrdinaryCode {
    MAPS {
        @Override
        long run() {
            Map<Integer, Integer> counts = new HashMap<>();
            for (int i = 0; i < SIZE; i++) counts.merge(i * 31 % 997, 1, Integer::sum);
            return counts.size();
        }
    },
    STREAMS {
        @Override
        long run() {
            return IntStream.range(0, SIZE)
                    .mapToObj(i -> i * 31 % 997)
                    .sorted()
                    .collect(Collectors.groupingBy(i -> i % 17, TreeMap::new, Collectors.toList()))
                    .size();
        }
    },
    QUEUES {
        @Override
        long run() {
            BlockingQueue<Integer> queue = new LinkedBlockingQueue<>();
            for (int i = 0; i < SIZE; i++) queue.add(i);
            return queue.drainTo(new ArrayList<>());
        }
    },
    MONITORS {
        @Override
        long run() {
            for (int i = 0; i < SIZE; i++) TABLE.put(i & 63, i & 63);
            return TABLE.size();
        }
    },
    FIELDS {
        @Override
        long run() {
            for (int i = 0; i < 10 * SIZE; i++) total += CELLS[i & 63]++;
            return total;
        }
    };

    private static final int SIZE = 2_000;
    private static final int ROUNDS = 600;
    private static final int REPEATS = 20;
    private static final Map<Integer, Integer> TABLE = new Hashtable<>();
    private static final int[] CELLS = new int[64];
    private static long total;

    abstract long run();

    /** Reports the time of all rounds together, and for each kind its median time in the later half of them. */
    static void measure(String when) {
        long[][] nanos = new long[values().length][ROUNDS];
        long start = System.nanoTime();
        for (int round = 0; round < ROUNDS; round++) {
            for (OrdinaryCode kind : values()) {
                long began = System.nanoTime();
                for (int i = 0; i < REPEATS; i++) total += kind.run();
                nanos[kind.ordinal()][round] = System.nanoTime() - began;
            }
        }
        Child.report(when, (System.nanoTime() - start) / 1e9);
        for (OrdinaryCode kind : values()) {
            Arrays.sort(nanos[kind.ordinal()], ROUNDS / 2, ROUNDS);
            Child.report(when + kind, nanos[kind.ordinal()][ROUNDS * 3 / 4]);
        }
    }
}
