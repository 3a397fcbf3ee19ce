package dev.interloop.agent.model;

import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Listing the live threads. The list has the execution's threads, and none of the JVM's. */
public final class ThreadCensus {
    /** The refinement under which threads note their start and their end. */
    private static final String TAKEN = "the program lists its threads";

    private static final Aspect ALIVE = new Aspect("(live threads)");

    private static final class Register {
        final Set<ControlledThread> known = new HashSet<>();
    }

    private ThreadCensus() {}

    /** As part of the step that starts or ends the thread. */
    static void note(Task task, ControlledThread thread) {
        if (!task.execution.refined(TAKEN, null)) return;
        Location census = task.heap.of(Thread.class, ALIVE);
        task.change(census, Mode.UPDATE, 1);
        register(census).known.add(thread);
        // The test's own thread has no start, but it is the first to start another.
        register(census).known.add(task.thread());
    }

    private static Register register(Location census) {
        if (census.state == null) census.state = new Register();
        return (Register) census.state;
    }

    private static List<Thread> platformThreads(Task task) {
        task.execution.require(ControlledThread.WORKERS_OBSERVED, null);
        task.execution.require(TAKEN, null);
        Location census = task.heap.of(Thread.class, ALIVE);
        task.access(census, Mode.READ).step(Op.QUERY);
        List<ControlledThread> known = Stream.concat(Stream.of(task.thread()), register(census).known.stream())
                .distinct()
                .sorted(Comparator.comparingInt(each -> System.identityHashCode(each.thread)))
                .toList();
        for (ControlledThread each : known) task.change(each.status, Mode.READ, 0);
        return known.stream()
                .filter(ControlledThread::isAlive)
                .map(each -> each.thread)
                .filter(thread -> !VirtualThreads.isVirtual(thread))
                .toList();
    }

    private static List<Thread> membersOf(Task task, ThreadGroup group, boolean subgroups) {
        return platformThreads(task).stream()
                .filter(thread ->
                        subgroups ? group.parentOf(thread.getThreadGroup()) : thread.getThreadGroup() == group)
                .toList();
    }

    @Intercept("java/lang/ThreadGroup.activeCount")
    public static Object count(Task task, ThreadGroup group) {
        return membersOf(task, group, true).size();
    }

    @Intercept("java/lang/ThreadGroup.enumerate([Ljava/lang/Thread;)I")
    public static Object enumerateAll(Task task, ThreadGroup group, Thread[] into) {
        return enumerate(task, group, into, true);
    }

    @Intercept("java/lang/ThreadGroup.enumerate([Ljava/lang/Thread;Z)I")
    public static Object enumerate(Task task, ThreadGroup group, Thread[] into, boolean subgroups) {
        List<Thread> members = membersOf(task, group, subgroups);
        int count = Math.min(members.size(), into.length);
        for (int i = 0; i < count; i++) into[i] = members.get(i);
        return count;
    }

    @Intercept("java/lang/ThreadGroup.interrupt")
    public static @Nullable Object interruptAll(Task task, ThreadGroup group) {
        for (Thread thread : membersOf(task, group, true)) task.run(thread::interrupt);
        return null;
    }

    @Intercept("java/lang/Thread.getAllStackTraces")
    public static Object stacks(Task task) {
        List<Thread> threads = platformThreads(task);
        return task.call(() -> {
            Map<Thread, StackTraceElement[]> stacks = new HashMap<>();
            for (int i = 0; i < threads.size(); i++)
                stacks.put(threads.get(i), threads.get(i).getStackTrace());
            return stacks;
        });
    }
}
