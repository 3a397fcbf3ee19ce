package dev.interloop.agent.rewrite;

import dev.interloop.agent.bridge.GeneratedData;
import dev.interloop.agent.bridge.HookTable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites each JDK class once, for this JVM and the next. Rewritten code holds the numbers of its sites, so a file is
 * used and replaced as a whole, and the sites that are new in this JVM get numbers beyond the file's.
 */
public final class ClassCache implements GeneratedData {
    /** Each JVM that adds to the file leaves gaps where its program's sites were, so in the end it starts afresh. */
    private static final int MAX_SITE = 1 << 24;

    private final Map<String, ByteBuffer> entries = new ConcurrentHashMap<>();
    private @Nullable CacheFile file;
    private volatile boolean changed;

    /** Whether the user has named the folder, and so should hear if it is of no use. */
    private boolean chosen;

    private ClassCache() {}

    /** Call before anything is rewritten. The setting is a folder, empty for the default one, or {@code off}. */
    public static ClassCache open(String setting) {
        ClassCache cache = new ClassCache();
        if (setting.equalsIgnoreCase("off")) return cache;
        cache.chosen = !setting.isEmpty();
        try {
            Path folder = cache.chosen ? Path.of(setting) : CacheFile.defaultFolder();
            CacheFile file = new CacheFile(folder, CacheIdentity.ofThisJvm());
            ByteBuffer content = file.read();
            if (content != null) cache.load(content);
            cache.file = file;
        } catch (IOException | InvalidPathException | UnsupportedOperationException e) {
            cache.giveUpFile(e);
        }
        return cache;
    }

    private void giveUpFile(Exception reason) {
        file = null;
        if (chosen) System.err.println("Interloop runs without its cache (interloop.cache): " + reason);
    }

    private void load(ByteBuffer content) {
        int sites = content.getInt();
        if (sites > MAX_SITE) return;
        Sites.reserveBelow(sites);
        while (content.hasRemaining()) {
            ByteBuffer entry = CacheEntry.next(content);
            entries.put(CacheEntry.key(entry), entry);
        }
    }

    /** Goes through a miss and a hit, and keeps nothing, so that the classes they need are loaded. */
    static void rehearse(byte[] original, ClassSites holder, HookTable hooks) {
        ClassCache scratch = new ClassCache();
        scratch.rewrite(original, holder, hooks);
        scratch.rewrite(original, holder, hooks);
    }

    byte[] rewrite(byte[] original, ClassSites holder, HookTable hooks) {
        // The bytes are part of the key, since another agent may have changed them.
        String key = holder.name + " " + holder.rewrittenAtLoad + " " + ClassDigest.of(original);
        ByteBuffer known = entries.get(key);
        if (known != null) return CacheEntry.decode(known, holder);
        List<Site> sites = new ArrayList<>();
        holder.newSites = sites;
        try {
            byte[] code = ClassRewriter.rewrite(original, holder, hooks);
            entries.put(key, CacheEntry.encode(key, code, holder, sites));
            changed = true;
            return code;
        } finally {
            holder.newSites = null;
        }
    }

    @Override
    public byte @Nullable [] find(String name) {
        ByteBuffer known = entries.get(name);
        return known == null ? null : CacheEntry.decode(known, new ClassSites(name, null));
    }

    @Override
    public byte[] keep(String name, byte[] data) {
        entries.put(name, CacheEntry.encode(name, data, new ClassSites(name, null), List.of()));
        changed = true;
        return data;
    }

    /** Not at exit alone, since some test runners halt the JVM. */
    void saveNowAndAtExit() {
        save();
        if (file != null)
            Runtime.getRuntime().addShutdownHook(new Thread(null, this::save, "interloop-cache", 0, false));
    }

    private void save() {
        if (file == null || !changed) return;
        changed = false;
        List<ByteBuffer> parts = new ArrayList<>(entries.values());
        parts.add(0, ByteBuffer.allocate(Integer.BYTES).putInt(0, Sites.limit()));
        try {
            file.write(parts);
        } catch (IOException e) {
            giveUpFile(e);
        }
    }
}
