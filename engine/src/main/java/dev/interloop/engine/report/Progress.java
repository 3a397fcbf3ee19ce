package dev.interloop.engine.report;

import java.io.PrintStream;
import java.util.Locale;

/** Says every few seconds that a search is still going. The lines cannot be taken for a summary line. */
public final class Progress {
    private static final double INTERVAL_SECONDS = 3;

    private final PrintStream console;
    private final String test;
    private double next = INTERVAL_SECONDS;

    public Progress(PrintStream console, String test) {
        this.console = console;
        this.test = test;
    }

    public void update(long executions, double seconds) {
        if (seconds < next) return;
        next = seconds + INTERVAL_SECONDS;
        console.printf(Locale.ROOT, "  ... exploring %s, %,d executions after %.0f s%n", test, executions, seconds);
    }
}
