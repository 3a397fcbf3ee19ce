package dev.interloop.agent.rewrite;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * The file that keeps rewritten classes between JVMs. What it holds runs as part of the JDK, so it is read only if it
 * is whole, was made for this very JDK and agent, and can have been written by nobody but this user. A write replaces
 * it in one step, so builds may share it. Whatever goes wrong with it costs only time.
 */
final class CacheFile {
    private static final int FORMAT = 0x494C_4301; // "ILC", and version 1
    private static final int HEADER_BYTES = Integer.BYTES + Long.BYTES + Integer.BYTES;
    private static final int MAX_BYTES = 64 << 20;
    private static final int CHUNK_BYTES = 1 << 16;
    private static final int FILES_KEPT = 16;
    private static final String PREFIX = "interloop-classes-";
    private static final boolean POSIX =
            FileSystems.getDefault().supportedFileAttributeViews().contains("posix");

    private final Path file;
    private final long identity;

    CacheFile(Path folder, long identity) {
        this.identity = identity;
        file = folder.toAbsolutePath().resolve(PREFIX + Long.toHexString(identity));
    }

    /** Never among the temporary files, where another user could have made the folder first. */
    static Path defaultFolder() throws IOException {
        for (String variable : List.of("XDG_CACHE_HOME", "LOCALAPPDATA")) {
            String folder = System.getenv(variable);
            if (folder != null && new File(folder).isAbsolute()) return Path.of(folder, "interloop");
        }
        File home = new File(System.getProperty("user.home", ""));
        if (!home.isAbsolute() || !home.isDirectory()) throw new IOException("this user has no home folder");
        return Path.of(home.getPath(), ".cache", "interloop");
    }

    /**
     * What was last written, or nothing if that cannot be trusted.
     *
     * @throws IOException if the folder cannot be written
     */
    @Nullable
    ByteBuffer read() throws IOException {
        // A new file tells who this user is, which user.name does not do everywhere.
        Path probe = createTemporary();
        UserPrincipal user = Files.getOwner(probe);
        Files.delete(probe);
        try {
            return readIfOwnedBy(user);
        } catch (IOException missing) {
            return null;
        }
    }

    private @Nullable ByteBuffer readIfOwnedBy(UserPrincipal user) throws IOException {
        BasicFileAttributes before = attributes();
        if (!before.isRegularFile() || before.size() < HEADER_BYTES || before.size() > MAX_BYTES) return null;
        if (!Files.getOwner(file).equals(user) || othersCanWrite()) return null;
        byte[] bytes = new byte[(int) before.size()];
        // A channel would copy all of it through a native buffer, and fail on a thread that has been interrupted.
        try (InputStream in = new FileInputStream(file.toFile())) {
            for (int at = 0, count; at < bytes.length; at += count) {
                count = in.read(bytes, at, Math.min(CHUNK_BYTES, bytes.length - at));
                if (count < 0) return null;
            }
        }
        if (!Objects.equals(before.fileKey(), attributes().fileKey())) return null;
        ByteBuffer content = ByteBuffer.wrap(bytes);
        boolean ours = content.getInt() == FORMAT && content.getLong() == identity;
        return ours && content.getInt() == checksum(bytes) ? content : null;
    }

    private BasicFileAttributes attributes() throws IOException {
        return Files.readAttributes(file, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
    }

    private boolean othersCanWrite() throws IOException {
        if (!POSIX) return false;
        Set<PosixFilePermission> permissions = Files.getPosixFilePermissions(file);
        return permissions.contains(PosixFilePermission.GROUP_WRITE)
                || permissions.contains(PosixFilePermission.OTHERS_WRITE);
    }

    private static int checksum(byte[] bytes) {
        CRC32 sum = new CRC32();
        sum.update(bytes, HEADER_BYTES, bytes.length - HEADER_BYTES);
        return (int) sum.getValue();
    }

    /** Stores the parts, one after another. */
    void write(List<ByteBuffer> parts) throws IOException {
        int size = HEADER_BYTES;
        for (ByteBuffer part : parts) size += part.remaining();
        ByteBuffer content = ByteBuffer.allocate(size).position(HEADER_BYTES);
        for (ByteBuffer part : parts) content.put(part.duplicate());
        content.rewind().putInt(FORMAT).putLong(identity).putInt(checksum(content.array()));
        Path temporary = createTemporary();
        try {
            Files.write(temporary, content.array());
            Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(temporary);
        }
        deleteOldest();
    }

    private Path createTemporary() throws IOException {
        Path temporary = file.resolveSibling(file.getFileName() + "." + System.nanoTime());
        Files.createDirectories(temporary.getParent());
        if (!POSIX) return Files.createFile(temporary);
        Set<PosixFilePermission> ownerOnly = Set.of(PosixFilePermission.OWNER_READ, PosixFilePermission.OWNER_WRITE);
        return Files.createFile(temporary, PosixFilePermissions.asFileAttribute(ownerOnly));
    }

    /** Each JDK and each version of Interloop leaves a file behind. */
    private void deleteOldest() {
        File[] files = file.toFile().getParentFile().listFiles((folder, name) -> name.startsWith(PREFIX));
        if (files == null || files.length <= FILES_KEPT) return;
        Map<File, Long> written = new HashMap<>();
        for (File each : files) written.put(each, each.lastModified());
        Arrays.sort(files, Comparator.comparing(written::get));
        for (int i = 0; i < files.length - FILES_KEPT; i++) files[i].delete();
    }
}
