package dev.interloop.agent.model.android;

/**
 * When a message is to run.
 *
 * @param relative whether {@code millis} is a delay, or else an uptime
 */
record Due(boolean relative, long millis) {
    static final Due NOW = new Due(true, 0);
    /** Android gives the uptime zero this meaning, whichever method it comes through. */
    static final Due FRONT = new Due(false, 0);

    /** As the name of a {@code post} or {@code send} method says. */
    static Due of(Call call) {
        if (call.method().endsWith("AtFrontOfQueue")) return FRONT;
        return call.method().endsWith("AtTime")
                ? new Due(false, call.millis())
                : new Due(true, Math.max(0, call.millis()));
    }

    boolean needsClock() {
        return millis != 0;
    }

    /** A huge delay overflows into the past, as it does on a device. */
    long uptime(long now) {
        return relative ? now + millis : millis;
    }
}
