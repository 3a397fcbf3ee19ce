package dev.interloop.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;
import org.junit.platform.launcher.listeners.TestExecutionSummary;

/** Runs code in a JVM of its own, on this JDK and class path, for what happens only once in a JVM or spoils it. */
public final class FreshJvm {
    private static final long PATIENCE_MINUTES = 5;

    private FreshJvm() {}

    /** Launches test classes in this order, and returns all that was printed. The last line counts the results. */
    public static String launch(List<String> options, Class<?>... fixtures) throws IOException, InterruptedException {
        return run(
                options, FreshJvm.class, Stream.of(fixtures).map(Class::getName).toList());
    }

    /** Returns what the program has printed. It must end by itself, and normally. */
    public static String run(List<String> options, Class<?> main, List<String> arguments)
            throws IOException, InterruptedException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(List.of("-XX:TieredStopAtLevel=1", "-cp", System.getProperty("java.class.path")));
        command.addAll(options);
        command.add(main.getName());
        command.addAll(arguments);
        Path log = Files.createTempFile("interloop", ".log");
        Process process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            boolean ended = process.waitFor(PATIENCE_MINUTES, TimeUnit.MINUTES);
            String output = Files.readString(log);
            assertThat(ended && process.exitValue() == 0)
                    .as("ends normally:%n%s", output)
                    .isTrue();
            return output;
        } finally {
            process.destroyForcibly();
            Files.delete(log);
        }
    }

    public static void main(String[] classes) {
        // As in a user's build, the listener that these samples switch off is on.
        System.setProperty("junit.platform.execution.listeners.deactivate", "none");
        LauncherDiscoveryRequestBuilder request = LauncherDiscoveryRequestBuilder.request();
        for (String name : classes) request.selectors(DiscoverySelectors.selectClass(name));
        SummaryGeneratingListener listener = new SummaryGeneratingListener();
        LauncherFactory.create().execute(request.build(), listener);
        TestExecutionSummary summary = listener.getSummary();
        for (TestExecutionSummary.Failure failure : summary.getFailures()) System.out.println(failure.getException());
        System.out.println(
                "succeeded: " + summary.getTestsSucceededCount() + ", failed: " + summary.getTotalFailureCount());
    }
}
