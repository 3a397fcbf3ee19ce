package dev.interloop.agent.model.mock;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.rewrite.Scope;
import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Fields;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Restores mocks that are older than the execution, as in a static field. Mockito's writes are muted, and so miss the
 * undo log; instead, all that it keeps for a mock is saved when an execution first uses it.
 */
final class OldMocks {
    private static final Aspect SAVED = new Aspect("(saved)");
    private static final String MOCK_UTIL = "org.mockito.internal.util.MockUtil";
    /** The parts of Mockito that hold a mock's calls, stubbings and captured arguments, and what they hold them in. */
    private static final String[] STATEFUL = {
        "org.mockito.internal.handler.",
        "org.mockito.internal.invocation.InterceptedInvocation",
        "org.mockito.internal.invocation.InvocationMatcher",
        "org.mockito.internal.matchers.",
        "org.mockito.internal.stubbing.",
        "org.mockito.internal.verification.",
        "java.util.ArrayList",
        "java.util.LinkedList",
        "java.util.concurrent.ConcurrentLinkedQueue",
    };

    private OldMocks() {}

    static void save(Task task, Object mock) {
        // A static mock belongs to one thread, and so to this execution.
        if (mock instanceof Class || !isFirstUse(task, mock)) return;
        Object handler = handlerOf(mock);
        if (handler != null) saveGraph(task, handler);
    }

    static void saveState(Task task, Object object) {
        if (isFirstUse(task, object)) saveGraph(task, object);
    }

    /** Resetting a mock gives it a new handler. */
    static void saveHandler(Task task, Object mock) {
        Object handler = mock instanceof Class || task.heap.isNew(mock) ? null : handlerOf(mock);
        if (handler == null) return;
        Object maker = Members.get(Members.type("org.mockito.internal.configuration.plugins.Plugins"), "getMockMaker");
        task.heap.onUndo(
                () -> Members.call(maker, "resetMock", mock, handler, Members.get(handler, "getMockSettings")));
    }

    private static boolean isFirstUse(Task task, Object object) {
        if (task.heap.isNew(object)) return false;
        Location saved = task.heap.of(object, SAVED);
        boolean first = saved.state == null;
        saved.state = object;
        return first;
    }

    private static @Nullable Object handlerOf(Object mock) {
        Class<?> util = Members.type(MOCK_UTIL);
        return (Boolean) Members.get(util, "isMock", mock) ? Members.call(util, "getMockHandler", mock) : null;
    }

    private static void saveGraph(Task task, Object root) {
        Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        Deque<Object> unsaved = new ArrayDeque<>(List.of(root));
        while (!unsaved.isEmpty()) {
            Object object = unsaved.pop();
            if (task.heap.isNew(object) || !seen.add(object)) continue;
            if (object instanceof Object[] array) {
                for (int i = 0; i < array.length; i++) {
                    saveCell(task, array, ValueType.REFERENCE.elementOffset(i), ValueType.REFERENCE, unsaved);
                }
            } else if (Scope.startsWithAny(object.getClass().getName(), STATEFUL)) {
                for (Fields.Slot field : Fields.ofInstances(object.getClass())) {
                    saveCell(task, object, field.offset(), field.type(), unsaved);
                }
            }
        }
    }

    private static void saveCell(Task task, Object base, long offset, ValueType type, Deque<Object> unsaved) {
        task.heap.save(task.heap.cell(base, offset, type));
        Object value = type == ValueType.REFERENCE ? Internals.JVM.getReference(base, offset) : null;
        if (value != null) unsaved.push(value);
    }
}
