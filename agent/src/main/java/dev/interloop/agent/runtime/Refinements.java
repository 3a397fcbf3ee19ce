package dev.interloop.agent.runtime;

import dev.interloop.agent.trace.Hashing;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * What one test has turned out to need beyond the quickest models, such as an executor run as real code. Each holds
 * from the start of an execution, so a new one starts the search again, and a replay needs the same ones.
 */
public final class Refinements {
    /** After this many objects of one kind, all of that kind are refined, so that the restarts end. */
    private static final int MAX_OBJECTS_PER_KIND = 3;

    private final Set<Integer> keys = new TreeSet<>();
    private final Map<String, Integer> objectsPerKind = new HashMap<>();

    /** Numbers that mean the same in another JVM. Replay tokens hold them, so a kind's text cannot change. */
    public List<Integer> keys() {
        return List.copyOf(keys);
    }

    /** Makes exactly these refinements hold from the next execution on. */
    public void restore(List<Integer> earlier) {
        keys.clear();
        keys.addAll(earlier);
    }

    boolean has(String kind, @Nullable Object object) {
        return !keys.isEmpty() && (keys.contains(key(kind, null)) || keys.contains(key(kind, object)));
    }

    void add(String kind, @Nullable Object object) {
        boolean few = objectsPerKind.merge(kind, 1, Integer::sum) <= MAX_OBJECTS_PER_KIND;
        keys.add(key(kind, few ? object : null));
    }

    private static int key(String kind, @Nullable Object object) {
        return (int) Hashing.mix(kind.hashCode(), System.identityHashCode(object));
    }
}
