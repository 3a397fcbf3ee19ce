package dev.interloop.engine.search;

/** The program did not repeat what it had done under the same schedule. */
public final class Divergence extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Divergence(String message) {
        super(message, null, false, false);
    }

    /** The runner followed the schedule, but the trace is not the one that the schedule was taken from. */
    public static Divergence inPrefix() {
        return new Divergence("the same schedule led to other steps, or to steps on other objects, than before");
    }
}
