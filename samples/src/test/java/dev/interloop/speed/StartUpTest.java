package dev.interloop.speed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.interloop.agent.Agent;
import dev.interloop.agent.rewrite.Site;
import dev.interloop.agent.rewrite.Sites;
import dev.interloop.agent.runtime.Session;
import dev.interloop.agent.runtime.Settings;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;
import dev.interloop.harness.FreshJvm;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Hashtable;
import java.util.List;
import java.util.Stack;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What happens once in a JVM, so each case starts its own. */
class StartUpTest {
    private static final int CHECKSUM_AT = 12;

    @TempDir
    Path folder;

    @Test
    void classesFromTheCacheGiveTheSameStepsAndSourceLines() throws Exception {
        String cold = run(PrintsSteps.class, folder);
        assertThat(cold).contains("READ size java.util.ArrayList.add(ArrayList.java:", "LOCK java.util.Hashtable.put");
        assertThat(cold).contains("the rewriters needed more classes: false");
        Path file = onlyFile();
        byte[] written = Files.readAllBytes(file);

        // Only a class that comes from the cache can show this name.
        plantInCache(file, "ArrayList.java", "ArrayList.jawa");
        assertThat(run(PrintsSteps.class, folder)).isEqualTo(cold.replace("(ArrayList.java", "(ArrayList.jawa"));

        written[written.length / 2] ^= 1;
        Files.write(file, written);
        assertThat(run(PrintsSteps.class, folder)).isEqualTo(cold);
        assertThat(Files.readAllBytes(onlyFile())).as("replaced").isNotEqualTo(written);
    }

    private static void plantInCache(Path file, String text, String replacement) throws IOException {
        String content = Files.readString(file, StandardCharsets.ISO_8859_1).replace(text, replacement);
        ByteBuffer bytes = ByteBuffer.wrap(content.getBytes(StandardCharsets.ISO_8859_1));
        CRC32 sum = new CRC32();
        sum.update(bytes.position(CHECKSUM_AT + Integer.BYTES));
        Files.write(file, bytes.putInt(CHECKSUM_AT, (int) sum.getValue()).array());
    }

    @Test
    void hooksComeBackAfterDormancyEvenWithoutAUsableCache() throws Exception {
        String output = run(SleepsAndWakes.class, Files.createFile(folder.resolve("not a folder")));

        assertThat(output)
                .contains("without its cache", "not a folder")
                .contains("hooked while awake: true", "hooked while dormant: false", "same steps: true");
    }

    private Path onlyFile() throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            List<Path> all = files.toList();
            assertThat(all).hasSize(1);
            return all.get(0);
        }
    }

    private static String run(Class<?> main, Path cache) throws IOException, InterruptedException {
        return FreshJvm.run(List.of("-Dinterloop.cache=" + cache), main, List.of());
    }

    /** The steps of one execution, as their sites tell them. */
    private static List<String> steps(Task.Action program) throws InterruptedException {
        Agent.ensureRewritten();
        return Session.explore(new Settings(1, 100_000, true, false), task -> task.run(program), session -> {
            Trace trace = session.run(new Schedule());
            List<String> steps = new ArrayList<>();
            for (int step = 0; step < trace.steps(); step++) {
                Site site = Sites.find(trace.site(step));
                if (site == null) continue;
                steps.add(trace.op(step) + " " + (site.field == null ? "" : site.field.name() + " ") + site.frame());
            }
            return steps;
        });
    }

    private static void useCollections() {
        new ArrayList<String>().add("loaded before the agent");
        new Hashtable<String, String>().put("synchronized", "too");
        new ConcurrentSkipListSet<String>().add("loaded after it");
        new Stack<String>().push("loaded after it, and so without its modifiers");
    }

    static final class PrintsSteps {
        private static final List<String> RARE_CLASSES =
                List.of("Timer", "Vector", "concurrent.Exchanger", "concurrent.Phaser", "concurrent.locks.StampedLock");

        public static void main(String[] arguments) throws Exception {
            for (String step : steps(StartUpTest::useCollections)) System.out.println(step);
            // A class that the rewriters first need now could be the very one that they are asked to rewrite.
            for (String name : RARE_CLASSES) Class.forName("java.util." + name);
            System.out.println("the rewriters needed more classes: " + Agent.ensureRewritten());
        }
    }

    static final class SleepsAndWakes {
        static int count;

        static synchronized void increment() {
            count++;
        }

        public static void main(String[] arguments) throws InterruptedException {
            Task.Action program = () -> {
                useCollections();
                increment();
            };
            List<String> before = steps(program);
            System.out.println("hooked while awake: " + (Sites.of(ConcurrentSkipListSet.class) != null));
            for (Thread thread : Thread.getAllStackTraces().keySet()) {
                if (thread.getName().equals("interloop-dormancy")) thread.join();
            }
            System.out.println("hooked while dormant: " + (Sites.of(LoadedWhileDormant.class) != null));
            useCollections();
            boolean caughtUp = steps(LoadedWhileDormant::increment).size() == 2;
            System.out.println("same steps: " + (caughtUp && steps(program).equals(before)));
        }
    }

    static final class LoadedWhileDormant {
        static int count;

        static void increment() {
            count++;
        }
    }
}
