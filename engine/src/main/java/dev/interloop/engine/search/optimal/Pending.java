package dev.interloop.engine.search.optimal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;

/** The executions that have races left to reverse. The newest few stay analysed; the others are packed. */
final class Pending {
    private static final int MAX_ANALYSED = 8;
    private static final int OVERHEAD_BYTES = 24;

    private final SkeletonCodec codec;
    private final Supplier<Reversal> factory;
    private final long maxAnalysedBytes;
    private final Deque<Reversal> analysed = new ArrayDeque<>();
    private final Deque<Reversal> spares = new ArrayDeque<>();
    private final List<byte[]> packed = new ArrayList<>();
    private long bytes;

    Pending(SkeletonCodec codec, Supplier<Reversal> factory, long memoryLimit) {
        maxAnalysedBytes = memoryLimit / 8 / MAX_ANALYSED;
        this.codec = codec;
        this.factory = factory;
    }

    /** Room for one more execution, to be added or recycled. */
    Reversal spare() {
        return spares.isEmpty() ? factory.get() : spares.pop();
    }

    void recycle(Reversal reversal) {
        spares.push(reversal);
    }

    void add(Reversal reversal) {
        analysed.addLast(reversal);
        int kept = reversal.execution.bytes() > maxAnalysedBytes ? 0 : MAX_ANALYSED;
        while (analysed.size() > kept) {
            Reversal oldest = analysed.removeFirst();
            byte[] item = codec.pack(oldest.execution.skeleton, oldest.races);
            packed.add(item);
            bytes += item.length + OVERHEAD_BYTES;
            recycle(oldest);
        }
    }

    boolean isEmpty() {
        return analysed.isEmpty() && packed.isEmpty();
    }

    Reversal takeNewest() {
        return analysed.isEmpty() ? unpackLast() : analysed.removeLast();
    }

    Reversal takeAny(SplittableRandom random) {
        if (packed.isEmpty()) return takeNewest();
        Collections.swap(packed, random.nextInt(packed.size()), packed.size() - 1);
        return unpackLast();
    }

    private Reversal unpackLast() {
        byte[] item = packed.remove(packed.size() - 1);
        bytes -= item.length + OVERHEAD_BYTES;
        Reversal reversal = spare();
        codec.unpack(item, reversal.execution.skeleton, reversal.races);
        reversal.execution.analyse();
        return reversal;
    }

    long bytes() {
        return bytes;
    }
}
