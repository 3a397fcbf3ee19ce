package dev.interloop.agent.rewrite;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.security.CodeSource;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import java.util.zip.Checksum;

/** A hash of all that decides how a JDK class is rewritten, besides its own bytes: the JDK, and the agent's code. */
final class CacheIdentity {
    private static final String AGENT = "dev/interloop/agent";

    private final Checksum high = new CRC32();
    private final Checksum low = new CRC32C();
    private final byte[] buffer = new byte[1 << 16];

    private CacheIdentity() {}

    /** @throws IOException if the agent's code is not in a jar or a folder that can be read */
    static long ofThisJvm() throws IOException {
        CacheIdentity identity = new CacheIdentity();
        for (String property : List.of("java.home", "java.runtime.version", "java.vm.name", "user.name")) {
            identity.add(System.getProperty(property, ""));
        }
        File modules = new File(System.getProperty("java.home"), "lib/modules");
        identity.add(modules.length() + " " + modules.lastModified());
        File code = agentCode();
        identity.add(code.isDirectory() ? new File(code, AGENT) : code);
        return identity.high.getValue() << Integer.SIZE | identity.low.getValue();
    }

    private static File agentCode() throws IOException {
        CodeSource source = CacheIdentity.class.getProtectionDomain().getCodeSource();
        if (source == null || source.getLocation() == null) throw new IOException("the agent's code has no location");
        try {
            return new File(source.getLocation().toURI());
        } catch (URISyntaxException | IllegalArgumentException e) {
            throw new IOException("the agent's code is not in a file", e);
        }
    }

    private void add(File file) throws IOException {
        String[] children = file.list();
        if (children != null) {
            Arrays.sort(children);
            for (String child : children) add(new File(file, child));
            return;
        }
        try (InputStream in = new FileInputStream(file)) {
            for (int count; (count = in.read(buffer)) > 0; ) add(buffer, count);
        }
    }

    private void add(String text) {
        byte[] bytes = (text + "\n").getBytes(StandardCharsets.UTF_8);
        add(bytes, bytes.length);
    }

    private void add(byte[] bytes, int count) {
        high.update(bytes, 0, count);
        low.update(bytes, 0, count);
    }
}
