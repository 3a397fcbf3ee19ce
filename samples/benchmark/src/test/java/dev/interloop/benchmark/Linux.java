package dev.interloop.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** Reads Linux's files of {@code key: value} lines. */
final class Linux {
    private Linux() {}

    /** Nothing on another system. */
    static Optional<String> value(String file, String key) throws IOException {
        if (!Files.isReadable(Path.of(file))) return Optional.empty();
        for (String line : Files.readAllLines(Path.of(file))) {
            if (line.startsWith(key))
                return Optional.of(line.substring(line.indexOf(':') + 1).strip());
        }
        return Optional.empty();
    }
}
