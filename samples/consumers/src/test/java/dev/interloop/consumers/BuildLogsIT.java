package dev.interloop.consumers;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each line of a project's {@code expected.txt} is in its build log, but for those that start with "not ". */
class BuildLogsIT {
    private static final String NOT = "not ";

    static List<Path> builtProjects() throws IOException {
        try (Stream<Path> entries = Files.list(Path.of("target", "it"))) {
            return entries.filter(Files::isDirectory).sorted().toList();
        }
    }

    @ParameterizedTest
    @MethodSource("builtProjects")
    void theLogIsAsExpected(Path project) throws IOException {
        String log = Files.readString(project.resolve("build.log"), StandardCharsets.ISO_8859_1);
        List<String> lines = Files.readAllLines(project.resolve("expected.txt"));
        assertThat(lines).isNotEmpty();
        for (String line : lines) {
            if (line.startsWith(NOT)) assertThat(log).doesNotContain(line.substring(NOT.length()));
            else assertThat(log).contains(line);
        }
    }
}
