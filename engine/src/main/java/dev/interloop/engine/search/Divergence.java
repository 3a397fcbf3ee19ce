package dev.interloop.engine.search;

/** The program did not repeat what it had done under the same schedule. */
public final class Divergence extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Divergence(String message) {
        super(message, null, false, false);
    }
}
