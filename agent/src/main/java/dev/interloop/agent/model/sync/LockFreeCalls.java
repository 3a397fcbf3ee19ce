package dev.interloop.agent.model.sync;

import dev.interloop.agent.bridge.After;
import dev.interloop.agent.bridge.Constant;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.runtime.Fusion;
import dev.interloop.agent.runtime.Task;
import java.util.List;

/**
 * The JDK's lock-free classes run as real code, but each of their linearisable calls is one step up to the point where
 * it blocks or calls the program. So neither retries nor the spins before a park multiply executions. Iterators,
 * {@code size}, bulk operations, the ends of a skip list and all of ConcurrentLinkedDeque are not linearisable, and go
 * step by step.
 */
public final class LockFreeCalls {
    private static final String PACKAGE = "java/util/concurrent/";
    private static final String QUEUE = PACKAGE + "ConcurrentLinkedQueue";
    private static final String SKIP_LIST = PACKAGE + "ConcurrentSkipListMap";
    private static final String TRANSFER = PACKAGE + "LinkedTransferQueue";
    private static final String HAND_OVER = PACKAGE + "SynchronousQueue";
    private static final String EXCHANGER = PACKAGE + "Exchanger";
    private static final String PHASER = PACKAGE + "Phaser";
    private static final String STAMPED = PACKAGE + "locks/StampedLock";

    private static final Fusion.Family WHOLE_CALLS =
            new Fusion.Family(false, List.of(QUEUE, SKIP_LIST, TRANSFER, HAND_OVER, EXCHANGER, STAMPED));

    /** One arrival too many throws if it comes between the last arrival and the advance. */
    private static final Fusion.Family ARRIVALS = new Fusion.Family(true, List.of(PHASER));

    private LockFreeCalls() {}

    @Intercept({
        QUEUE + ".offer",
        QUEUE + ".poll",
        QUEUE + ".peek",
        QUEUE + ".first",
        SKIP_LIST + ".doGet",
        SKIP_LIST + ".doPut",
        SKIP_LIST + ".doRemove",
        SKIP_LIST + ".findNode",
        SKIP_LIST + ".findFirst",
        TRANSFER + ".xfer",
        HAND_OVER + "$TransferStack.transfer",
        HAND_OVER + "$TransferQueue.transfer",
        HAND_OVER + "$Transferer.xferLifo",
        EXCHANGER + ".exchange",
        STAMPED + ".tryAcquireWrite",
        STAMPED + ".tryAcquireRead",
        STAMPED + ".acquireWrite",
        STAMPED + ".acquireRead",
    })
    public static void begin(Task task) {
        Fusion.begin(task, WHOLE_CALLS);
    }

    @Intercept({PHASER + ".doArrive", PHASER + ".doRegister", PHASER + ".arriveAndAwaitAdvance"})
    public static void beginArrival(Task task) {
        Fusion.begin(task, ARRIVALS);
    }

    @After({
        QUEUE + ".offer",
        QUEUE + ".poll",
        QUEUE + ".peek",
        QUEUE + ".first",
        SKIP_LIST + ".doGet",
        SKIP_LIST + ".doPut",
        SKIP_LIST + ".doRemove",
        SKIP_LIST + ".findNode",
        SKIP_LIST + ".findFirst",
        TRANSFER + ".xfer",
        HAND_OVER + "$TransferStack.transfer",
        HAND_OVER + "$TransferQueue.transfer",
        HAND_OVER + "$Transferer.xferLifo",
        EXCHANGER + ".exchange",
        STAMPED + ".tryAcquireWrite",
        STAMPED + ".tryAcquireRead",
        STAMPED + ".acquireWrite",
        STAMPED + ".acquireRead",
        PHASER + ".doArrive",
        PHASER + ".doRegister",
        PHASER + ".arriveAndAwaitAdvance"
    })
    public static void end(Task task) {
        Fusion.end(task);
    }

    /** A call that throws does not reach {@link #end}. */
    @After("java/lang/Throwable.<init>")
    public static void mayThrow(Task task) {
        Fusion.endAll(task);
    }

    /** On one processor these classes spin least. They may have asked before the agent came. */
    @Constant(EXCHANGER + ".NCPU")
    public static int processors(Task task, int real) {
        return 1;
    }

    @Constant(TRANSFER + "$DualNode.isUniprocessor")
    public static boolean isUniprocessor(Task task, boolean real) {
        return true;
    }
}
