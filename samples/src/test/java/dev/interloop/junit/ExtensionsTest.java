package dev.interloop.junit;

import static dev.interloop.harness.Journal.note;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Concurrently;
import dev.interloop.harness.Launched;
import dev.interloop.harness.Race;
import dev.interloop.harness.Says;
import java.io.File;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.assertj.core.api.junit.jupiter.SoftAssertionsExtension;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.TestReporter;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.AfterTestExecutionCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.BeforeTestExecutionCallback;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.junit.jupiter.api.extension.ReflectiveInvocationContext;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.extension.TestExecutionExceptionHandler;
import org.junit.jupiter.api.extension.TestInstanceFactory;
import org.junit.jupiter.api.extension.TestInstanceFactoryContext;
import org.junit.jupiter.api.extension.TestInstancePostProcessor;
import org.junit.jupiter.api.extension.TestInstancePreConstructCallback;
import org.junit.jupiter.api.extension.TestInstancePreDestroyCallback;
import org.junit.jupiter.api.extension.TestWatcher;
import org.junit.jupiter.api.io.TempDir;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.testkit.engine.EngineTestKit;

/** Other extensions take part in each execution, and never besides. */
class ExtensionsTest {
    static class Everything
            implements TestInstancePreConstructCallback,
                    TestInstancePostProcessor,
                    BeforeEachCallback,
                    BeforeTestExecutionCallback,
                    InvocationInterceptor,
                    ParameterResolver,
                    TestExecutionExceptionHandler,
                    AfterTestExecutionCallback,
                    AfterEachCallback,
                    TestInstancePreDestroyCallback,
                    TestWatcher {
        @Override
        public void preConstructTestInstance(TestInstanceFactoryContext factory, ExtensionContext context) {
            note("preConstruct");
        }

        @Override
        public void postProcessTestInstance(Object instance, ExtensionContext context) {
            note("postProcess");
        }

        @Override
        @SuppressWarnings("deprecation") // JUnit before 5.13 closes nothing else.
        public void beforeEach(ExtensionContext context) {
            ExtensionContext.Store store = context.getStore(ExtensionContext.Namespace.GLOBAL);
            note("beforeEach " + store.get("key"));
            store.put("key", (ExtensionContext.Store.CloseableResource) () -> note("resource closed"));
            store.put("other", (AutoCloseable) () -> note("closed from 5.13 on"));
        }

        @Override
        public void beforeTestExecution(ExtensionContext context) {
            note("beforeTest");
        }

        @Override
        public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
            return parameter.getParameter().getType() == ExecutorService.class;
        }

