package dev.interloop.reports;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Concurrently;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Exchanger;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.Phaser;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.concurrent.locks.StampedLock;

/** Cases in which a synchroniser or a concurrent collection orders all accesses. */
class Synchronised extends Shared {
    volatile boolean ready;

    static final class Lazy {
        static final int[] TABLE = {1, 2};
    }

    @EventDrivenExplore
    void safe_volatileFlag() throws Exception {
        handOver(() -> ready = true, () -> spinUntil(() -> ready));
    }

    @EventDrivenExplore
    void safe_atomics() throws Exception {
        AtomicInteger count = new AtomicInteger();
        handOver(count::incrementAndGet, () -> spinUntil(() -> count.get() == 1));
        handOver(() -> count.lazySet(2), () -> spinUntil(() -> count.compareAndSet(2, 3)));
    }

    @EventDrivenExplore
    void safe_monitorAndWait() throws Exception {
        Concurrently.run(
                () -> {
                    synchronized (this) {
                        write();
                        notifyAll();
                    }
                },
                () -> {
                    synchronized (this) {
                        while (data == 0) wait();
                    }
                    read();
                });
    }

    @EventDrivenExplore
    void safe_locks() throws Exception {
        Lock fair = new ReentrantLock(true);
        Concurrently.run(() -> under(fair, this::write), () -> under(fair, this::read));
    }

    @EventDrivenExplore
    void safe_readWriteLock() throws Exception {
        ReadWriteLock lock = new ReentrantReadWriteLock();
        Concurrently.run(() -> under(lock.writeLock(), this::write), () -> under(lock.readLock(), this::read));
    }

    @EventDrivenExplore
    void safe_stampedLock() throws Exception {
        StampedLock lock = new StampedLock();
        Concurrently.run(() -> under(lock.asWriteLock(), this::write), () -> under(lock.asReadLock(), this::read));
    }

    @EventDrivenExplore
    void safe_optimisticRead() throws Exception {
        StampedLock lock = new StampedLock();
        Concurrently.run(() -> under(lock.asWriteLock(), this::write), () -> {
            long stamp = lock.tryOptimisticRead();
            read();
            if (!lock.validate(stamp)) under(lock.asReadLock(), this::read);
        });
    }

    @EventDrivenExplore
    void safe_aFormatForEachThread() throws Exception {
        Concurrently.Work format = () -> assertEquals(
                "1.5", new DecimalFormat("0.0", DecimalFormatSymbols.getInstance(Locale.ROOT)).format(1.5));
        Concurrently.run(format, format);
    }

    @EventDrivenExplore
    void safe_readersOfCollectionsThatNobodyChanges() throws Exception {
        Map<String, Integer> map = new LinkedHashMap<>(Map.of("a", 1));
        List<String> list = new ArrayList<>(List.of("a"));
        Concurrently.Work look = () -> {
            assertEquals("{a=1}[a]", map.toString() + list.subList(0, 1));
            assertEquals(List.of(1), map.values().stream().sorted().toList());
            assertEquals(map.keySet(), new TreeSet<>(list));
        };
        Concurrently.run(look, look);
    }

    @EventDrivenExplore
    void safe_latchAndSemaphore() throws Exception {
        CountDownLatch latch = new CountDownLatch(1);
        handOver(latch::countDown, latch::await);
        Semaphore permits = new Semaphore(0);
        handOver(permits::release, permits::acquire);
    }

    @EventDrivenExplore
    void safe_barrier() throws Exception {
        CyclicBarrier barrier = new CyclicBarrier(2);
        handOver(barrier::await, barrier::await);
    }

    @EventDrivenExplore
    void safe_phaser() throws Exception {
        Phaser phaser = new Phaser(1);
        handOver(phaser::arrive, () -> phaser.awaitAdvance(0));
    }

    @EventDrivenExplore
    void safe_interrupt() throws Exception {
        Thread reader = Concurrently.start(() -> {
            spinUntil(Thread.currentThread()::isInterrupted);
            read();
        });
        write();
        reader.interrupt();
        reader.join();
    }

    @EventDrivenExplore
    void safe_blockingQueue() throws Exception {
        BlockingQueue<String> queue = new LinkedBlockingQueue<>();
        handOver(() -> queue.put("go"), queue::take);
    }

    @EventDrivenExplore
    void safe_lockFreeQueue() throws Exception {
        Queue<String> queue = new ConcurrentLinkedQueue<>();
        handOver(() -> queue.add("go"), () -> spinUntil(() -> !queue.isEmpty()));
    }

    @EventDrivenExplore
    void safe_concurrentMaps() throws Exception {
        for (Map<String, String> map :
                List.of(new ConcurrentHashMap<String, String>(), new ConcurrentSkipListMap<String, String>())) {
            handOver(() -> map.put("go", "now"), () -> {
                while (map.get("go") == null) Thread.sleep(1);
            });
        }
    }

