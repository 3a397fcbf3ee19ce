package dev.interloop.agent.runtime;

import dev.interloop.agent.bridge.Internals;

/** Writes an identity hash into an object's header, so that hash tables behave alike in every execution. */
public final class IdentityHashes {
    private static final long HASH_BITS = 0x7FFF_FFFFL;
    private static final long LOCK_BITS = 0b111;
    private static final long UNLOCKED = 0b001;
    private static final int UNKNOWN = -1;

    /** Where the header keeps the hash, if the self-test could tell. If not, the JVM's own hashes stay. */
    private static final int SHIFT = findShift();

    private IdentityHashes() {}

    private static int findShift() {
        Object sample = new Object();
        int hash = System.identityHashCode(sample);
        long header = Internals.JVM.getLong(sample, 0);
        for (int shift = 3; shift < Integer.SIZE; shift++) {
            if ((header >>> shift & HASH_BITS) != hash) continue;
            Object trial = new Object();
            stamp(trial, 0x2A5A_5A5A, shift);
            return System.identityHashCode(trial) == 0x2A5A_5A5A ? shift : UNKNOWN;
        }
        return UNKNOWN;
    }

    static boolean isMissing(Object object) {
        return SHIFT != UNKNOWN && (Internals.JVM.getLong(object, 0) >>> SHIFT & HASH_BITS) == 0;
    }

    /** Does nothing if the object has a hash already. */
    public static void stamp(Object object, long bits) {
        if (SHIFT != UNKNOWN) stamp(object, Math.max(1, bits & HASH_BITS), SHIFT);
    }

    private static void stamp(Object object, long hash, int shift) {
        long header;
        do {
            header = Internals.JVM.getLong(object, 0);
            if ((header & LOCK_BITS) != UNLOCKED || (header >>> shift & HASH_BITS) != 0) return;
        } while (!Internals.JVM.compareAndSetLong(object, 0, header, header | hash << shift));
    }
}
