package dev.interloop.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.platform.engine.DiscoverySelector;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.Launcher;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.core.LauncherConfig;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;

/**
 * What a user sees of tests that are started through the Platform's launcher, as IDEs and build tools do.
 *
 * @param results by display name, in order, and for each container that did not succeed
 * @param journal what the tests have noted in the {@link Journal}
 */
public record Launched(
        Map<String, TestExecutionResult> results, List<String> skipped, String output, List<String> journal) {
    private static final Pattern SUMMARY =
            Pattern.compile("^\\[interloop] (\\S+: \\w+), \\d+ execution", Pattern.MULTILINE);

    public static Launched of(Class<?> fixture, String... settings) {
        return of(List.of(DiscoverySelectors.selectClass(fixture)), settings);
    }

    /** Each setting is a configuration parameter, as {@code key=value}. */
    public static Launched of(List<DiscoverySelector> selectors, String... settings) {
        LauncherDiscoveryRequestBuilder request =
                LauncherDiscoveryRequestBuilder.request().selectors(selectors);
        for (String setting : settings)
            request.configurationParameter(setting.split("=", 2)[0], setting.split("=", 2)[1]);
        Map<String, TestExecutionResult> results = Collections.synchronizedMap(new LinkedHashMap<>());
        List<String> skipped = Collections.synchronizedList(new ArrayList<>());
        TestExecutionListener listener = new TestExecutionListener() {
            @Override
            public void executionSkipped(TestIdentifier node, String reason) {
                skipped.add(node.getDisplayName());
            }

            @Override
            public void executionFinished(TestIdentifier node, TestExecutionResult result) {
                if (node.isTest() || result.getThrowable().isPresent()) results.put(node.getDisplayName(), result);
            }
        };
        // A build tool's own listeners would take these tests for the build's.
        Launcher launcher = LauncherFactory.create(LauncherConfig.builder()
                .enableTestExecutionListenerAutoRegistration(false)
                .build());
        Journal.take();
        String output = Console.capture(() -> launcher.execute(request.build(), listener));
        return new Launched(results, skipped, output, Journal.take());
    }

    /** Each summary line as far as its verdict, such as {@code Fixture#test: complete}. */
    public List<String> summaries() {
        return SUMMARY.matcher(output).results().map(line -> line.group(1)).toList();
    }

    public Launched allPass() {
        assertThat(results).isNotEmpty();
        results.forEach((name, result) -> {
            if (result.getStatus() == TestExecutionResult.Status.SUCCESSFUL) return;
            throw new AssertionError(
                    name + " did not pass:\n" + output, result.getThrowable().orElse(null));
        });
        return this;
    }

    public Throwable thrownBy(String displayName) {
        assertThat(results).containsKey(displayName);
        return results.get(displayName).getThrowable().orElseThrow(() -> new AssertionError(displayName + " passed"));
    }
}
