package dev.interloop.engine.search.optimal;

import java.util.Arrays;

/** A row of numbers, of which the small ones take one byte: zig-zag, then seven bits a byte. */
final class Varints {
    private static final int MAX_BYTES = 10;

    private byte[] bytes;
    private int size;
    private int readAt;

    Varints() {
        bytes = new byte[256];
    }

    Varints(byte[] packed) {
        bytes = packed;
        size = packed.length;
    }

    void clear() {
        size = 0;
    }

    void put(long value) {
        if (size + MAX_BYTES > bytes.length) bytes = Arrays.copyOf(bytes, size + size / 2 + MAX_BYTES);
        long bits = (value << 1) ^ (value >> 63);
        for (; (bits & ~0x7FL) != 0; bits >>>= 7) bytes[size++] = (byte) (bits | 0x80);
        bytes[size++] = (byte) bits;
    }

    int size() {
        return size;
    }

    /** Moves the reader to what was put when the row had this size. */
    void seek(int offset) {
        readAt = offset;
    }

    long next() {
        long bits = 0;
        for (int shift = 0; ; shift += 7) {
            byte part = bytes[readAt++];
            bits |= (part & 0x7FL) << shift;
            if (part >= 0) return (bits >>> 1) ^ -(bits & 1);
        }
    }

    int nextInt() {
        return (int) next();
    }

    byte[] toArray() {
        return Arrays.copyOf(bytes, size);
    }

    long bytes() {
        return bytes.length;
    }
}
