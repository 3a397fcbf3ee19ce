package dev.interloop.reports;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.interloop.EventDrivenExplore;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Opens a picture in Chromium, which must be on the PATH, and looks at it through a page that frames it. */
class PictureInChromiumTest {
    private static final String MARKUP =
            "</h2></pre><img src=x onerror=\"document.title='run'\"><script>1</script>&amp;";

    @TempDir
    Path folder;

    @Test
    void showsLanesBoxesArrowsAndTheRaceAndKeepsTextAsText() throws Exception {
        Optional<Path> chromium = findChromium();
        assumeTrue(chromium.isPresent(), "chromium is not on the PATH");
        // Alone in a folder, the page can need no other file.
        Files.copy(Report.of(Fixture.class, "useAfterClose").picture(), folder.resolve("picture.html"));
        Files.copy(Report.of(Fixture.class, "markup").picture(), folder.resolve("markup.html"));
        Files.writeString(folder.resolve("inspect.html"), Stored.text("inspect.html"));

        assertThat(observations(chromium.get()))
                .containsExactly(
                        "lanes: io, main, ui",
                        "handlers: 3",
                        "posts that end at their handler: 3",
                        "race: writes Connection.open = false / reads Connection.open = false",
                        "race arrows: 1",
                        "highlighted: true",
                        "unfolding shows more steps: true",
                        "posts that end at their handler: 3",
                        "references to other files: 0",
                        "elements made from text: 0",
                        "markup shown as text: in a lane, in the message, in a value");
    }

    @Test
    void thePolicyAllowsThePagesOwnScriptAlone() throws Exception {
        String page = Files.readString(Report.of(Fixture.class, "markup").picture());
        String script = page.substring(page.indexOf("<script>") + "<script>".length(), page.indexOf("</script>"));
        byte[] hash = MessageDigest.getInstance("SHA-256").digest(script.getBytes(StandardCharsets.UTF_8));
        assertThat(page.lines().filter(line -> line.contains("Content-Security-Policy")))
                .singleElement()
                .asString()
                .contains(
                        "default-src &#39;none&#39;",
                        "sha256-" + Base64.getEncoder().encodeToString(hash));
        assertThat(page).containsOnlyOnce("<script").doesNotContain("<img");
    }

    private static Optional<Path> findChromium() {
        return Pattern.compile(File.pathSeparator)
                .splitAsStream(Objects.requireNonNullElse(System.getenv("PATH"), ""))
                .flatMap(directory -> Stream.of("chromium", "chromium-browser").map(name -> Path.of(directory, name)))
                .filter(Files::isExecutable)
                .findFirst();
    }

    private List<String> observations(Path chromium) throws IOException, InterruptedException {
        List<String> command =
                new ArrayList<>(List.of(chromium.toString(), "--headless", "--disable-gpu", "--disable-quic"));
        command.addAll(List.of("--no-first-run", "--disable-background-networking", "--disable-component-update"));
        command.addAll(List.of("--disable-sync", "--allow-file-access-from-files", "--dump-dom"));
        command.addAll(List.of("--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND"));
        // Chromium refuses to start as root with its sandbox on.
        if ("root".equals(System.getProperty("user.name"))) command.add("--no-sandbox");
        command.add("--user-data-dir=" + folder.resolve("profile"));
        command.add(folder.resolve("inspect.html").toUri().toString());
        Path page = folder.resolve("page.txt");
        Process process = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .redirectOutput(page.toFile())
                .start();
        try {
            assertThat(process.waitFor(3, TimeUnit.MINUTES)).as("Chromium ends").isTrue();
        } finally {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly();
        }
        return Pattern.compile("<li>(.*?)</li>")
                .matcher(Files.readString(page))
                .results()
                .map(item -> item.group(1))
                .toList();
    }

    static class Fixture {
        String text = "";

        @EventDrivenExplore
        void useAfterClose() throws Exception {
            Connection.loadAndLeave();
        }

        @EventDrivenExplore
        void markup() throws Exception {
            Thread writer = new Thread(() -> text = "<img src=x>", MARKUP);
            writer.start();
            if (!text.isEmpty()) throw new AssertionError(MARKUP);
            writer.join();
        }
    }
}
