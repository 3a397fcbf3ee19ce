package dev.interloop.engine.report;

import dev.interloop.agent.trace.Hashing;
import java.util.HexFormat;

/**
 * Which test is explored.
 *
 * @param type the class that runs the test, whose place on disk tells where the build directory is
 * @param name what the summary line calls the test, such as {@code ScreenTest#closes}
 * @param id tells the test from all others in any JVM, and so each invocation of a template: JUnit's unique id
 */
public record TestIdentity(Class<?> type, String name, String id) {
    private static final int MAX_STEM = 60;
    private static final int HASH_DIGITS = 12;

    /** What a token knows its test by. */
    public int hash() {
        return (int) digest();
    }

    /** A name that is safe on any file system. The hash keeps tests apart whose names are cut or cleaned alike. */
    String fileStem() {
        String stem = name.replaceAll("[^A-Za-z0-9_]+", "-").replaceAll("^-|-$", "");
        return (stem.isEmpty() ? "test" : stem.substring(0, Math.min(stem.length(), MAX_STEM))) + "-"
                + HexFormat.of().toHexDigits(digest(), HASH_DIGITS);
    }

    /** A suite puts its own segments before the test's, which is the same test with and without them. */
    private long digest() {
        long digest = 0;
        for (int i = Math.max(0, id.lastIndexOf("[engine:")); i < id.length(); i++) {
            digest = Hashing.mix(digest, id.charAt(i));
        }
        return digest;
    }
}
