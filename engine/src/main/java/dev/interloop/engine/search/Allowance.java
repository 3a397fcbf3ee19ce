package dev.interloop.engine.search;

import java.lang.ref.SoftReference;
import org.jspecify.annotations.Nullable;

/** A search's time and memory. Analysis reports here as it goes, so that not even one huge trace overruns either. */
public final class Allowance {
    /** The search needs more memory than it may have. */
    public static final class Exceeded extends RuntimeException {
        private static final long serialVersionUID = 1;

        private Exceeded() {
            super(null, null, false, false);
        }
    }

    private static final int WORK_PER_CHECKPOINT = 50_000;
    private static final int MAX_RESERVE_BYTES = 16 << 20;

    private final Runnable checkpoint;
    private final long memoryLimit;
    private long work;
    private long nextCheckpoint;
    private long claimed;
    private long stored;

    /**
     * The limit knows nothing of what else fills the heap. The collector frees this before it would fail, which lets
     * the execution under way finish, and tells the search to let go.
     */
    private @Nullable SoftReference<byte[]> reserve;

    public Allowance(Runnable checkpoint, long memoryLimit) {
        this.checkpoint = checkpoint;
        this.memoryLimit = memoryLimit;
    }

    /** Counts work, in units of some ten nanoseconds. Counting, unlike timing, lets a seed fix the search. */
    public void spend(long units) {
        work += units;
        if (work < nextCheckpoint) return;
        nextCheckpoint = work + WORK_PER_CHECKPOINT;
        checkpoint.run();
    }

    public long spent() {
        return work;
    }

    /** To be called before work arrays grow. They never shrink. */
    public void claim(long bytes) {
        claimed += bytes;
        checkRoom(0);
    }

    /** Says how much is now kept about earlier executions. */
    public void store(long bytes) {
        stored = bytes;
        checkRoom(0);
    }

    /** Throws unless so many more bytes would fit. */
    public void checkRoom(long bytes) {
        long needed = bytes() + bytes;
        if (needed > memoryLimit || (reserve != null && reserve.get() == null)) throw new Exceeded();
        int reserveBytes = (int) Math.min(MAX_RESERVE_BYTES, memoryLimit / 8);
        if (reserve == null && needed > reserveBytes / 2) reserve = new SoftReference<>(new byte[reserveBytes]);
    }

    public long bytes() {
        return claimed + stored;
    }

    public long memoryLimit() {
        return memoryLimit;
    }
}
