package dev.interloop.reports;

import dev.interloop.harness.FreshJvm;
import dev.interloop.harness.Launched;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.platform.engine.discovery.DiscoverySelectors;

/** Replays a token in a JVM of its own, where no class is loaded and no cache is warm. */
final class FreshReplay {
    private FreshReplay() {}

    /** Returns the output, followed by the failure's message. */
    static String of(Class<?> fixture, String method, String token, String... jvmOptions)
            throws IOException, InterruptedException {
        List<String> options = new ArrayList<>(List.of(jvmOptions));
        options.addAll(List.of("-ea", "-Dinterloop.replay=" + token));
        return FreshJvm.run(options, FreshReplay.class, List.of(fixture.getName(), method));
    }

    /** Selects the test by name, as an IDE does. */
    public static void main(String[] arguments) {
        Launched launched = Launched.of(List.of(DiscoverySelectors.selectMethod(arguments[0], arguments[1])));
        System.out.println(
                launched.output() + launched.thrownBy(arguments[1] + "()").getMessage());
    }
}
