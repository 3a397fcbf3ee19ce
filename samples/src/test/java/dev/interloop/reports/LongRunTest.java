package dev.interloop.reports;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.interloop.EventDrivenExplore;
import dev.interloop.engine.report.Progress;
import dev.interloop.harness.Concurrently;
import dev.interloop.harness.Explored;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.ByteBuffer;
import java.nio.channels.Pipe;
import java.nio.channels.ReadableByteChannel;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class LongRunTest {
    @Test
    void aPassingSearchShowsTheOutputOfOneExecution() {
        Explored explored = Explored.run(Fixture.class, "passes").is("complete");
        assertThat(explored.executions()).isGreaterThan(1);
        assertThat(explored.output()).containsOnlyOnce("count=").containsPattern("(?m)^\\[interloop]");
    }

    @Test
    void aFailureShowsTheOutputOfTheReportedExecutionAlone() {
        assertThat(Explored.run(Fixture.class, "fails").is("failed").output())
                .containsOnlyOnce("count=")
                .contains("count=1");
    }

    @Test
    void ofAFloodOnlyTheEndIsKept() {
        String output = Explored.run(Fixture.class, "floods").is("failed").output();
        assertThat(output.length()).isLessThan(1_100_000);
        assertThat(output.contains("bytes of output are left out") && output.contains("the end"))
                .isTrue();
    }

    @Test
    void anIncompleteSearchSaysWhatWouldHelp() {
        Explored.run(Fixture.class, "tooLarge")
                .is("incomplete")
                .says("what would help: a higher maxExecutions", "4 threads", "timersRace = false")
                .says("of count at Fixture.", "(LongRunTest.java:");
    }

    @Test
    void progressIsPrintedEveryFewSecondsAndIsNoSummaryLine() {
        ByteArrayOutputStream console = new ByteArrayOutputStream();
        Progress progress = new Progress(new PrintStream(console, true, StandardCharsets.UTF_8), "A#b");
        for (int tenth = 0; tenth < 80; tenth++) progress.update(100L * tenth, tenth / 10.0);
        assertThat(console.toString(StandardCharsets.UTF_8).lines())
                .containsExactly(
                        "  ... exploring A#b, 3,000 executions after 3 s",
                        "  ... exploring A#b, 6,000 executions after 6 s");
    }

    @Test
    void anExecutionThatReallyBlocksIsCounted() throws IOException {
        Pipe pipe = Pipe.open();
        Fixture.silent = pipe.source();
        try {
            Explored explored =
                    Explored.run(Fixture.class, "blocksLater").is("error").says("has really blocked");
            assertThat(explored.executions()).isGreaterThan(1);
            assertThat(explored.output()).containsOnlyOnce("count=").contains("count=1");
        } finally {
            pipe.sink().close();
            pipe.source().close();
        }
    }

    static class Fixture {
        static @Nullable ReadableByteChannel silent;

        @EventDrivenExplore
        void blocksLater() throws Exception {
            passes();
            if (count == 1) Objects.requireNonNull(silent).read(ByteBuffer.allocate(1));
        }

        int count;

        @EventDrivenExplore
        void passes() throws Exception {
            Concurrently.run(() -> count++, () -> count++);
            System.out.print("count=" + count);
        }

        @EventDrivenExplore
        void fails() throws Exception {
            passes();
            assertEquals(2, count);
        }

        @EventDrivenExplore
        void floods() {
            String line = "x".repeat(10_000);
            for (int i = 0; i < 300; i++) System.out.println(line);
            System.out.println("the end");
            throw new AssertionError();
        }

        @EventDrivenExplore(maxExecutions = 20)
        void tooLarge() throws Exception {
            Concurrently.Work work = () -> {
                Thread.sleep(1);
                for (int i = 0; i < 5; i++) count++;
            };
            Concurrently.run(work, work, work);
        }
    }
}
