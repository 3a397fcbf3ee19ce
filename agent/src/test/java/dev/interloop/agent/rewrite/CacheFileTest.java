package dev.interloop.agent.rewrite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class CacheFileTest {
    @TempDir
    Path folder;

    @Test
    void givesBackWhatWasWritten() throws IOException {
        assertThat(read(1)).isNull();
        write(1, "one ", "two");

        assertThat(read(1)).isEqualTo("one two");
        assertThat(files()).hasSize(1);
    }

    @Test
    void ignoresAFileWithAnyByteChangedOrCutOff() throws IOException {
        Path file = write(1, "some classes");
        byte[] whole = Files.readAllBytes(file);
        for (int i = 0; i < whole.length; i++) {
            byte[] changed = whole.clone();
            changed[i] ^= 1;
            Files.write(file, changed);
            assertThat(read(1)).as("byte %d changed", i).isNull();
            Files.write(file, Arrays.copyOf(whole, i));
            assertThat(read(1)).as("cut at %d", i).isNull();
        }
    }

    @Test
    void ignoresTheFileOfAnotherJdkOrVersionEvenUnderItsOwnName() throws IOException {
        Path foreign = write(2, "foreign");
        assertThat(read(1)).isNull();

        Files.move(foreign, file(1));
        assertThat(read(1)).isNull();
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void ignoresAFileThatOthersCanWrite() throws IOException {
        Path file = write(1, "classes");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-------");
        for (String permissions : List.of("rw--w----", "rw-----w-")) {
            Files.setPosixFilePermissions(file, PosixFilePermissions.fromString(permissions));
            assertThat(read(1)).isNull();
        }
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void ignoresALink() throws IOException {
        Path target = Files.move(write(1, "classes"), folder.resolve("elsewhere"));
        Files.createSymbolicLink(file(1), target);

        assertThat(read(1)).isNull();
    }

    @Test
    void ignoresAnotherUsersFile() throws IOException {
        Path file = write(1, "classes");
        try {
            Files.setOwner(
                    file, file.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName("nobody"));
        } catch (IOException e) {
            abort("this user cannot give a file away");
        }
        assertThat(read(1)).isNull();
    }

    @Test
    void readsNothingFromAFolderThatCannotBeWritten() throws IOException {
        Path notAFolder = Files.createFile(folder.resolve("file"));

        assertThatThrownBy(new CacheFile(notAFolder, 1)::read).isInstanceOf(IOException.class);
    }

    @Test
    void aReaderSeesOneWholeFileOrNoneWhileOthersWrite() throws Exception {
        List<String> contents = List.of("a".repeat(100_000), "b".repeat(50_000));
        List<Callable<Set<String>>> builds = new ArrayList<>();
        for (String content : contents) {
            builds.add(() -> {
                Set<String> seen = new HashSet<>();
                for (int i = 0; i < 50; i++) {
                    write(1, content);
                    seen.add(read(1));
                }
                seen.remove(null);
                return seen;
            });
        }
        ExecutorService threads = Executors.newFixedThreadPool(builds.size());
        for (Future<Set<String>> seen : threads.invokeAll(builds))
            assertThat(seen.get()).isSubsetOf(contents);
        threads.shutdown();

        assertThat(read(1)).isIn(contents);
        assertThat(files()).hasSize(1);
    }

    @Test
    void deletesOnlyItsOwnOldestFiles() throws IOException {
        Path users = Files.setLastModifiedTime(Files.createFile(folder.resolve("notes")), FileTime.fromMillis(0));
        for (int identity = 1; identity <= 20; identity++) {
            Files.setLastModifiedTime(write(identity, "classes"), FileTime.fromMillis(identity * 10_000L));
        }

        assertThat(files()).hasSize(17).contains(users, file(5), file(20)).doesNotContain(file(4));
    }

    private Path write(long identity, String... parts) throws IOException {
        new CacheFile(folder, identity)
                .write(Stream.of(parts).map(StandardCharsets.UTF_8::encode).toList());
        return file(identity);
    }

    private String read(long identity) throws IOException {
        ByteBuffer content = new CacheFile(folder, identity).read();
        return content == null ? null : StandardCharsets.UTF_8.decode(content).toString();
    }

    private Path file(long identity) {
        return folder.resolve("interloop-classes-" + Long.toHexString(identity));
    }

    private List<Path> files() throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.toList();
        }
    }
}
