package dev.interloop.reports;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.interloop.EventDrivenExplore;
import dev.interloop.engine.report.ResultFiles;
import dev.interloop.engine.report.TestIdentity;
import dev.interloop.harness.Concurrently;
import dev.interloop.harness.Explored;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ResultFileTest {
    private static final String FIXED = "reports.fixed";

    @AfterEach
    void breakItAgain() {
        System.clearProperty(FIXED);
    }

    private static ResultFiles filesOf(String method) {
        String id = "[engine:junit-jupiter]/[class:" + Fixture.class.getName() + "]/[method:" + method + "()]";
        return new ResultFiles(new TestIdentity(Fixture.class, "Fixture#" + method, id));
    }

    /** Without the values that are free to change. */
    private static List<String> members(String json) {
        return json.replaceAll("(\"(executions|seconds)\": )[\\d.]+", "$1<number>")
                .replaceAll("(\"(report|replay)\": )\".+\"", "$1<text>")
                .replaceAll("\\.java:\\d+", ".java")
                .lines()
                .map(line -> line.replaceFirst(",$", ""))
                .toList();
    }

    /** A reader of version 1 needs each of its members; it must put up with new ones. */
    @Test
    void aFailureIsWrittenAsVersion1WasStored() throws IOException {
        Report report = Report.of(Fixture.class, "lostUpdate");
        String json = Files.readString(filesOf("lostUpdate").result());
        assertThat(members(json)).containsSubsequence(members(Stored.text("result-1.json")));
        assertThat(json).contains("\"replay\": \"" + report.token() + "\"");
        assertThat(report.picture()).isEqualTo(filesOf("lostUpdate").picture()).exists();
    }

    @Test
    void aPassReplacesTheResultAndRemovesTheOldPicture() throws IOException {
        Path picture = Report.of(Fixture.class, "lostUpdate").picture();
        System.setProperty(FIXED, "true");
        Explored.run(Fixture.class, "lostUpdate").is("complete");
        assertThat(picture).doesNotExist();
        assertThat(Files.readString(filesOf("lostUpdate").result()))
                .contains("\"verdict\": \"complete\"", "\"replay\": null", "\"subject\": \"Fixture.count\"");
    }

    @Test
    void usersTextIsEscaped() throws IOException {
        Report.of(Fixture.class, "awkwardMessage");
        assertThat(Files.readString(filesOf("awkwardMessage").result()))
                .contains("\"thrown\": \"java.lang.AssertionError: \\\"a\\\\b\\\"\\n\\u0001\\u00e9\"");
    }

    @Test
    void aNameCannotLeadOutOfTheFolderOrClashWithAnother() {
        Path usual = filesOf("lostUpdate").result();
        Path first = new ResultFiles(new TestIdentity(Fixture.class, "../../a b:" + "x".repeat(300), "1")).result();
        Path second = new ResultFiles(new TestIdentity(Fixture.class, "../../a b:" + "x".repeat(300), "2")).result();
        assertThat(first).hasParentRaw(usual.getParent()).isNotEqualTo(second);
        assertThat(first.getFileName().toString()).matches("a-b-x{1,60}-\\p{XDigit}+\\.json");
    }

    static class Fixture {
        int count;

        @EventDrivenExplore
        void lostUpdate() throws Exception {
            Concurrently.run(() -> count++, () -> count++);
            if (!Boolean.getBoolean(FIXED)) assertEquals(2, count);
        }

        @EventDrivenExplore
        void awkwardMessage() {
            throw new AssertionError("\"a\\b\"\n\1é");
        }
    }
}
