package dev.interloop.agent.runtime;

/**
 * Decides how pooled threads wait for their turn. On an idle machine a handover by yielding takes a third of the time
 * of one by parking; on a busy machine it can take a thousand times as long. So phases of the two alternate, and
 * yielding ends as soon as it falls behind the pace of the parking before it.
 */
final class CarrierPace {
    /** The handovers in the shortest phase of parking. A search with fewer never yields. */
    private static final int PARKED = 2_048;

    /** The handovers in the longest phase of yielding, after which the pace of parking is out of date. */
    private static final int YIELDED = 64 * PARKED;

    /** By how many handovers yielding may fall behind, since it begins with every thread asleep. */
    private static final int GRACE = 64;

    /** After yielding has lost some time, parking goes on for this many times as long. */
    private static final int PENALTY = 64;

    private volatile boolean yielding;
    private long phaseStart;
    private long phaseLength = PARKED;

    /** Since the one that began the phase. */
    private long handovers = -1;

    private long nanosWhenParked;

    /** Safe from any thread. */
    boolean yields() {
        return yielding;
    }

    /** Call for each handover, with the time in nanoseconds. */
    void handedOver(long now) {
        if (++handovers == 0) phaseStart = now;
        long elapsed = now - phaseStart;
        if (yielding) {
            long behind = elapsed / nanosWhenParked - handovers;
            if (behind > GRACE || handovers == phaseLength) begin(now, false, Math.max(PARKED, PENALTY * behind));
        } else if (handovers == phaseLength) {
            nanosWhenParked = Math.max(1, elapsed / handovers);
            begin(now, true, YIELDED);
        }
    }

    private void begin(long now, boolean yields, long length) {
        phaseStart = now;
        yielding = yields;
        phaseLength = length;
        handovers = 0;
    }
}
