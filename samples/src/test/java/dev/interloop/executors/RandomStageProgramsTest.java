package dev.interloop.executors;

import dev.interloop.harness.Concurrently;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Two threads complete futures, add stages to them and wait. Each stage notes when it runs, and on which thread. */
class RandomStageProgramsTest {
    private static final int SOURCES = 2;

    @TestFactory
    Stream<DynamicTest> theModelAgreesWithTheRealCode() {
        return Outcomes.agree(4, Script::random);
    }

    /** Those up to {@code ANY_OF} make a stage, which later lines can use. */
    enum Verb {
        THEN,
        THEN_ASYNC,
        BOTH,
        EITHER,
        COMPOSE,
        ALL_OF,
        ANY_OF,
        COMPLETE,
        CANCEL,
        IS_DONE,
        GET,
        TIME_OUT
    }

    /** Thread 0 runs its lines before threads 1 and 2 start. The operands count back from the latest future. */
    record Line(int thread, Verb verb, int first, int second) {
        @Override
        public String toString() {
            return thread + ":" + verb + "(" + first + "," + second + ")";
        }
    }

    record Script(List<Line> lines) implements Outcomes.Program {
        static Script random(long seed) {
            Random random = new Random(new Random(seed).nextLong());
            List<Line> lines = new ArrayList<>();
            for (int i = random.nextInt(3); i > 0; i--) lines.add(line(random, 0, Verb.COMPLETE.ordinal()));
            List<Line> racing = new ArrayList<>();
            for (int i = 0; i < 2; i++) racing.add(line(random, 1 + random.nextInt(2), Verb.values().length));
            for (int source = 0; source < SOURCES; source++) {
                racing.add(random.nextInt(racing.size() + 1), new Line(1 + source, Verb.COMPLETE, -1 - source, 0));
            }
            lines.addAll(racing);
            return new Script(lines);
        }

        private static Line line(Random random, int thread, int verbs) {
            return new Line(thread, Verb.values()[random.nextInt(verbs)], random.nextInt(3), random.nextInt(3));
        }

        @Override
        public String run(boolean real) throws Exception {
            if (real) new CompletableFuture<>().getNumberOfDependents();
            return new Interpreter(lines).run();
        }
    }

    private static final class Interpreter {
        private final List<Line> lines;
        private final String[] seen;
        private final AtomicInteger tickets = new AtomicInteger();
        private final ThreadLocal<String> names = ThreadLocal.withInitial(() -> "elsewhere");

        Interpreter(List<Line> lines) {
            this.lines = lines;
            seen = new String[lines.size()];
        }

        String run() throws Exception {
            List<CompletableFuture<?>> shared = new ArrayList<>();
            for (int i = 0; i < SOURCES; i++) shared.add(new CompletableFuture<>());
            runLinesOf(0, shared);
            Concurrently.run(
                    () -> runLinesOf(1, new ArrayList<>(shared)), () -> runLinesOf(2, new ArrayList<>(shared)));
            // It cannot time out before everything else has come to rest.
            new CountDownLatch(1).await(1, TimeUnit.DAYS);
            return Arrays.toString(seen)
                    + shared.stream()
                            .map(each -> Differential.outcome(() -> each.getNow(null)))
                            .toList();
        }

        private void runLinesOf(int thread, List<CompletableFuture<?>> futures) {
            names.set("t" + thread);
            for (int i = 0; i < lines.size(); i++) {
                Line line = lines.get(i);
                if (line.thread() != thread) continue;
                int index = i;
                CompletableFuture<Object> first = pick(futures, line.first());
                if (line.verb().compareTo(Verb.COMPLETE) < 0) {
                    Runnable note = () -> seen[index] = names.get() + "#" + tickets.getAndIncrement();
                    futures.add(stage(line.verb(), first, pick(futures, line.second()), note));
                } else {
                    seen[index] = Differential.outcome(() -> call(line.verb(), first, index));
                }
            }
        }

        /** A negative operand stands for a source. */
        @SuppressWarnings("unchecked")
        private static CompletableFuture<Object> pick(List<CompletableFuture<?>> futures, int operand) {
            int index = operand < 0 ? -1 - operand : futures.size() - 1 - operand % futures.size();
            return (CompletableFuture<Object>) futures.get(index);
        }

        private static CompletableFuture<?> stage(
                Verb verb, CompletableFuture<Object> first, CompletableFuture<Object> second, Runnable note) {
            return switch (verb) {
                case THEN -> first.whenComplete((value, thrown) -> note.run());
                case THEN_ASYNC -> first.thenRunAsync(note);
                case BOTH -> first.runAfterBoth(second, note);
                case EITHER -> first.runAfterEither(second, note);
                case COMPOSE ->
                    first.thenCompose(value -> {
                        note.run();
                        return second;
                    });
                case ALL_OF -> CompletableFuture.allOf(first, second).thenRun(note);
                default -> CompletableFuture.anyOf(first, second).whenComplete((value, thrown) -> note.run());
            };
        }

        private static Object call(Verb verb, CompletableFuture<Object> future, int value) throws Exception {
            return switch (verb) {
                case COMPLETE -> future.complete(value);
                case CANCEL -> future.cancel(false);
                case IS_DONE -> future.isDone();
                case GET -> String.valueOf(future.get(1, TimeUnit.HOURS));
                default -> future.orTimeout(1, TimeUnit.SECONDS) == future;
            };
        }
    }
}
