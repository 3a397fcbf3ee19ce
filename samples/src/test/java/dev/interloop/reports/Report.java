package dev.interloop.reports;

import static org.assertj.core.api.Assertions.assertThat;

import dev.interloop.harness.Explored;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A failure's message, as a user sees it. */
record Report(String text) {
    private static final Pattern TOKEN = Pattern.compile("-Dinterloop\\.replay=(\\S+)");

    /** Explores a test that fails, and holds its report to one screen. */
    static Report of(Class<?> fixture, String method, Map<String, String> parameters) {
        Explored explored = Explored.run(fixture, method, parameters).is("failed", "deadlock", "livelock");
        List<String> lines = explored.message().lines().toList();
        assertThat(lines)
                .hasSizeLessThanOrEqualTo(60)
                .allSatisfy(line -> assertThat(line).hasSizeLessThanOrEqualTo(120));
        return new Report(explored.message());
    }

    static Report of(Class<?> fixture, String method) {
        return of(fixture, method, Map.of());
    }

    String token() {
        Matcher token = TOKEN.matcher(text);
        assertThat(token.find()).as(text).isTrue();
        assertThat(token.group(1)).matches("1\\.[A-Za-z0-9._~-]+");
        return token.group(1);
    }

    Path picture() {
        String pointer = text.substring(text.lastIndexOf("Picture: ") + "Picture: ".length());
        return pointer.startsWith("file:")
                ? Path.of(URI.create(pointer))
                : Path.of(pointer).toAbsolutePath();
    }

    /** Without what depends on the search, the machine or the JDK's own steps. */
    String stable() {
        return text.replaceFirst(", \\d+ executions?, [\\d.]+ s", ", <executions>, <time>")
                .replace(token(), "<token>")
                .replaceFirst("Picture: .*", "Picture: <file>");
    }

    /** With lines joined and padding removed, to compare sentences and rows. */
    String flowing() {
        return text.replaceAll("\\s+", " ");
    }
}
