package dev.interloop.agent.model.android;

import dev.interloop.agent.model.Threads;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Details;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Timer;
import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The queue as a device has it: a list in order of due time, which the looper's own thread works through. It can do
 * everything, but all its operations conflict, so a looper gets it only when a {@link FifoQueue} will not do.
 */
final class SortedQueue extends MessageQueue {
    private static final Aspect CONTENTS = new Aspect("(queue contents)");
    private static final Aspect WORK = new Aspect("(loop)");

    /** A message, or without one a barrier. */
    private record Item(long when, @Nullable Entry entry, int barrier) {}

    private record Idler(Object handler, int addedInStep) {}

    /** Its level counts the changes. */
    private final Location contents;
    /** At level 1 while the looper's thread has something to do, and else at 0. */
    private final Location work;

    private final List<Item> items = new ArrayList<>();
    private final List<Idler> idleHandlers = new ArrayList<>();
    /** Without idle handlers nothing can tell when the looper went idle, and no step records it. */
    private final boolean tracksIdleness;
    /** Whether the looper has yet to go idle since its last message. The main looper starts out idle. */
    private boolean owesIdlePass;

    private boolean hasThread;
    private int barriers;
    private @Nullable Object printer;

    SortedQueue(Task task, LooperPeer looper) {
        super(task, looper);
        contents = task.heap.of(looper.thread, CONTENTS);
        work = task.heap.of(looper.thread, WORK);
        tracksIdleness = looper.has(task, LooperPeer.Need.IDLENESS);
        hasThread = !looper.isMain;
    }

    private void step(Task task, Mode mode, Op op) {
        task.access(contents, mode).access(clock.location, Mode.READ).step(op);
    }

    /** Completes a step that has changed the queue. */
    private void changed(Task task) {
        task.change(contents, Mode.WRITE, 1);
        boolean busy = nextMessage() != null || quitting.level() > 0 || (owesIdlePass && nothingIsDue());
        task.change(work, Mode.WRITE, (busy ? 1 : 0) - work.level());
        if (hasThread) return;
        hasThread = true;
        task.spawn(Hashing.childName(System.identityHashCode(looper.looper), 0), null, this::runMainThread);
    }

    private void runMainThread(Task task) {
        task.runOn(ControlledThread.of(task, looper.thread));
        try {
            serve(task);
        } catch (Throwable thrown) {
            Threads.uncaught(task, thrown);
        }
    }

    /** The message to run now. A barrier at the head lets only asynchronous ones pass. */
    private @Nullable Item nextMessage() {
        boolean stalled = !items.isEmpty() && items.get(0).entry == null;
        for (Item item : items) {
            if (item.entry == null || (stalled && !item.entry.asynchronous)) continue;
            return item.when <= Uptime.millis(clock) ? item : null;
        }
        return null;
    }

    private boolean nothingIsDue() {
        return items.isEmpty() || items.get(0).when > Uptime.millis(clock);
    }

    private void insert(Item item) {
        int index = 0;
        while (item.when != 0 && index < items.size() && items.get(index).when <= item.when) index++;
        items.add(index, item);
    }

    @Override
    void stepToPost(Task task, Due due) {
        step(task, Mode.READ, Op.POST);
    }

    @Override
    void add(Task task, Entry entry, Due due) {
        entry.when = due.uptime(Uptime.millis(clock));
        insert(new Item(entry.when, entry, 0));
        Timer timer = entry.when > Uptime.millis(clock) ? entry.makeTimer(task, this::changed) : null;
        if (timer != null) clock.set(timer);
        changed(task);
    }

    @Override
    boolean contains(Task task, Filter filter) {
        task.access(contents, Mode.READ).step(Op.QUERY);
        return items.stream().anyMatch(item -> item.entry != null && filter.matches(item.entry));
    }

    @Override
    void remove(Task task, Filter filter) {
        task.access(contents, Mode.READ).step(Op.CANCEL);
        Predicate<Item> unwanted = item -> item.entry != null && filter.matches(item.entry);
        if (items.stream().noneMatch(unwanted)) return;
        task.change(clock.location, Mode.READ, 0);
        drop(task, unwanted);
    }

