package dev.interloop.engine;

import dev.interloop.engine.report.FailureReport;
import dev.interloop.engine.report.races.RaceNote;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The result of exploring one test.
 *
 * @param notes what follows the summary line: why the search is incomplete, for one
 * @param report for a verdict that fails the test, the text that explains it; else empty
 * @param cause what the program threw, if it did
 * @param failure the token and the picture, for a failure that has them
 */
public record Outcome(
        Verdict verdict,
        long executions,
        double seconds,
        List<String> notes,
        String report,
        @Nullable Throwable cause,
        List<RaceNote> races,
        @Nullable FailureReport failure) {
    public Outcome(
            Verdict verdict,
            long executions,
            double seconds,
            List<String> notes,
            String report,
            @Nullable Throwable cause) {
        this(verdict, executions, seconds, notes, report, cause, List.of(), null);
    }

    public static Outcome error(String message, @Nullable Throwable cause) {
        return new Outcome(Verdict.ERROR, 0, 0, List.of(), message, cause);
    }

    Outcome withNote(String note) {
        List<String> more = Stream.concat(notes.stream(), Stream.of(note)).toList();
        return new Outcome(verdict, executions, seconds, more, report, cause, races, failure);
    }

    /** The line that tools parse. Its form is fixed. */
    public String summary(String test) {
        // A formatter would load the locale data, which takes longer than most searches.
        long tenths = Math.round(seconds * 10);
        return "[interloop] " + test + ": " + verdict + ", " + executions + " execution" + (executions == 1 ? "" : "s")
                + ", " + tenths / 10 + "." + tenths % 10 + " s";
    }
}
