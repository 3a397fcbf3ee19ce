package dev.interloop.engine;

import dev.interloop.engine.report.FailureReport;
import dev.interloop.engine.report.ResultFiles;
import dev.interloop.engine.report.TestIdentity;
import dev.interloop.engine.report.races.RaceNote;
import dev.interloop.engine.report.render.Json;
import dev.interloop.engine.report.render.Lines;
import dev.interloop.engine.report.steps.Throwables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** Makes an outcome known: on the console, and as a JSON file. */
public final class Results {
    /** Raised only if a member of the JSON changes its meaning or goes away. */
    private static final int FORMAT = 1;

    private static final int MAX_RACES_PRINTED = 3;

    private Results() {}

    /** Prints the summary line and what follows it. Call it once for each test, whatever the outcome. */
    public static void publish(TestIdentity test, Outcome outcome) {
        List<String> notes = new ArrayList<>(outcome.notes());
        // A report names the race that matters, and has no room for the others.
        if (outcome.report().isEmpty()) notes.addAll(describe(outcome.races()));
        ResultFiles files = new ResultFiles(test);
        try {
            files.write(files.result(), json(test, outcome));
            if (outcome.failure() == null) Files.deleteIfExists(files.picture());
        } catch (IOException e) {
            notes.add(Lines.clip("the result could not be written: " + e));
        }
        StringJoiner text = new StringJoiner(System.lineSeparator() + "  ").add(outcome.summary(test.name()));
        notes.forEach(text::add);
        System.out.println(text);
    }

    private static List<String> describe(List<RaceNote> races) {
        List<String> lines = new ArrayList<>();
        races.stream().limit(MAX_RACES_PRINTED).forEach(race -> lines.addAll(race.lines()));
        int more = races.size() - MAX_RACES_PRINTED;
        if (more > 0) lines.add("and " + more + " more, listed in this test's JSON result");
        return lines;
    }

    static String json(TestIdentity test, Outcome outcome) {
        FailureReport failure = outcome.failure();
        Path picture = failure == null ? null : failure.picture();
        Throwable cause = outcome.cause();
        return Json.of(Json.object(
                "format", FORMAT,
                "test", test.name(),
                "class", test.type().getName(),
                "id", test.id(),
                "verdict", outcome.verdict(),
                "executions", outcome.executions(),
                "seconds", Math.round(outcome.seconds() * 1000) / 1000.0,
                "notes", outcome.notes(),
                "dataRaces", outcome.races().stream().map(Results::json).toList(),
                "report", outcome.report().isEmpty() ? null : outcome.report(),
                "thrown", cause == null ? null : Throwables.text(cause),
                "replay", failure == null ? null : failure.token(),
                "picture", picture == null ? null : picture.getFileName()));
    }

    private static Object json(RaceNote race) {
        List<?> accesses = Stream.of(race.first(), race.second())
                .map(access -> Json.object("kind", access.kind(), "at", access.place()))
                .toList();
        return Json.object("subject", race.subject(), "accesses", accesses);
    }
}
