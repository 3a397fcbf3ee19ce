package example;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import dev.interloop.EventDrivenExplore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The features that differ inside from one version of JUnit to the next. */
class JupiterFeaturesTest {
    @RegisterExtension
    final BeforeEachCallback counting = context -> context.getStore(ExtensionContext.Namespace.GLOBAL)
            .getOrComputeIfAbsent("counted", key -> ++this.callbacks);

    @AutoClose("shutdown")
    final ExecutorService executor = Executors.newSingleThreadExecutor();

    @TempDir
    Path directory;

    int callbacks;
    int value;

    @BeforeEach
    void createFile(TestInfo info) throws IOException {
        Files.createFile(directory.resolve(info.getTestMethod().orElseThrow().getName()));
    }

    void race() throws Exception {
        Future<?> other = executor.submit(() -> value = 1);
        value = 2;
        other.get();
        assertEquals(1, callbacks);
    }

    @EventDrivenExplore
    @Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void timeouts() {
        assertTimeoutPreemptively(Duration.ofMillis(1), this::race);
    }

    @Nested
    class Inner {
        @ParameterizedTest
        @ValueSource(ints = {1, 2})
        @EventDrivenExplore
        void atLeast(int least) throws Exception {
            race();
            assertEquals(value, Math.max(least, value));
        }
    }
}
