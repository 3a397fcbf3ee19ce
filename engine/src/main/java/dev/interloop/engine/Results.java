package dev.interloop.engine;

import dev.interloop.engine.report.TestIdentity;

/** Makes an outcome known. */
public final class Results {
    private Results() {}

    /** Prints the summary line and what follows it. Call it once for each test, whatever the outcome. */
    public static void publish(TestIdentity test, Outcome outcome) {
        System.out.println(outcome.summary(test.name()));
        for (String note : outcome.notes()) System.out.println("  " + note);
    }
}
