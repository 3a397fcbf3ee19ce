package dev.interloop.agent.rewrite;

import java.lang.ref.WeakReference;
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

    ClassSites(String name, @Nullable ClassLoader loader) {
        this.name = name;
        this.loader = new WeakReference<>(loader);
        jdk = Scope.isJdkLoader(loader);
    }

    public @Nullable ClassLoader loader() {
        return loader.get();
    }

    /** The access flags of a field that the class declares. */
    public @Nullable Integer access(String field) {
        return fields.get(field);
    }
}