        @Override
        public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
            note("resolve");
            return Executors.newSingleThreadExecutor();
        }

        @Override
        public void interceptTestMethod(
                Invocation<Void> invocation, ReflectiveInvocationContext<Method> call, ExtensionContext context)
                throws Throwable {
            note("intercept " + (call.getTarget().orElseThrow() == context.getRequiredTestInstance()));
            invocation.proceed();
        }

        @Override
        public void handleTestExecutionException(ExtensionContext context, Throwable thrown) {
            note("swallow " + thrown.getMessage());
        }

        @Override
        public void afterTestExecution(ExtensionContext context) {
            note("afterTest");
        }

        @Override
        public void afterEach(ExtensionContext context) {
            note("afterEach");
        }

        @Override
        public void preDestroyTestInstance(ExtensionContext context) {
            note("preDestroy");
        }

        @Override
        public void testSuccessful(ExtensionContext context) {
            note("successful");
        }
    }

    @ExtendWith(Everything.class)
    static class Extended {
        @Test
        void ordinary(ExecutorService executor) throws Exception {
            executor.submit(() -> note("test")).get();
            executor.shutdown();
            throw new IllegalStateException("this");
        }

        @EventDrivenExplore
        void explored(ExecutorService executor) throws Exception {
            Race.benign();
            ordinary(executor);
        }
    }

    private static Launched launch(String method, String... settings) {
        return Launched.of(
                        List.of(DiscoverySelectors.selectMethod(Extended.class, method, ExecutorService.class)),
                        settings)
                .allPass();
    }

    @Test
    void eachExecutionCallsAnExtensionAsJupiterDoes() {
        List<String> ordinary = launch("ordinary").journal();
        List<String> once = ordinary.subList(0, ordinary.indexOf("successful"));
        List<String> expected = Stream.of(List.of("preConstruct", "postProcess"), once, once, List.of("successful"))
                .flatMap(List::stream)
                .toList();
        assertThat(once).hasSizeBetween(12, 13).contains("resource closed");
        assertThat(launch("explored").journal()).isEqualTo(expected);
    }

    @Test
    void aTestIsStillExploredWhenConditionsAreOff() {
        assertThat(launch("explored", "junit.jupiter.conditions.deactivate=*").summaries())
                .containsExactly("Extended#explored: complete");
    }

    static class Loop implements BeforeEachCallback, AfterEachCallback {
        ExecutorService executor;

        @Override
        public void beforeEach(ExtensionContext context) {
            executor = Executors.newSingleThreadExecutor();
        }

        @Override
        public void afterEach(ExtensionContext context) {
            executor.shutdown();
        }
    }

    static class Fixture {
        @RegisterExtension
        final Loop own = new Loop();

        @RegisterExtension
        static final Loop SHARED = new Loop();

        int value;

        @EventDrivenExplore
        void bug_executorsOfRegisteredExtensionsAreUnderControl() throws Exception {
            Future<?> one = own.executor.submit(() -> value++);
            SHARED.executor.submit(() -> value++).get();
            one.get();
            assertEquals(2, value);
        }

        @EventDrivenExplore
        @Says("expected: <2> but was: <1>")
        void bug_anArrayAssertionReadsTheArray() throws Exception {
            int[] shared = {2};
            Concurrently.start(() -> shared[0] = 1);
            assertArrayEquals(new int[] {2}, shared);
        }

        @EventDrivenExplore
        void safe2_assertThrowsAndAssertJ() {
            assertThrows(IllegalStateException.class, () -> {
                Race.benign();
                throw new IllegalStateException();
            });
            assertThat(Map.of("a", List.of(1, 2)))
                    .containsKey("a")
                    .usingRecursiveComparison()
                    .isEqualTo(Map.of("a", List.of(1, 2)));
        }

        @EventDrivenExplore
        @ExtendWith(SoftAssertionsExtension.class)
        void safe2_softAssertions(SoftAssertions softly) throws Exception {
            Race.benign();
            softly.assertThat("text").startsWith("t");
        }

        @EventDrivenExplore
        @ExtendWith(SoftAssertionsExtension.class)
        void bug_softAssertions(SoftAssertions softly) throws Exception {
            softly.assertThat(Race.count()).isEqualTo(2);
        }

        @EventDrivenExplore
        @Says({"no ParameterResolver", "java.lang.String"})
        void bug_unresolvedParameter(String text) {}
    }

    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    static class Directories {
        @TempDir
        Path field;

        @EventDrivenExplore
        void passes(@TempDir File parameter) throws Exception {
            for (Path directory : List.of(field, parameter.toPath())) {
                note(directory);
                Files.createFile(directory.resolve("only once"));
            }
            Race.benign();
        }

        @EventDrivenExplore
        void fails() throws Exception {
            note(field);
            assertFalse(Files.exists(field.resolve("file")));
            Files.createFile(field.resolve("file"));
            Race.lostUpdate();
        }
    }

    @Test
    void temporaryDirectoriesAreFreshAndDeleted() {
        Launched run = Launched.of(Directories.class);
        assertThat(run.summaries())
                .containsExactlyInAnyOrder("Directories#passes: complete", "Directories#fails: failed");
        assertThat(run.thrownBy("fails()")).cause().hasMessage("an update was lost");
        assertThat(run.journal()).hasSizeGreaterThan(5).noneMatch(path -> Files.exists(Path.of(path)));
    }

    static class Reports {
        @EventDrivenExplore
        void test(TestReporter reporter) throws Exception {
            reporter.publishEntry("key", "value");
            Race.benign();
        }
    }

    @Test
    void aReportEntryIsPublishedOnce() {
        EngineTestKit.engine("junit-jupiter")
                .selectors(DiscoverySelectors.selectClass(Reports.class))
                .execute()
                .testEvents()
                .assertStatistics(tests -> tests.succeeded(1).reportingEntryPublished(1));
    }

    static class Factory implements TestInstanceFactory {
        @Override
        public Object createTestInstance(TestInstanceFactoryContext factory, ExtensionContext context) {
            return new Made(new ArrayList<>());
        }
    }

    @ExtendWith(Factory.class)
    record Made(List<String> events) {
        @EventDrivenExplore
        void test() throws Exception {
            events.add("once");
            Race.benign();
            assertEquals(1, events.size());
        }
    }

    @Test
    void anInstanceFactoryMakesEachInstance() {
        assertThat(Launched.of(Made.class).allPass().summaries()).containsExactly("Made#test: complete");
    }
}
