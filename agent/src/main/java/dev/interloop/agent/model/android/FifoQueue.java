package dev.interloop.agent.model.android;

import dev.interloop.agent.model.Threads;
import dev.interloop.agent.model.UncaughtHandlers;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Body;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Loop;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Timer;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The queue of a looper that takes its messages as they come due. Each message is a task of a {@link Loop}, so posts
 * do not conflict, and the rest conflicts only where it must:
 *
 * <ul>
 *   <li>A message that enters or leaves the queue updates the location of each {@link Filter} that matches it. Updates
 *       commute. A removal or a query reads its own filter's location, and so conflicts with just those messages.
 *   <li>A message that is removed keeps its task, which then does nothing.
 *   <li>A front-of-queue message goes on a stack, which a task empties before it runs its own message. So such a post
 *       conflicts with the start of each message, but with no ordinary post. If one of the looper's own messages makes
 *       it, that message's task runs it before it ends, and no other message is concerned.
 *   <li>A delayed message gets its task from the clock.
 * </ul>
 */
final class FifoQueue extends MessageQueue {
    private static final Aspect LOOPING = new Aspect("(loop)");
    private static final Aspect LEAVING = new Aspect("(end of loop)");
    private static final Aspect FRONT = new Aspect("(front of queue)");
    private static final Aspect ALL = new Aspect("(pending messages)");
    private static final Aspect DELAYED = new Aspect("(delayed messages)");
    private static final Aspect TAKEN = new Aspect("(pending message)");

    private final Loop loop;
    /** Messages can run while its level is at least {@link #open}. The main looper's gate is open from the start. */
    private final Location gate;

    private final int open;
    /** At level 1 when {@link #loop} is to return or to throw. */
    private final Location leaving;

    /** Its level is the number of messages that other threads have put at the front. */
    private final Location frontOfQueue;
    /** The filters of {@code quit} and {@code quitSafely}. */
    private final Location anyMessage;

    private final Location anyDelayed;

    private final Set<Entry> pending = new HashSet<>();
    private final Deque<Entry> front = new ArrayDeque<>();
    /** The entries that have no task yet, by due time and then in the order posted. */
    private final TreeMap<Long, List<Entry>> delayed = new TreeMap<>();

    private @Nullable Turn running;
    private boolean mayCatch;
    private @Nullable Throwable escaping;

    FifoQueue(Task task, LooperPeer looper) {
        super(task, looper);
        loop = new Loop(task.execution, looper.looper);
        gate = task.heap.of(looper.thread, LOOPING);
        open = looper.isMain ? 0 : 1;
        leaving = task.heap.of(looper.thread, LEAVING);
        frontOfQueue = task.heap.of(looper.thread, FRONT);
        anyMessage = task.heap.of(looper.thread, ALL);
        anyDelayed = task.heap.of(looper.thread, DELAYED);
    }

    @Override
    void stepToPost(Task task, Due due) {
        task.access(quitting, Mode.READ);
        if (due.needsClock()) task.access(clock.location, Mode.READ);
        if (due.equals(Due.FRONT)) task.access(frontOfQueue, task.loop == loop ? Mode.READ : Mode.WRITE);
        task.step(Op.POST);
    }

    @Override
    void add(Task task, Entry entry, Due due) {
        long now = Uptime.millis(clock);
        long when = due.uptime(now);
        if (due.equals(Due.FRONT)) {
            front.push(entry);
            entry.cutsIn = task.loop != loop;
            if (entry.cutsIn) task.change(frontOfQueue, 1);
        } else if (when < now) {
            looper.require(task, LooperPeer.Need.SORTING);
        } else if (when == now) {
            requireNoneOverdue(task);
        }
        if (when > now) delay(task, entry, when);
        else if (due.equals(Due.FRONT) && !entry.cutsIn)
            Objects.requireNonNull(running).urgent.add(entry);
        else task.spawn(entry.name, loop, new Turn(entry));
        pending.add(entry);
        count(task, entry, 1);
    }

    private void delay(Task task, Entry entry, long when) {
        entry.when = when;
        delayed.computeIfAbsent(when, time -> new ArrayList<>()).add(entry);
        Timer timer = entry.makeTimer(task, ticker -> release(ticker, when));
        if (timer != null) clock.setInOrder(task, timer, looper.looper);
    }

    /** A due time's first timer releases all its entries, whose order must hold whether or not their timers race. */
    private void release(Task ticker, long when) {
        for (Entry entry : Objects.requireNonNullElse(delayed.remove(when), List.<Entry>of())) {
            ticker.spawn(entry.name, loop, new Turn(entry));
        }
    }

    /**
     * Another timer can bring the clock to the due time of a message whose own timer does not race, and a post must
     * not overtake that message. Looking at the clock needs no access here, since it can only restart the search.
     */
    private void requireNoneOverdue(Task task) {
        if (!delayed.isEmpty() && delayed.firstKey() <= Uptime.millis(clock)) {
            looper.require(task, LooperPeer.Need.SORTING);
        }
    }

    private void count(Task task, Entry entry, int change) {
        task.change(anyMessage, Mode.UPDATE, change);
        if (wasDelayed(entry)) task.change(anyDelayed, Mode.UPDATE, change);
        for (Filter filter : Filter.allMatching(entry)) task.change(filter.location(task), Mode.UPDATE, change);
    }

