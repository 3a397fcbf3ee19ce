package dev.interloop.engine.junit;

import dev.interloop.agent.runtime.Task;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ExtensionContextException;

/** The values that extensions keep for one execution. A look-up falls back on the store that Jupiter has. */
final class ExecutionStore {
    private record Key(ExtensionContext.Namespace namespace, Object key) {}

    private final Map<Key, @Nullable Object> values = new LinkedHashMap<>();
    private final ExtensionContext test;

    ExecutionStore(ExtensionContext test) {
        this.test = test;
    }

    ExtensionContext.Store in(ExtensionContext.Namespace namespace, ExtensionContext.Store parent) {
        return new View(namespace, parent);
    }

    /** Takes the chosen values out, and closes those that can be closed, the newest first. */
    @SuppressWarnings("deprecation") // JUnit before 5.13 closes nothing else.
    void close(Predicate<Object> chosen) {
        List<Object> taken = new ArrayList<>();
        values.values().removeIf(value -> value != null && chosen.test(value) && taken.add(value));
        Throwable failure = null;
        for (int i = taken.size() - 1; i >= 0; i--) {
            try {
                if (taken.get(i) instanceof ExtensionContext.Store.CloseableResource resource) {
                    Control.run(resource, resource::close);
                } else if (taken.get(i) instanceof AutoCloseable resource && closesAutoCloseables()) {
                    Control.run(resource, resource::close);
                }
            } catch (Throwable thrown) {
                if (failure == null) failure = thrown;
            }
        }
        if (failure != null) throw Task.rethrow(failure);
    }

    /** Jupiter does from 5.13 on, which also deprecated its own interface, unless it is told not to. */
    private boolean closesAutoCloseables() {
        return Stream.of(ExtensionContext.Store.class.getDeclaredClasses())
                        .anyMatch(type -> type.isAnnotationPresent(Deprecated.class))
                && test.getConfigurationParameter("junit.jupiter.extensions.store.close.autocloseable.enabled")
                        .map(Boolean::parseBoolean)
                        .orElse(true);
    }

    private final class View implements ExtensionContext.Store {
        private final ExtensionContext.Namespace namespace;
        private final ExtensionContext.Store parent;

        View(ExtensionContext.Namespace namespace, ExtensionContext.Store parent) {
            this.namespace = namespace;
            this.parent = parent;
        }

        @Override
        public @Nullable Object get(Object key) {
            return Control.<@Nullable Object>muted(() -> {
                Key own = new Key(namespace, key);
                return values.containsKey(own) ? values.get(own) : parent.get(key);
            });
        }

        @Override
        public <V> @Nullable V get(Object key, Class<V> type) {
            return cast(key, get(key), type);
        }

        @Override
        public <K, V> @Nullable Object getOrComputeIfAbsent(K key, Function<K, V> creator) {
            Object value = get(key);
            if (value == null) {
                value = creator.apply(key);
                put(key, value);
            }
            return value;
        }

        @Override
        public <K, V> @Nullable V getOrComputeIfAbsent(K key, Function<K, V> creator, Class<V> type) {
            return cast(key, getOrComputeIfAbsent(key, creator), type);
        }

        /** JUnit 6 has this name for it. */
        @SuppressWarnings({"UnusedMethod", "EffectivelyPrivate"})
        public <K, V> @Nullable Object computeIfAbsent(K key, Function<K, V> creator) {
            return getOrComputeIfAbsent(key, creator);
        }

        @SuppressWarnings({"UnusedMethod", "EffectivelyPrivate"})
        public <K, V> @Nullable V computeIfAbsent(K key, Function<K, V> creator, Class<V> type) {
            return getOrComputeIfAbsent(key, creator, type);
        }

        @Override
        public void put(Object key, @Nullable Object value) {
            Control.<@Nullable Object>muted(() -> values.put(new Key(namespace, key), value));
        }

        @Override
        public @Nullable Object remove(Object key) {
            return Control.muted(() -> Optional.ofNullable(values.remove(new Key(namespace, key))))
                    .orElse(null);
        }

        @Override
        public <V> @Nullable V remove(Object key, Class<V> type) {
            return cast(key, remove(key), type);
        }
    }

    @SuppressWarnings("unchecked") // The class of a primitive type stands for its box.
    private static <V> @Nullable V cast(Object key, @Nullable Object value, Class<V> type) {
        if (value == null || Invoker.fits(value, type)) return (V) value;
        throw new ExtensionContextException("Object stored under key [" + key + "] is not of required type ["
                + type.getName() + "], but was [" + value.getClass().getName() + "]");
    }
}
