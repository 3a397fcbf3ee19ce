package dev.interloop.control;

import static dev.interloop.harness.Concurrently.run;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Says;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import java.util.logging.StreamHandler;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Writing to the console costs no executions, but what the test can read back, and its own code, are explored. */
class PrintingTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    static class Fixture {
        private static final Logger LOG = Logger.getLogger(Fixture.class.getName());

        final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        final List<Integer> numbers = new ArrayList<>(List.of(1, 2));
        final List<String> logged = new ArrayList<>();

        private void captureLog() {
            LOG.setUseParentHandlers(false);
            LOG.addHandler(new Handler() {
                @Override
                public synchronized void publish(LogRecord entry) {
                    logged.add(entry.getMessage());
                }

                @Override
                public void flush() {}

                @Override
                public void close() {}
            });
        }

        @EventDrivenExplore
        void safe1_printingToTheConsole() throws Exception {
            run(() -> System.out.println("a"), () -> System.out.printf("%s%n", numbers));
        }

        @EventDrivenExplore
        void safe1_loggingToTheConsole() throws Exception {
            run(() -> LOG.info("a"), () -> LOG.log(Level.INFO, "b {0}", 1));
        }

        @EventDrivenExplore
        void bug_orderOfCapturedOutput() throws Exception {
            System.setOut(new PrintStream(bytes, true));
            run(() -> System.out.print("a"), () -> System.out.print("b"));
            assertEquals("ab", bytes.toString());
        }

        @EventDrivenExplore
        void safe2_eachPrintIsWhole() throws Exception {
            PrintStream stream = new PrintStream(bytes, true);
            run(() -> stream.print("ab"), () -> stream.print("cd"));
            assertTrue(List.of("abcd", "cdab").contains(bytes.toString()));
        }

        @EventDrivenExplore
        @Says("ConcurrentModificationException")
        void bug_printingAListThatGrows() throws Exception {
            run(() -> System.out.println(numbers), () -> numbers.add(3));
        }

        @EventDrivenExplore
        @Says("ConcurrentModificationException")
        void bug_formattingAListThatGrows() throws Exception {
            run(() -> System.out.printf("%s%n", numbers), () -> numbers.add(3));
        }

        @EventDrivenExplore
        @Says("ConcurrentModificationException")
        void bug_loggingAListThatGrows() throws Exception {
            captureLog();
            run(() -> LOG.info(() -> "numbers: " + numbers.toString()), () -> numbers.add(3));
        }

        @EventDrivenExplore
        void bug_orderOfLogRecords() throws Exception {
            captureLog();
            run(() -> LOG.info("a"), () -> LOG.info("b"));
            assertEquals(List.of("a", "b"), logged);
        }

        @EventDrivenExplore
        void bug_readingAStreamHandlerTooSoon() throws Exception {
            StreamHandler handler = new StreamHandler(bytes, new SimpleFormatter());
            run(
                    () -> {
                        handler.publish(new LogRecord(Level.INFO, "a"));
                        handler.flush();
                    },
                    () -> assertTrue(bytes.size() > 0));
        }

        @EventDrivenExplore
        void bug_levelChangesWhileAnotherLogs() throws Exception {
            captureLog();
            run(() -> LOG.info("a"), () -> LOG.setLevel(Level.OFF));
            assertEquals(List.of("a"), logged);
        }

        @EventDrivenExplore
        void safe2_loggerSettingsArePutBack() throws Exception {
            assertNull(LOG.getLevel());
            assertTrue(LOG.getUseParentHandlers());
            assertEquals(0, LOG.getHandlers().length);
            captureLog();
            LOG.setLevel(Level.FINE);
            run(() -> LOG.fine("a"), () -> LOG.fine("b"));
            assertEquals(2, logged.size());
        }
    }
}
