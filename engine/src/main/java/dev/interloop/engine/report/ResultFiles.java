package dev.interloop.engine.report;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.CodeSource;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The files of one test, in the folder {@code interloop} of the build directory. */
public final class ResultFiles {
    private static final List<String> BUILD_DIRECTORIES = List.of("target", "build", "out");

    /** Gradle's {@code build/intermediates/javac/debugUnitTest/compile.../classes} is the deepest. */
    private static final int MAX_DEPTH = 6;

    private final Path directory;
    private final String stem;

    public ResultFiles(TestIdentity test) {
        directory = buildDirectory(classesOf(test.type()), Path.of("").toAbsolutePath())
                .resolve("interloop");
        stem = test.fileStem();
    }

    private static @Nullable Path classesOf(Class<?> type) {
        CodeSource source = type.getProtectionDomain().getCodeSource();
        try {
            return source == null || source.getLocation() == null
                    ? null
                    : Path.of(source.getLocation().toURI());
        } catch (URISyntaxException | IllegalArgumentException | FileSystemNotFoundException e) {
            return null;
        }
    }

    /** Where the test's classes were built; failing that, what the working directory has, or else its "target". */
    static Path buildDirectory(@Nullable Path classes, Path working) {
        Path each = classes;
        for (int depth = 0; each != null && depth <= MAX_DEPTH; depth++, each = each.getParent()) {
            Path parent = each.getParent();
            String name = String.valueOf(each.getFileName());
            // A folder around the project may have such a name by chance.
            if (working.startsWith(each)) break;
            if (name.equals("test-classes") && parent != null) return parent;
            if (BUILD_DIRECTORIES.contains(name)) return each;
        }
        return BUILD_DIRECTORIES.stream()
                .map(working::resolve)
                .filter(Files::isDirectory)
                .findFirst()
                .orElse(working.resolve("target"));
    }

    public Path picture() {
        return directory.resolve(stem + ".html");
    }

    public Path result() {
        return directory.resolve(stem + ".json");
    }

    /** A reader sees the old file or the new one, never a part. */
    public void write(Path file, String content) throws IOException {
        Files.createDirectories(directory);
        Path partial = directory.resolve(file.getFileName() + "." + Long.toHexString(System.nanoTime()) + ".tmp");
        try {
            Files.write(partial, content.getBytes(StandardCharsets.UTF_8));
            Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(partial);
        }
    }
}
