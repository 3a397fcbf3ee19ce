package dev.interloop.benchmark;

import java.io.File;
import java.io.IOException;
import java.io.Reader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.StringJoiner;
import java.util.regex.Pattern;

/** A JDK to measure on. */
record Jdk(Path home, String version) {
    /** In the working directory, so that a run neither depends on the user's cache nor disturbs it. */
    static final String CACHE = "-Dinterloop.cache=" + Path.of("class-cache").toAbsolutePath();

    private static final Pattern JUNIT = Pattern.compile("junit-|opentest4j-|apiguardian-");
    private static final Pattern JMH = Pattern.compile("jmh-|jopt-simple-|commons-math");

    static Jdk at(Path home) throws IOException {
        Properties release = new Properties();
        try (Reader in = Files.newBufferedReader(home.resolve("release"))) {
            release.load(in);
        } catch (IOException e) {
            throw new IOException(home + " is not the home of a JDK", e);
        }
        return new Jdk(home, release.getProperty("JAVA_VERSION").replace("\"", ""));
    }

    int feature() {
        return Integer.parseInt(version.split("\\D")[0]);
    }

    String java() {
        return home.resolve("bin/java").toString();
    }

    /** Each workload loads JDK classes of its own. */
    void warmCache() throws IOException, InterruptedException {
        run("WarmsCache");
    }

    /** Runs one of the {@link Subjects} in a new JVM. Later options override earlier ones. */
    Run run(String subject, String... options) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(java(), CACHE, "-cp", classPath(subject)));
        command.addAll(List.of(options));
        command.addAll(List.of(Child.class.getName(), subject));
        long start = System.nanoTime();
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        if (process.waitFor() != 0) throw new IllegalStateException(subject + " " + List.of(options) + ":\n" + output);
        return new Run((System.nanoTime() - start) / 1e9, output);
    }

    /** JUnit opens every jar as it starts, so each tool gets its own and not the other's, as in a user's build. */
    private static String classPath(String subject) {
        boolean forPeer = subject.equals(Subjects.UnderLincheck.class.getSimpleName());
        StringJoiner path = new StringJoiner(File.pathSeparator);
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
            String name = new File(entry).getName();
            boolean common = !name.endsWith(".jar") || JUNIT.matcher(name).lookingAt();
            boolean ours = name.startsWith("interloop-");
            if (common || (ours != forPeer && !JMH.matcher(name).lookingAt())) path.add(entry);
        }
        return path.toString();
    }

    /** Of several runs, the one whose time is the median. */
    Run median(String subject, String... options) throws IOException, InterruptedException {
        List<Run> runs = new ArrayList<>();
        for (int i = 0; i < Run.REPEATS; i++) runs.add(run(subject, options));
        return Run.median(runs);
    }

    @Override
    public String toString() {
        return String.valueOf(feature());
    }
}
