package dev.interloop.engine.search.analysis;

import dev.interloop.engine.search.LongIntMap;
import java.util.Arrays;

/** Numbers the task names of one search, so that stored executions stay small. */
public final class Dictionary {
    private final LongIntMap numbers = new LongIntMap();
    private long[] words = new long[64];

    public int number(long word) {
        int next = numbers.size();
        int known = numbers.putIfAbsent(word, next);
        if (known != LongIntMap.ABSENT) return known;
        if (next == words.length) words = Arrays.copyOf(words, 2 * next);
        words[next] = word;
        return next;
    }

    public long word(int number) {
        return words[number];
    }

    public int size() {
        return numbers.size();
    }

    public long bytes() {
        return numbers.bytes() + (long) words.length * Long.BYTES;
    }
}
