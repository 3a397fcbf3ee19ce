package dev.interloop.harness;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** Notes that outlast an execution. Printing makes no steps, so nothing undoes it. */
public final class Journal {
    private static final ByteArrayOutputStream TEXT = new ByteArrayOutputStream();
    private static final PrintStream OUT = new PrintStream(TEXT, true, StandardCharsets.UTF_8);

    private Journal() {}

    public static void note(Object event) {
        OUT.println(event);
    }

    /** Returns the notes so far, and forgets them. */
    static List<String> take() {
        List<String> notes = TEXT.toString(StandardCharsets.UTF_8).lines().toList();
        TEXT.reset();
        return notes;
    }
}
