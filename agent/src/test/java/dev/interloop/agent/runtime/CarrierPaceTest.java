package dev.interloop.agent.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** On a simulated clock. */
class CarrierPaceTest {
    private static final long PARKED_NANOS = 10_000;
    private static final int HANDOVERS = 1_000_000;

    private final CarrierPace pace = new CarrierPace();
    private long now = Long.MAX_VALUE - 1_000_000;

    @Test
    void aShortSearchNeverYields() {
        assertThat(nanosEach(2_000, 1)).isEqualTo(PARKED_NANOS);
    }

    @Test
    void yieldsWhereThatIsQuicker() {
        assertThat(nanosEach(HANDOVERS, 3_000)).isLessThan(3_200);
    }

    @ParameterizedTest
    @ValueSource(longs = {10_100, 20_000, 100_000, 3_000_000, 100_000_000})
    void losesLittleWhereYieldingIsSlower(long yieldedNanos) {
        assertThat(nanosEach(HANDOVERS, yieldedNanos)).isLessThan(PARKED_NANOS * 103 / 100);
    }

    @Test
    void followsTheLoadOfTheMachine() {
        nanosEach(HANDOVERS, 3_000);
        assertThat(nanosEach(HANDOVERS, 3_000_000)).isLessThan(PARKED_NANOS * 112 / 100);
        assertThat(nanosEach(HANDOVERS, 3_000)).isLessThan(3_500);
    }

    private long nanosEach(int handovers, long yieldedNanos) {
        long start = now;
        for (int i = 0; i < handovers; i++) {
            pace.handedOver(now);
            now += pace.yields() ? yieldedNanos : PARKED_NANOS;
        }
        return (now - start) / handovers;
    }
}
