package dev.interloop.agent.trace;

/** The 64-bit mixing behind task names and versions. Replay tokens depend on it, so it cannot change. */
public final class Hashing {
    private Hashing() {}

    public static long mix(long left, long right) {
        long bits = (left ^ (left >>> 32)) * 0x9E3779B97F4A7C15L + right;
        bits = (bits ^ (bits >>> 30)) * 0xBF58476D1CE4E5B9L;
        bits = (bits ^ (bits >>> 27)) * 0x94D049BB133111EBL;
        return bits ^ (bits >>> 31);
    }

    /** The name of the task that is {@code index}-th among those that no step starts. */
    public static long rootName(int index) {
        return mix(0x5EED, index);
    }

    public static long childName(long parent, int index) {
        return mix(parent, index + 1L);
    }
}
