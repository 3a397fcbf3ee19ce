package dev.interloop.agent.model;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** The classes that declare hooks. Each package of models lists its own in a resource, {@code hooks.txt}. */
public final class Catalogue {
    private static final List<String> PACKAGES =
            List.of("", "android/", "executor/", "jdk/", "memory/", "mock/", "sync/");

    private Catalogue() {}

    /** Names rather than classes, since a model can be initialised only after its hooks are in place. */
    public static List<String> internalNames() throws IOException {
        List<String> names = new ArrayList<>();
        for (String each : PACKAGES) {
            String directory = Catalogue.class.getPackageName().replace('.', '/') + "/" + each;
            try (InputStream in = Objects.requireNonNull(Catalogue.class.getResourceAsStream(each + "hooks.txt"))) {
                for (String line : new String(in.readAllBytes(), StandardCharsets.UTF_8).split("\n", -1)) {
                    if (!line.isBlank()) names.add(directory + line.strip());
                }
            }
        }
        return names;
    }
}
