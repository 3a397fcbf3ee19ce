package dev.interloop.engine.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.interloop.agent.Agent;
import dev.interloop.agent.runtime.Session;
import dev.interloop.agent.runtime.Settings;
import dev.interloop.agent.runtime.TestBody;
import dev.interloop.agent.trace.Ending;
import dev.interloop.agent.trace.Runner;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.search.Search;
import dev.interloop.engine.search.optimal.OptimalSearch;
import dev.interloop.engine.search.paper.DporSearch;
import dev.interloop.engine.search.paper.EmDporSearch;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Compiles programs to Java and explores them through the real agent. Each execution's journal is replayed on the
 * oracle's machine, which must allow every step and see the same values; the outcomes reached must be the oracle's.
 */
class GeneratedJavaTest {
    private static final int RANDOM_PROGRAMS = Integer.getInteger("programs", 120);
    private static final int MAX_STATES = 20_000;

    @TempDir
    Path directory;

    @Test
    void randomProgramsReachExactlyTheOraclesOutcomes() throws Exception {
        List<Program> programs = IntStream.range(0, RANDOM_PROGRAMS)
                .mapToObj(seed -> Generator.program(7_000_000 + seed, Generator.Feature.CATALOGUE))
                .toList();
        int compared = compare(programs, List.of(() -> new OptimalSearch(OptimalSearch.Options.withSeed(1))));
        assertThat(compared).isGreaterThan(RANDOM_PROGRAMS * 3 / 4);
    }

    @Test
    void everyStrategyReachesTheOutcomesOfThePapersExamples() throws Exception {
        List<Program> programs = Program.catalogue().stream()
                .filter(program -> program.name().matches("(paper|sleep|waits|holds)-.*"))
                .toList();
        List<Supplier<Search>> searches =
                List.of(() -> new OptimalSearch(OptimalSearch.Options.withSeed(1)), EmDporSearch::new, DporSearch::new);
        assertThat(compare(programs, searches)).isEqualTo(programs.size());
    }

    private int compare(List<Program> programs, List<Supplier<Search>> searches) throws Exception {
        int compared = 0;
        try (URLClassLoader loader = compile(programs)) {
            for (int i = 0; i < programs.size(); i++) {
                Program program = programs.get(i);
                Behaviours expected = Oracle.enumerate(program, MAX_STATES).orElse(null);
                if (expected == null) continue;
                for (Supplier<Search> search : searches) {
                    Behaviours found = explore(program, loader.loadClass("P" + i), search.get());
                    assertThat(found.outcomes()).as("%s", program).isEqualTo(expected.outcomes());
                    assertThat(found.stuckOutcomes()).as("%s", program).isEqualTo(expected.stuckOutcomes());
                }
                compared++;
            }
        }
        return compared;
    }

    private URLClassLoader compile(List<Program> programs) throws IOException {
        String classPath = Journal.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .getPath();
        List<String> arguments = new ArrayList<>(List.of("-proc:none", "-cp", classPath, "-d", directory.toString()));
        for (int i = 0; i < programs.size(); i++) {
            Path file = directory.resolve("P" + i + ".java");
            arguments.add(Files.writeString(file, JavaSource.of(programs.get(i), "P" + i, i))
                    .toString());
        }
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments.toArray(String[]::new)))
                .isZero();
        Agent.ensureRewritten();
        return new URLClassLoader(
                new URL[] {directory.toUri().toURL()}, getClass().getClassLoader());
    }

    private static Behaviours explore(Program program, Class<?> type, Search search) throws Exception {
        Constructor<?> constructor = type.getConstructor();
        TestBody body = task -> task.run(() -> ((Runnable) constructor.newInstance()).run());
        Behaviours found = new Behaviours();
        Code code = new Code(program);
        Optional<String> shortfall = Session.explore(new Settings(0, 100_000, true, false), body, session -> {
            Runner journalled = schedule -> {
                Journal.TASKS.clear();
                Journal.VALUES.clear();
                Trace trace = session.run(schedule);
                assertThat(trace.ending()).as("%s %s", trace.message(), program).isIn(Ending.FINISHED, Ending.DEADLOCK);
                replayJournal(code).report(found);
                return trace;
            };
            return search.explore(journalled, () -> {});
        });
        assertThat(shortfall).isEmpty();
        return found;
    }

    private static Machine replayJournal(Code code) {
        Machine machine = new Machine(code);
        int[] values = new int[code.objects];
        for (int i = 0; i < Journal.TASKS.size(); i++) {
            int task = Journal.TASKS.get(i);
            assertThat(machine.enabled(task))
                    .as("step %d of %s", i, code.program)
                    .isTrue();
            Code.Line line = machine.next(task);
            if (line != null && line.verb() == Verb.W) values[line.object()] = line.value();
            if (Journal.VALUES.get(i) != Journal.NO_VALUE)
                assertThat(Journal.VALUES.get(i)).isEqualTo(values[line.object()]);
            machine.step(task, Effects.IGNORED);
        }
        assertThat(IntStream.range(0, code.program.tasks().size()).noneMatch(machine::enabled))
                .isTrue();
        return machine;
    }
}
