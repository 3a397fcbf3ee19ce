package dev.interloop.engine.search.optimal;

import dev.interloop.engine.search.LongIntMap;
import java.util.Arrays;

/** Numbers the task names and sites of one search, so that stored executions stay small. */
final class Dictionary {
    private final LongIntMap numbers = new LongIntMap();
    private long[] words = new long[64];

    int number(long word) {
        int next = numbers.size();
        int known = numbers.putIfAbsent(word, next);
        if (known != LongIntMap.ABSENT) return known;
        if (next == words.length) words = Arrays.copyOf(words, 2 * next);
        words[next] = word;
        return next;
    }

    long word(int number) {
        return words[number];
    }

    int size() {
        return numbers.size();
    }

    long bytes() {
        return numbers.bytes() + (long) words.length * Long.BYTES;
    }
}
