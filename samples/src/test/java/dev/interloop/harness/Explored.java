package dev.interloop.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectMethod;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.testkit.engine.EngineTestKit;
import org.junit.platform.testkit.engine.Event;

/** What a user sees of one explored test: its summary line, its output, and what JUnit was told. */
public record Explored(String verdict, long executions, String output, TestExecutionResult result) {
    private static final Pattern SUMMARY = Pattern.compile("\\[interloop] \\S*#\\w+[^:\\n]*: (\\w+), (\\d+) execution");

    public static Explored run(Class<?> fixture, String method) {
        return run(fixture, method, Map.of());
    }

    public static Explored run(Class<?> fixture, String method, Map<String, String> parameters) {
        Method test = Stream.of(fixture.getDeclaredMethods())
                .filter(each -> each.getName().equals(method))
                .findFirst()
                .orElseThrow();
        List<Event> finished = new ArrayList<>();
        String output = Console.capture(() -> finished.addAll(EngineTestKit.engine("junit-jupiter")
                .enableImplicitConfigurationParameters(true)
                .configurationParameters(parameters)
                .selectors(selectMethod(fixture, test))
                .execute()
                .testEvents()
                .finished()
                .list()));
        TestExecutionResult result = finished.get(0).getRequiredPayload(TestExecutionResult.class);
        Matcher summary = SUMMARY.matcher(output);
        if (!summary.find())
            throw new AssertionError("no summary line", result.getThrowable().orElse(null));
        return new Explored(summary.group(1), Long.parseLong(summary.group(2)), output, result);
    }

    public String message() {
        return result.getThrowable().map(Throwable::getMessage).orElse("");
    }

    public Explored is(String... verdicts) {
        if (!List.of(verdicts).contains(verdict)) {
            String text = "expected " + String.join(" or ", verdicts) + ", but got:\n" + output + message();
            throw new AssertionError(
                    text, result.getThrowable().map(Throwable::getCause).orElse(null));
        }
        return this;
    }

    public Explored says(String... texts) {
        assertThat(output + message()).contains(texts);
        return this;
    }
}