    private static boolean wasDelayed(Entry entry) {
        return entry.when != 0;
    }

    @Override
    boolean contains(Task task, Filter filter) {
        task.access(filter.location(task), Mode.READ).step(Op.QUERY);
        return pending.stream().anyMatch(filter::matches);
    }

    @Override
    void remove(Task task, Filter filter) {
        task.access(filter.location(task), Mode.READ).step(Op.CANCEL);
        drop(task, filter::matches);
    }

    @Override
    void quit(Task task, boolean safely) {
        task.access(quitting, Mode.READ)
                .access(safely ? anyDelayed : anyMessage, Mode.READ)
                .step(Op.SHUTDOWN);
        if (quitting.level() > 0) return;
        task.change(quitting, Mode.WRITE, 1);
        task.spawn(loop, new LastTurn());
        if (safely && anyDelayed.level() > 0) {
            task.change(clock.location, Mode.READ, 0);
            requireNoneOverdue(task);
        }
        drop(task, entry -> !safely || delayed.containsKey(entry.when));
    }

    private void drop(Task task, Predicate<Entry> unwanted) {
        List<Entry> dropped = pending.stream()
                .filter(unwanted)
                .sorted(Comparator.comparingLong(entry -> entry.name))
                .toList();
        for (Entry entry : dropped) {
            withdraw(task, entry, Mode.WRITE);
            List<Entry> sameTime = delayed.get(entry.when);
            if (sameTime != null && sameTime.remove(entry) && sameTime.isEmpty()) delayed.remove(entry.when);
        }
        discard(task, dropped);
    }

    /** Takes an entry out of the queue. Unless its own task does that, the mode must tell that task. */
    private void withdraw(Task task, Entry entry, Mode mode) {
        pending.remove(entry);
        task.change(removalOf(task, entry), mode, mode == Mode.READ ? 0 : 1);
        if (front.remove(entry) && entry.cutsIn) task.change(frontOfQueue, Mode.WRITE, -1);
        count(task, entry, -1);
    }

    private Location removalOf(Task task, Entry entry) {
        return task.heap.of(looper.thread, TAKEN, entry.name);
    }

    @Override
    void loop(Task task, boolean mayCatch) {
        // A loop inside a message would wait for tasks that are queued behind it.
        if (task.loop == loop) looper.require(task, LooperPeer.Need.SORTING);
        ControlledThread thread = task.thread();
        task.access(gate, Mode.WRITE).step(Op.RELEASE);
        task.change(gate, open - gate.level());
        this.mayCatch = mayCatch;
        task.await(leaving, Mode.WRITE, 1).step(Op.TAKE);
        task.runOn(thread);
        Throwable thrown = escaping;
        if (thrown == null) return;
        escaping = null;
        task.change(leaving, -1);
        throw Task.rethrow(thrown);
    }

    /** An exception ends the loop, as on a device. The execution fails at once unless the program may handle it. */
    private void abandonLoop(Task task, Throwable thrown) {
        if (thrown instanceof Error || !mayCatch) UncaughtHandlers.failUnlessHandled(task, thrown);
        if (looper.isMain) Threads.uncaught(task, thrown);
        task.access(gate, Mode.WRITE).access(leaving, Mode.WRITE).step(Op.RELEASE);
        task.change(gate, -1);
        task.change(leaving, 1);
        escaping = thrown;
    }

    /** The task of one message. */
    private final class Turn implements Body {
        private final Entry own;
        /** What its messages have posted to the front, and it has not yet seen leave the queue. */
        private final List<Entry> urgent = new ArrayList<>(0);

        Turn(Entry own) {
            this.own = own;
        }

        @Override
        public void run(Task task) {
            boolean ownIsLeft = true;
            while (ownIsLeft || !urgent.isEmpty()) {
                task.await(gate, Mode.READ, open).access(frontOfQueue, Mode.READ);
                if (ownIsLeft) task.access(removalOf(task, own), Mode.READ);
                for (Entry entry : urgent) task.access(removalOf(task, entry), Mode.READ);
                task.step(Op.TAKE);
                task.runOn(ControlledThread.of(task, looper.thread));
                if (ownIsLeft && own.dropped) own.announce(task, "removed before it could run");
                ownIsLeft = pending.contains(own);
                urgent.retainAll(pending);
                if (!ownIsLeft && urgent.isEmpty()) return;

                Entry next = front.isEmpty() ? own : front.element();
                ownIsLeft &= next != own;
                withdraw(task, next, urgent.remove(next) || next == own ? Mode.READ : Mode.WRITE);
                dispatch(task, next);
            }
        }

        private void dispatch(Task task, Entry entry) {
            running = this;
            try {
                entry.dispatch(task);
            } catch (Throwable thrown) {
                abandonLoop(task, thrown);
            }
        }
    }

    /** Follows the last message that a looper which has quit still runs. */
    private final class LastTurn implements Body {
        @Override
        public void run(Task task) {
            task.await(gate, Mode.READ, open).access(leaving, Mode.WRITE).step(Op.TAKE);
            task.change(leaving, 1);
        }
    }
}
