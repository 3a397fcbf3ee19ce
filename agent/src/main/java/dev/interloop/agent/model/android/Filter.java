package dev.interloop.agent.model.android;

import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Hashing;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Which messages of one Handler a removal or a query is about. A part that is null matches anything. */
record Filter(
        Object handler,
        @Nullable Integer what,
        @Nullable Runnable callback,
        @Nullable Object token) {
    private static final Aspect PENDING = new Aspect("(pending messages)");

    /** Every filter that matches an entry. A Runnable's message has {@code what} zero, and is matched by that too. */
    static List<Filter> allMatching(Entry entry) {
        List<Filter> filters = new ArrayList<>();
        addMatching(entry, null, filters);
        if (entry.token != null) addMatching(entry, entry.token, filters);
        return filters;
    }

    private static void addMatching(Entry entry, @Nullable Object token, List<Filter> filters) {
        Object handler = entry.handler.handler();
        filters.add(new Filter(handler, null, null, token));
        filters.add(new Filter(handler, entry.what, null, token));
        if (entry.callback != null) filters.add(new Filter(handler, null, entry.callback, token));
    }

    @SuppressWarnings("ReferenceEquality") // Android matches by identity.
    boolean matches(Entry entry) {
        return entry.handler.handler() == handler
                && (what == null || entry.what == what)
                && (callback == null || entry.callback == callback)
                && (token == null || entry.token == token);
    }

    /** Its level is the number of pending messages that match. Filters that collide only conflict more. */
    Location location(Task task) {
        long selector = what != null ? 1L << 40 ^ what : System.identityHashCode(callback);
        return task.heap.of(handler, PENDING, Hashing.mix(selector, System.identityHashCode(token)));
    }
}
