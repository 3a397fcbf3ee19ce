package dev.interloop.agent.model.jdk;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.EvenMuted;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Hashing;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Gives a temporary file the same name in each execution, since names end up in hash tables. The JDK still creates it
 * exclusively. Where the name is taken or unusual, the JDK chooses.
 */
public final class TemporaryFiles {
    /** Muted code takes no steps, so all the files that it makes in a row start from the same number. */
    private static final int ATTEMPTS = 8;

    private static final int MAX_AFFIXES = 200;

    private TemporaryFiles() {}

    @Intercept("java/nio/file/TempFileHelper.generatePath")
    @EvenMuted
    public static Object namePath(Task task, String prefix, String suffix, Path directory) {
        Path path = freePath(task, prefix, suffix, directory);
        return path == null ? Bridge.PROCEED : path;
    }

    @Intercept("java/io/File$TempDirectory.generateFile")
    @EvenMuted
    public static Object nameFile(Task task, String prefix, String suffix, File directory) {
        Path path = isPlain(directory.getPath(), "/\\: ") ? freePath(task, prefix, suffix, directory.toPath()) : null;
        return path == null ? Bridge.PROCEED : path.toFile();
    }

    private static @Nullable Path freePath(Task task, String prefix, String suffix, Path directory) {
        if (prefix.length() + suffix.length() > MAX_AFFIXES || !isPlain(prefix + suffix, "")) return null;
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            long number = Hashing.mix(task.position(), attempt);
            Path path = directory.resolve(prefix + Long.toUnsignedString(number) + suffix);
            if (!Files.exists(path, LinkOption.NOFOLLOW_LINKS)) return path;
        }
        return null;
    }

    private static boolean isPlain(String text, String alsoAllowed) {
        for (int i = 0; i < text.length(); i++) {
            char each = text.charAt(i);
            boolean usual = each < 128 && (Character.isLetterOrDigit(each) || "-_.".indexOf(each) >= 0);
            if (!usual && alsoAllowed.indexOf(each) < 0) return false;
        }
        return true;
    }
}
