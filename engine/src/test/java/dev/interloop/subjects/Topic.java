package dev.interloop.subjects;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;

/** One kind of object from the JDK, with operations on it. */
public enum Topic {
    ATOMICS((menu, threads) -> DataMenus.atomics(menu)),
    ADDER((menu, threads) -> DataMenus.adder(menu)),
    HASH_MAP((menu, threads) -> DataMenus.map(menu, new ConcurrentHashMap<>())),
    SKIP_LIST((menu, threads) -> DataMenus.map(menu, new ConcurrentSkipListMap<>())),
    LOCK_FREE_QUEUE((menu, threads) -> DataMenus.queue(menu, new ConcurrentLinkedQueue<>())),
    LINKED_QUEUE((menu, threads) -> DataMenus.blockingQueue(menu, new LinkedBlockingQueue<>())),
    BOUNDED_QUEUE((menu, threads) -> DataMenus.blockingQueue(menu, new ArrayBlockingQueue<>(1))),
    DEQUE((menu, threads) -> DataMenus.blockingQueue(menu, new LinkedBlockingDeque<>(2))),
    PRIORITY_QUEUE((menu, threads) -> DataMenus.blockingQueue(menu, new PriorityBlockingQueue<>())),
    SYNCHRONOUS_QUEUE((menu, threads) -> DataMenus.blockingQueue(menu, new SynchronousQueue<>())),
    TRANSFER_QUEUE((menu, threads) -> DataMenus.blockingQueue(menu, new LinkedTransferQueue<>())),
    MONITOR((menu, threads) -> LockMenus.monitor(menu)),
    LOCK((menu, threads) -> LockMenus.reentrant(menu, false)),
    FAIR_LOCK((menu, threads) -> LockMenus.reentrant(menu, true)),
    READ_WRITE_LOCK((menu, threads) -> LockMenus.readWrite(menu, false)),
    FAIR_READ_WRITE_LOCK((menu, threads) -> LockMenus.readWrite(menu, true)),
    STAMPED_LOCK((menu, threads) -> LockMenus.stamped(menu)),
    SEMAPHORE((menu, threads) -> SignalMenus.semaphore(menu, false)),
    FAIR_SEMAPHORE((menu, threads) -> SignalMenus.semaphore(menu, true)),
    LATCH((menu, threads) -> SignalMenus.latch(menu)),
    BARRIER((menu, threads) -> SignalMenus.barrier(menu)),
    PHASER((menu, threads) -> SignalMenus.phaser(menu)),
    EXCHANGER((menu, threads) -> SignalMenus.exchanger(menu)),
    SPINS((menu, threads) -> SignalMenus.spins(menu)),
    THREADS(TaskMenus::threads),
    FUTURE((menu, threads) -> TaskMenus.future(menu)),
    LOOP((menu, threads) -> TaskMenus.executor(menu, Executors.newSingleThreadExecutor())),
    POOL_OF_ONE((menu, threads) -> TaskMenus.executor(menu, Executors.newFixedThreadPool(1))),
    POOL_OF_TWO((menu, threads) -> TaskMenus.executor(menu, Executors.newFixedThreadPool(2))),
    CACHED_POOL((menu, threads) -> TaskMenus.executor(menu, Executors.newCachedThreadPool())),
    BOUNDED_POOL((menu, threads) ->
            TaskMenus.executor(menu, new ThreadPoolExecutor(1, 2, 1, TimeUnit.SECONDS, new ArrayBlockingQueue<>(1)))),
    FORK_JOIN_POOL((menu, threads) -> TaskMenus.executor(menu, new ForkJoinPool(2))),
    SCHEDULED_POOL((menu, threads) -> TaskMenus.scheduled(menu));

    final BiConsumer<Menu, Thread[]> filler;

    Topic(BiConsumer<Menu, Thread[]> filler) {
        this.filler = filler;
    }
}
