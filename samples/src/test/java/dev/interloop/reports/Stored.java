package dev.interloop.reports;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Objects;

/** The files that these tests keep as resources. */
final class Stored {
    private Stored() {}

    static String text(String name) throws IOException {
        try (InputStream in = Objects.requireNonNull(Stored.class.getResourceAsStream(name), name)) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        }
    }
}
