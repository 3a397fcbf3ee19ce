package dev.interloop.agent.model.sync;

import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.ControlledThread;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * One ConcurrentHashMap in one execution. Its keys are taken to be independent. In the real map, keys that share a bin
 * also share an order of iteration and a lock, and growing takes every bin's lock. This class notices when the program
 * could tell, and asks for a finer model.
 */
final class MapModel {
    static final Fallback REAL_CODE = new Fallback("the program depends on the bins of a ConcurrentHashMap");
    private static final Fallback ORDERED = new Fallback("the program depends on the order of a map's entries");
    /** Every write then counts as taking a lock, so that a cycle through it is seen to be a deadlock. */
    private static final Fallback WRITES_LOCK = new Fallback("a function given to a map may block other writers");

    /** Holds the model of the map that some bins belong to, or else {@code true} if they have been traversed. */
    private static final Aspect OWNER = new Aspect("(map)");

    private static final Aspect ORDER = new Aspect("(order of entries)");

    /** What the calls that could lock one bin have had in common. */
    private static final class Bin {
        final Task task;
        final int hash;
        boolean tasksDiffer;
        boolean hashesDiffer;
        boolean heldWhileBlocked;

        Bin(Task task, int hash) {
            this.task = task;
            this.hash = hash;
        }
    }

    final ConcurrentHashMap<?, ?> map;
    final MapTable table;

    /** The threads that are in a function given to {@code compute} or the like. */
    final List<ControlledThread> computing = new ArrayList<>();

    final boolean writesLock;
    private final Location order;
    private final boolean ordered;

    /** Keys that share a bin of a later table share one of the first too. */
    private final int firstWidth;

    private final Map<Integer, Bin> bins = new HashMap<>();
    private @Nullable Task firstWriter;
    private boolean writersDiffer;

    /** The size if no removal had happened yet. */
    private long peakSize;

    private boolean mayGrow;
    private boolean binIsShared;
    private boolean traversed;
    private boolean cleared;
    private boolean heldWhileBlocked;

    private MapModel(Task task, ConcurrentHashMap<?, ?> map, Location order) {
        this.map = map;
        this.order = order;
        table = new MapTable(map);
        ordered = ORDERED.holds(task, map);
        writesLock = WRITES_LOCK.holds(task, map);
        firstWidth = table.width();
        peakSize = table.size();
        adoptBins(task);
    }

    /** Nothing if the map runs as real code. */
    static @Nullable MapModel of(Task task, ConcurrentHashMap<?, ?> map) {
        Location order = task.heap.of(map, ORDER);
        if (order.state == null && !REAL_CODE.holds(task, map)) order.state = new MapModel(task, map, order);
        return (MapModel) order.state;
    }

    /** Call before the task would lock the bin of this hash. */
    void willLock(Task task, int hash) {
        // Whether the real map throws, goes on or hangs depends on the bins.
        if (computing.contains(task.thread())) REAL_CODE.require(task, map);
        Bin bin = binOf(task, hash);
        bin.tasksDiffer |= bin.task != task;
        bin.hashesDiffer |= bin.hash != hash;
        if (firstWriter == null) firstWriter = task;
        writersDiffer |= task != firstWriter;
        check(task, bin);
    }

    /** Call when a function that ran under the lock of this hash could have blocked. */
    void blockedWhileHolding(Task task, int hash) {
        Bin bin = binOf(task, hash);
        bin.heldWhileBlocked = true;
        heldWhileBlocked = true;
        check(task, bin);
    }

    private Bin binOf(Task task, int hash) {
        return bins.computeIfAbsent(hash & (firstWidth - 1), index -> new Bin(task, hash));
    }

    private void check(Task task, Bin bin) {
        boolean shared = bin.tasksDiffer && bin.hashesDiffer;
        if (shared && bin.heldWhileBlocked) REAL_CODE.require(task, map);
        if (bin.tasksDiffer && bin.heldWhileBlocked) WRITES_LOCK.require(task, map);
        binIsShared |= shared;
        check(task);
    }

    private void check(Task task) {
        boolean growthIsShared = mayGrow && writersDiffer;
        if ((growthIsShared || cleared) && heldWhileBlocked) REAL_CODE.require(task, map);
        if (traversed && !ordered && (binIsShared || growthIsShared)) ORDERED.require(task, map);
    }

    /** A traversal knows only the bins, and may come before any other call on the map. */
    static void willTraverse(Task task, Object bins) {
        Location owner = task.heap.of(bins, OWNER);
        if (owner.state instanceof MapModel model) model.willTraverse(task);
        else owner.state = true;
    }

    private void adoptBins(Task task) {
        Object current = table.bins();
        if (current == null) return;
        Location owner = task.heap.of(current, OWNER);
        traversed |= owner.state instanceof Boolean;
        owner.state = this;
    }

    private void willTraverse(Task task) {
        traversed = true;
        check(task);
    }

    /** Call in each step that changes the table. */
    void changed(Task task) {
        adoptBins(task);
        if (ordered) task.change(order, Mode.WRITE, 1);
    }

    void count(Task task, long change) {
        if (change > 0) {
            peakSize += change;
            mayGrow |= peakSize >= table.threshold();
            check(task);
        }
        table.count(task, change);
        changed(task);
    }

    void presize(Task task, int size) {
        if (computing.contains(task.thread())) REAL_CODE.require(task, map);
        if (firstWriter == null) firstWriter = task;
        writersDiffer |= task != firstWriter;
        mayGrow |= table.presize(task, size);
        changed(task);
        check(task);
    }

    /** Goes from bin to bin as the real method does, and so leaves what arrives behind it. */
    void clear(Task task) {
        cleared = true;
        willTraverse(task);
        task.access(table.binsCell(task), Mode.READ).step(Op.VOLATILE_READ);
        @Nullable Object[] all = table.bins();
        if (all == null) doubtIfComputing(task);
        long removed = 0;
        for (int index = 0; all != null && index < all.length; ) {
            task.access(MapTable.binCell(task, all, index), Mode.READ).step(Op.VOLATILE_READ);
            Object first = all[index];
            if (first == null) {
                doubtIfComputing(task);
                index++;
            } else if (MapTable.hashOf(first) < 0) {
                // A tree, or the table has grown meanwhile.
                REAL_CODE.require(task, map);
            } else if (MapEntry.ofNode(task, this, first).unlink()) {
                removed++;
            }
        }
        if (removed > 0) count(task, -removed);
    }

    /** A bin that looks empty may really be reserved for an entry that is being computed, and be waited for. */
    private void doubtIfComputing(Task task) {
        if (!computing.isEmpty()) REAL_CODE.requireIfFailing(task, map);
    }
}
