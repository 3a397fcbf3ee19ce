package dev.interloop.agent.model.android;

import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Initialisers;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Stacks;
import dev.interloop.agent.runtime.Task;
import java.util.IdentityHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds the model's state for an Android object, which cannot be given fields. The peer of an object that a class
 * initialiser makes lasts, as the object does; any other goes with its execution.
 */
final class Peers {
    private static final Aspect PEER = new Aspect("");
    private static final Map<Object, Object> LASTING = new IdentityHashMap<>();

    private Peers() {}

    /** Records an object as new. The constructors that would have done so do not run. */
    static void born(Task task, Object object) {
        if (task.muted()) Initialisers.allocated(object);
        else task.allocated(object);
    }

    static Object create(Task task, Class<?> type) {
        Object object = Platform.allocate(type);
        born(task, object);
        return object;
    }

    static void attach(Task task, Object object, Object peer) {
        if (Initialisers.running()) attachForGood(object, peer);
        else slotOf(task, object).state = peer;
    }

    static void attachForGood(Object object, Object peer) {
        LASTING.put(object, peer);
    }

    /** Holds the peer in this execution, and stands for the object in steps. */
    static Location slotOf(Task task, Object object) {
        return task.heap.of(object, PEER);
    }

    static @Nullable Object find(Task task, Object object) {
        Object peer = slotOf(task, object).state;
        return peer != null ? peer : LASTING.get(object);
    }

    static boolean isKnown(Task task, Object object) {
        return find(task, object) != null;
    }

    /** Safe from any thread, though it may miss the newest objects. */
    static boolean isLasting(Object object) {
        return LASTING.containsKey(object);
    }

    /** The main looper stands in for one that cannot be known, and the search then proves nothing. */
    static LooperPeer guessLooper(Task task, Platform platform, Object stranger) {
        task.execution.escaped("the " + stranger.getClass().getName() + " used at " + Stacks.caller() + " was made"
                + " outside an explored test, or is a mock, so its looper is unknown and the main looper stood in."
                + " Create it inside the test; if a static field holds it, let no ordinary test or @BeforeAll method"
                + " initialise that class first");
        return platform.mainLooper();
    }
}
