package dev.interloop.agent.model.android;

import dev.interloop.agent.model.Threads;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Execution;
import dev.interloop.agent.runtime.IdentityHashes;
import dev.interloop.agent.runtime.Initialisers;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What never changes about a Looper and its MessageQueue. What does change is its {@link MessageQueue}. */
final class LooperPeer {
    private static final Aspect QUEUE = new Aspect("(queue)");
    private static final Aspect PREPARED = new Aspect("(looper)");

    final Platform platform;
    final Object looper;
    final Object queue;
    final Thread thread;
    final boolean isMain;
    /** The one execution in which it exists; null if it is in all. */
    private final @Nullable Execution execution;
    /** The class whose initialiser starts the thread. */
    private final @Nullable Class<?> starter;
    /** Stand-ins for class initialisers, each of which repeats one call on this looper. */
    private final List<Thread> initialisers = new ArrayList<>();

    private LooperPeer(Platform platform, Thread thread, @Nullable Execution execution, @Nullable Class<?> starter) {
        this.platform = platform;
        this.thread = thread;
        this.execution = execution;
        this.starter = starter;
        isMain = execution == null && starter == null;
        looper = Platform.allocate(platform.looperType);
        queue = Platform.allocate(platform.queueType);
    }

    static LooperPeer main(Platform platform, Thread thread) {
        return new LooperPeer(platform, thread, null, null).lasting();
    }

    /** The looper that a static HandlerThread has in every execution. */
    static LooperPeer ofStaticThread(Platform platform, Thread thread, Class<?> starter) {
        return new LooperPeer(platform, thread, null, starter).lasting();
    }

    private LooperPeer lasting() {
        for (Object object : List.of(looper, queue)) {
            int kind = object.getClass().getName().hashCode();
            IdentityHashes.stamp(object, Hashing.mix(System.identityHashCode(thread), kind));
            Peers.attachForGood(object, this);
        }
        return this;
    }

    /** The peer of a Looper or a MessageQueue. */
    static LooperPeer of(Task task, Platform platform, Object object) {
        return Peers.find(task, object) instanceof LooperPeer peer ? peer : Peers.guessLooper(task, platform, object);
    }

    /** The calling thread's looper. */
    static @Nullable LooperPeer current(Task task, Platform platform) {
        Thread thread = task.thread().thread;
        if (thread == platform.mainThread.thread) return platform.mainLooper();
        Location prepared = task.heap.of(thread, PREPARED);
        // The jobs of an executor share their thread.
        if (!task.muted()) task.access(prepared, Mode.READ).step(Op.QUERY);
        return (LooperPeer) prepared.state;
    }

    static LooperPeer prepare(Task task, Platform platform) {
        Thread thread = task.thread().thread;
        // A pool's later jobs could tell this thread by its looper.
        ControlledThread.Lender pool = task.thread().lender;
        if (pool != null && pool.wondersIfIdentified()) pool.identified(task);
        Location prepared = task.heap.of(thread, PREPARED);
        task.access(prepared, Mode.WRITE).step(Op.CALL);
        if (prepared.state != null || thread == platform.mainThread.thread) {
            throw new RuntimeException("Only one Looper may be created per thread");
        }
        LooperPeer peer = HandlerThreadCalls.staticLooperOf(task, thread);
        if (peer == null) {
            peer = new LooperPeer(platform, thread, task.execution, null);
            for (Object object : List.of(peer.looper, peer.queue)) {
                task.allocated(object);
                Peers.attach(task, object, peer);
            }
        }
        prepared.state = peer;
        task.change(prepared, 1);
        return peer;
    }

    /** This execution's queue, once it holds what class initialisers have put there. May take steps. */
    MessageQueue queue(Task task) {
        if (execution != null && execution != task.execution) {
            task.execution.escaped("a static field keeps a Handler for the looper of thread \"" + thread.getName()
                    + "\", which ended with an earlier execution. Create that Handler inside the test");
        }
        startThread(task);

        awaitInitialisers(task);
        Location slot = task.heap.of(looper, QUEUE);
        if (slot.state == null) {
            slot.state = has(task, Need.SORTING) ? new SortedQueue(task, this) : new FifoQueue(task, this);
            if (isMain) platform.mainThread.enter(task);
        }
        return (MessageQueue) slot.state;
    }

    /** Takes no step for a class that this test does not use, so that its replay needs no other test. */
    private void awaitInitialisers(Task task) {
        for (int i = 0; i < initialisers.size() && initialisers.get(i) != task.thread().thread; i++) {
            ControlledThread standIn = ControlledThread.of(task, initialisers.get(i));
            String refinement = "a looper waits for the " + standIn.thread.getName();
            if (standIn.started) task.execution.require(refinement, null);
            if (task.execution.refined(refinement, null))
                task.await(standIn.status, Mode.READ, 0).step(Op.JOIN);
        }
    }

    /** The program may reach a static thread without using a field of the class that started it. */
    void startThread(Task task) {
        if (starter != null) Threads.startHeldBack(task, starter);
    }

    /**
     * A class initialiser runs once and takes no steps. So its call is made again in each execution that uses the
     * class, by a thread that every other use of this looper waits for. Returns whether the call has been put off.
     */
    boolean putsOff(Call call) {
        if (!call.task().muted()) return false;
        if (!Initialisers.running()) {
            throw call.refused("was reached from JDK code that Interloop runs as one step, such as the loading of a"
                    + " class. Make the call outside that code");
        }
        String name =
                "initialiser of " + HandlerThreadCalls.classBeingInitialised().getName();
        Thread standIn =
                new Thread(null, () -> Task.reenter(task -> call.by(task).dispatch()), name, 0, false);
        Initialisers.allocated(standIn);
        Initialisers.holdBack(standIn);
        Initialisers.confine(standIn);
        initialisers.add(standIn);
        return true;
    }

    /** What a program can need of a looper beyond a {@link FifoQueue}. */
    enum Need {
        SORTING("a looper's queue is more than first in, first out"),
        IDLENESS("a looper has idle handlers");

        private final String refinement;

        Need(String refinement) {
            this.refinement = refinement;
        }
    }

    boolean has(Task task, Need need) {
        return task.execution.refined(refinement(need), execution == null ? null : looper);
    }

    /** Returns if the looper has what is needed. If not, the search starts again, and then it has. */
    void require(Task task, Need need) {
        task.execution.require(refinement(need), execution == null ? null : looper);
    }

    /** A refinement cannot single out an object that is older than the execution, so its name does. */
    private String refinement(Need need) {
        return execution == null
                ? need.refinement + " (" + (isMain ? MainThread.NAME : thread.getName()) + ")"
                : need.refinement;
    }

    SortedQueue sortedQueue(Task task) {
        require(task, Need.SORTING);
        return (SortedQueue) queue(task);
    }
}
