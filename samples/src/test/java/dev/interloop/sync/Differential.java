package dev.interloop.sync;

import static org.junit.jupiter.api.Assertions.assertIterableEquals;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Concurrently;
import dev.interloop.harness.Explored;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;

/** Plays a script on the real JDK and then under exploration, and holds every execution to the real transcript. */
final class Differential {
    interface Script {
        void play(Transcript transcript) throws Exception;
    }

    /** What each call returned or threw. */
    static final class Transcript {
        private final List<String> lines = new ArrayList<>();

        void call(Callable<?> call) {
            String line;
            try {
                line = String.valueOf(call.call());
            } catch (NullPointerException | ArrayStoreException e) {
                // The JVM gives these a message only until it has compiled the code that throws them.
                line = e.getClass().getName();
            } catch (Exception | Error e) {
                line = e.toString();
            }
            lines.add(line.replaceAll("@\\p{XDigit}+", "@")
                    .replace(Thread.currentThread().getName(), "this thread"));
        }

        void run(Concurrently.Work work) {
            call(() -> {
                work.run();
                return "done";
            });
        }

        /** Makes the call on another thread, and waits for it. */
        void elsewhere(Callable<?> call) throws InterruptedException {
            Concurrently.run(() -> call(call));
        }

        /** Makes the call with the interrupt flag set, and notes whether it still is. */
        void interrupted(Callable<?> call) {
            Thread.currentThread().interrupt();
            call(call);
            call(Thread::interrupted);
        }

        /** Makes calls drawn from a seeded sequence. */
        void shuffled(int count, List<Callable<Object>> calls) {
            Random random = new Random(count);
            for (int i = 0; i < count; i++) call(calls.get(random.nextInt(calls.size())));
        }
    }

    private static Script script = transcript -> {};
    private static List<String> expected = List.of();

    private Differential() {}

    /** For a call without a result. */
    static Callable<Object> doing(Concurrently.Work work) {
        return () -> {
            work.run();
            return "done";
        };
    }

    static synchronized void assertSameAsTheJdk(Script played) throws Exception {
        Transcript real = new Transcript();
        played.play(real);
        script = played;
        expected = List.copyOf(real.lines);
        Explored.run(Fixture.class, "play").is("complete");
    }

    static class Fixture {
        @EventDrivenExplore
        void play() throws Exception {
            Transcript explored = new Transcript();
            script.play(explored);
            assertIterableEquals(expected, explored.lines);
        }
    }
}