    @EventDrivenExplore
    void safe_copyOnWriteList() throws Exception {
        List<String> list = new CopyOnWriteArrayList<>();
        handOver(() -> list.add("go"), () -> spinUntil(() -> !list.isEmpty()));
    }

    @EventDrivenExplore
    void safe_classInitialisation() throws Exception {
        Concurrently.run(() -> assertEquals(1, Lazy.TABLE[0]), () -> assertEquals(1, Lazy.TABLE[0]));
    }

    @EventDrivenExplore
    void safe_theJdksCachedViews() throws Exception {
        Map<String, String> map = Collections.unmodifiableMap(new TreeMap<>(Map.of("a", "b")));
        Concurrently.Work look =
                () -> assertEquals(2, map.keySet().size() + map.entrySet().size());
        Concurrently.run(look, look);
    }

    @EventDrivenExplore
    void safe_startJoinAndLiveness() throws Exception {
        write();
        Thread reader = Concurrently.start(this::read);
        spinUntil(() -> !reader.isAlive());
        write();
        Concurrently.start(this::read).join();
        write();
    }

    @EventDrivenExplore
    void safe_conditionAndTryLock() throws Exception {
        Lock lock = new ReentrantLock();
        Condition written = lock.newCondition();
        Concurrently.run(
                () -> {
                    spinUntil(lock::tryLock);
                    write();
                    written.signal();
                    lock.unlock();
                },
                () -> under(lock, () -> {
                    while (data == 0) written.awaitUninterruptibly();
                    read();
                }));
    }

    @EventDrivenExplore
    void safe_exchanger() throws Exception {
        Exchanger<String> exchanger = new Exchanger<>();
        handOver(() -> exchanger.exchange("go"), () -> exchanger.exchange("ready"));
    }

    @EventDrivenExplore
    void safe_synchronousQueue() throws Exception {
        handOverThrough(new SynchronousQueue<>());
    }

    @EventDrivenExplore
    void safe_takingFromASynchronousQueue() throws Exception {
        BlockingQueue<String> queue = new SynchronousQueue<>();
        handOver(queue::take, () -> queue.put("go"));
    }

    @EventDrivenExplore
    void safe_arrayQueue() throws Exception {
        handOverThrough(new ArrayBlockingQueue<>(1));
    }

    @EventDrivenExplore
    void safe_priorityQueue() throws Exception {
        handOverThrough(new PriorityBlockingQueue<>());
    }

    @EventDrivenExplore
    void safe_transferQueue() throws Exception {
        handOverThrough(new LinkedTransferQueue<>());
    }

    @EventDrivenExplore
    void safe_deque() throws Exception {
        handOverThrough(new LinkedBlockingDeque<>());
    }

    private void handOverThrough(BlockingQueue<String> queue) throws InterruptedException {
        handOver(() -> queue.put("go"), queue::take);
    }

    @EventDrivenExplore
    void safe_computeUnderAKeysLock() throws Exception {
        Map<String, Integer> map = new ConcurrentHashMap<>();
        Concurrently.Work count = () -> map.compute("key", (key, old) -> ++data);
        Concurrently.run(count, count);
    }

    @EventDrivenExplore
    void safe_valuesFoundByComputeIfAbsentAndByIteration() throws Exception {
        Map<String, int[]> map = new ConcurrentHashMap<>();
        Concurrently.Work find = () -> assertEquals(1, map.computeIfAbsent("key", key -> new int[] {1})[0]);
        Concurrently.run(find, find, () -> map.values().forEach(value -> assertEquals(1, value[0])));
    }

    @EventDrivenExplore
    void safe_synchronizedCollections() throws Exception {
        List<String> list = Collections.synchronizedList(new ArrayList<>());
        handOver(() -> list.add("go"), () -> {
            while (list.isEmpty()) Thread.sleep(1);
        });
    }

    @EventDrivenExplore
    void safe_releaseAndAcquire() throws Exception {
        VarHandle cell = MethodHandles.arrayElementVarHandle(int[].class);
        int[] flag = new int[1];
        handOver(() -> cell.setRelease(flag, 0, 1), () -> spinUntil(() -> (int) cell.getAcquire(flag, 0) == 1));
    }

    @EventDrivenExplore
    void safe_parkBehindAFlag() throws Exception {
        Thread reader = Concurrently.start(() -> {
            while (!ready) LockSupport.park();
            read();
        });
        write();
        ready = true;
        LockSupport.unpark(reader);
        reader.join();
    }

    @EventDrivenExplore
    void safe_theJdksStaticCaches() throws Exception {
        Concurrently.Work shuffle = () -> Collections.shuffle(new ArrayList<>(List.of(1, 2)));
        Concurrently.run(shuffle, shuffle);
    }
}
