package dev.interloop.benchmark;

import java.io.IOException;
import java.io.Reader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;

/** A JDK to measure on. */
record Jdk(Path home, String version) {
    /** In the working directory, so that a run neither depends on the user's cache nor disturbs it. */
    static final String CACHE = "-Dinterloop.cache=" + Path.of("class-cache").toAbsolutePath();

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
        List<String> command = new ArrayList<>(List.of(java(), CACHE, "-cp", System.getProperty("java.class.path")));
        command.addAll(List.of(options));
        command.addAll(List.of(Child.class.getName(), subject));
        long start = System.nanoTime();
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        if (process.waitFor() != 0) throw new IllegalStateException(subject + " " + List.of(options) + ":\n" + output);
        return new Run((System.nanoTime() - start) / 1e9, output);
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
