package dev.interloop.agent.runtime;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.trace.Hashing;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Class initialisers run once, atomically and unrecorded, and what they write stays. A thread that one of them starts
 * is held back: each execution that uses the class starts it afresh, which is exact, since its writes were undone.
 */
public final class Initialisers {
    private static final Deque<String> RUNNING = new ArrayDeque<>();
    /** For each class, by internal name: the threads that were started while it was being initialised. */
    private static final Map<String, List<Thread>> THREADS = new ConcurrentHashMap<>();

    private static final Set<Thread> HELD_BACK = Collections.newSetFromMap(new IdentityHashMap<>());
    /** Threads whose code works only under control. */
    private static final Set<Thread> CONFINED = Collections.newSetFromMap(new IdentityHashMap<>());

    private static long objects;
    private static @Nullable InitialiserWrites writes;
    private static @Nullable String leak;
    private static int leakedIn;
    private static boolean leakIsNew;
    private static boolean leakIsHarmless;

    private Initialisers() {}

    public static void enter(Task task, String className) {
        if (RUNNING.isEmpty()) writes = new InitialiserWrites(task.execution, className);
        RUNNING.push(className);
        objects = className.hashCode();
    }

    public static void exit() {
        RUNNING.poll();
        objects = Hashing.mix(objects, RUNNING.size());
        if (!RUNNING.isEmpty() || writes == null) return;
        writes.check();
        writes = null;
    }

    static void leaked(Execution execution, String reason) {
        leakIsNew |= leakIn(execution) == null || leakIsHarmless;
        leakIsHarmless = false;
        leak = reason;
        leakedIn = execution.session.number;
    }

    /** Why this test's executions no longer start from a clean state, if they do not. */
    static @Nullable String leakIn(Execution execution) {
        return leakedIn == execution.session.number ? leak : null;
    }

    /**
     * Call as an execution that has a leak ends. Returns whether the leak may be why it failed: it began in the state
     * that the leak left, and no execution that did so has passed.
     */
    static boolean leakIsSuspect(boolean passed) {
        boolean beganClean = leakIsNew;
        leakIsNew = false;
        leakIsHarmless |= passed && !beganClean;
        return !beganClean && !leakIsHarmless;
    }

    public static boolean running() {
        return !RUNNING.isEmpty();
    }

    /** Gives an object that an initialiser makes, such as an enum constant, the same hash in every JVM. */
    public static void allocated(Object object) {
        if (!RUNNING.isEmpty()) IdentityHashes.stamp(object, Hashing.mix(++objects, 0));
    }

    /** Returns whether the thread's start has been held back, as it is if an initialiser of the program is running. */
    public static boolean holdBack(Thread thread) {
        if (RUNNING.isEmpty()) return false;
        HELD_BACK.add(thread);
        for (String className : RUNNING) {
            THREADS.computeIfAbsent(className, name -> new ArrayList<>()).add(thread);
        }
        return true;
    }

    /** If the thread is held back, it stays so: outside control it would only fail. */
    public static void confine(Thread thread) {
        CONFINED.add(thread);
    }

    public static boolean isHeldBack(Thread thread) {
        return HELD_BACK.contains(thread);
    }

    public static boolean anyThreads() {
        return !HELD_BACK.isEmpty();
    }

    public static List<Thread> threadsOf(Class<?> type) {
        return THREADS.getOrDefault(type.getName().replace('.', '/'), List.of());
    }

    /** Such a wait would never end, and would leave the class locked. */
    private static void refuseToWaitForConfined() {
        Execution execution = Execution.current;
        if (execution == null
                || !running()
                || THREADS.getOrDefault(RUNNING.peek(), List.of()).isEmpty()) return;
        throw execution.error("a class initialiser waits, at " + Stacks.caller() + ", for a looper that cannot run"
                + " until the initialiser has ended. Move the wait into the test or a @BeforeEach method");
    }

    /** Really starts the threads, for code outside control that needs them. From then on they are outsiders. */
    public static void release() {
        List<Thread> threads = new ArrayList<>(HELD_BACK);
        threads.removeIf(CONFINED::contains);
        if (threads.isEmpty()) refuseToWaitForConfined();
        // While there is no owner, what other outsiders do goes unseen.
        if (threads.isEmpty()) return;
        HELD_BACK.retainAll(CONFINED);
        for (List<Thread> ofClass : THREADS.values()) ofClass.removeIf(thread -> !CONFINED.contains(thread));

        Thread owner = Internals.JVM.getOwner();
        Internals.JVM.setOwner(null);
        try {
            threads.forEach(Thread::start);
        } finally {
            Internals.JVM.setOwner(owner);
        }
    }
}
