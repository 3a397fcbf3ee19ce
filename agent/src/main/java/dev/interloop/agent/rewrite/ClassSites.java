package dev.interloop.agent.rewrite;

import java.lang.ref.WeakReference;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** What the agent remembers about one rewritten class. */
public final class ClassSites {
    public final String name;
    public final boolean jdk;
    final WeakReference<@Nullable ClassLoader> loader;

    volatile @Nullable String sourceFile;
    /** Whether the class was rewritten as it was loaded, which is the only time that modifiers can change. */
    volatile boolean rewrittenAtLoad;
    /** The access flags of its fields, without {@code final} where another thread could see the field unassigned. */
    final Map<String, Integer> fields = new ConcurrentHashMap<>();

    /** Whether some method gives up its monitor while it runs, which keeps the JIT from compiling it. */
    volatile boolean hasUncompilableMethod;

    /** Whether some method is no longer {@code synchronized}, which the JVM would not let it become again. */
    volatile boolean lostModifier;

    /** Whether some hook in it has a site. */
    volatile boolean hasSites;

    /** Whether the class runs as it was written, while the agent is dormant. */
    volatile boolean restored;

    /** Collects the sites that are made while the class is rewritten for the cache. */
    @Nullable
    List<Site> newSites;

    ClassSites(String name, @Nullable ClassLoader loader) {
        this.name = name;
        this.loader = new WeakReference<>(loader);
        jdk = Scope.isJdkLoader(loader);
    }

    /**
     * Whether it should lose its hooks while the agent is dormant. Even empty hooks make methods too long to inline,
     * but only a JDK class gets them back cheaply, from the cache.
     */
    boolean isWorthRestoring() {
        return !lostModifier && (jdk ? hasSites || hasUncompilableMethod : hasUncompilableMethod && !rewrittenAtLoad);
    }

    public @Nullable ClassLoader loader() {
        return loader.get();
    }

    /** The access flags of a field that the class declares. */
    public @Nullable Integer access(String field) {
        return fields.get(field);
    }
}
