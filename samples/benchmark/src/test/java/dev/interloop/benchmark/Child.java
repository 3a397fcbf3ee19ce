package dev.interloop.benchmark;

import static org.junit.platform.engine.discovery.DiscoverySelectors.selectClass;

import java.io.IOException;
import java.util.List;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;
import org.junit.platform.launcher.listeners.TestExecutionSummary;

/** The main class of a measured JVM. It runs a test class through JUnit, as a build does, whichever tool that uses. */
public final class Child {
    private Child() {}

    public static void main(String[] arguments) throws IOException {
        List<TestExecutionSummary.Failure> failures = launch(arguments[0]);
        for (TestExecutionSummary.Failure failure : failures) System.out.println(failure.getException());
        finish(failures.isEmpty() ? "passed" : "failed");
        System.exit(0);
    }

    static List<TestExecutionSummary.Failure> launch(String subject) {
        SummaryGeneratingListener listener = new SummaryGeneratingListener();
        LauncherFactory.create()
                .execute(
                        LauncherDiscoveryRequestBuilder.request()
                                .selectors(selectClass(Subjects.class.getName() + "$" + subject))
                                .build(),
                        listener);
        return listener.getSummary().getFailures();
    }

    static void report(String key, Object value) {
        System.out.println("@" + key + "=" + value);
    }

    static void finish(String result) throws IOException {
        report("result", result);
        String kilobytes = Linux.value("/proc/self/status", "VmHWM").orElse("NaN kB");
        report("peakMegabytes", Double.parseDouble(kilobytes.split(" ")[0]) / 1024);
    }
}