    @Override
    void quit(Task task, boolean safely) {
        step(task, Mode.READ, Op.SHUTDOWN);
        if (quitting.level() > 0) return;
        task.change(quitting, Mode.WRITE, 1);
        drop(task, item -> !safely || item.when > Uptime.millis(clock));
    }

    private void drop(Task task, Predicate<Item> unwanted) {
        List<Entry> dropped = items.stream()
                .filter(unwanted)
                .flatMap(item -> Stream.ofNullable(item.entry))
                .toList();
        items.removeIf(unwanted);
        changed(task);
        discard(task, dropped);
    }

    int postBarrier(Task task) {
        step(task, Mode.WRITE, Op.POST);
        insert(new Item(Uptime.millis(clock), null, barriers));
        changed(task);
        return barriers++;
    }

    void removeBarrier(Task task, int token) {
        step(task, Mode.WRITE, Op.CANCEL);
        if (!items.removeIf(item -> item.entry == null && item.barrier == token)) {
            throw new IllegalStateException("The specified message queue synchronization barrier token has not been"
                    + " posted or has already been removed.");
        }
        changed(task);
    }

    boolean isIdle(Task task) {
        step(task, Mode.READ, Op.QUERY);
        return nothingIsDue();
    }

    void addIdleHandler(Task task, Object handler) {
        step(task, Mode.WRITE, Op.POST);
        idleHandlers.add(new Idler(handler, Details.latestStep(task)));
        changed(task);
    }

    /** By identity, so that no code of the program runs inside the step. */
    void removeIdleHandler(Task task, @Nullable Object handler) {
        step(task, Mode.WRITE, Op.CANCEL);
        int index = 0;
        while (index < idleHandlers.size() && idleHandlers.get(index).handler != handler) index++;
        if (index < idleHandlers.size()) idleHandlers.remove(index);
        changed(task);
    }

    void setPrinter(Task task, @Nullable Object printer) {
        step(task, Mode.WRITE, Op.CALL);
        this.printer = printer;
        changed(task);
    }

    @Override
    void loop(Task task, boolean mayCatch) {
        step(task, Mode.WRITE, Op.RELEASE);
        owesIdlePass = tracksIdleness;
        changed(task);
        serve(task);
    }

    private void serve(Task task) {
        while (true) {
            step(task.await(work, Mode.WRITE, 1), Mode.WRITE, Op.TAKE);
            Item next = nextMessage();
            if (next == null && quitting.level() > 0) return;
            owesIdlePass = tracksIdleness && next != null;
            items.remove(next);
            changed(task);
            if (next != null) dispatch(task, Objects.requireNonNull(next.entry));
            else runIdleHandlers(task);
        }
    }

    private void dispatch(Task task, Entry entry) {
        Object log = printer;
        if (log != null) print(task, log, ">>>>> Dispatching to ", entry, ": " + entry.what);
        entry.dispatch(task);
        if (log != null) print(task, log, "<<<<< Finished to ", entry, "");
    }

    private void print(Task task, Object log, String start, Entry entry, String end) {
        String line = task.call(() -> start + entry.handler.handler() + " " + entry.callback + end);
        looper.platform.invoke(task, Platform.Virtual.PRINTLN, log, line);
    }

    private void runIdleHandlers(Task task) {
        for (Idler idler : List.copyOf(idleHandlers)) {
            Details.handles(task, idler.addedInStep, idler.handler, () -> "idle handler");
            if (!staysAfterRunning(task, idler.handler)) removeIdleHandler(task, idler.handler);
        }
    }

    /** Android only logs what an idle handler throws, and removes it. A failed assertion must not go that way. */
    private boolean staysAfterRunning(Task task, Object handler) {
        try {
            return Objects.equals(looper.platform.invoke(task, Platform.Virtual.QUEUE_IDLE, handler), true);
        } catch (Exception e) {
            task.execution.checkLive();
            return false;
        }
    }
}
