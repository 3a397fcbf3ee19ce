package dev.interloop.sync;

import static dev.interloop.sync.Differential.assertSameAsTheJdk;
import static dev.interloop.sync.Differential.doing;
import static java.util.concurrent.TimeUnit.MICROSECONDS;

import dev.interloop.harness.Concurrently;
import dev.interloop.sync.Differential.Transcript;
import java.util.ArrayList;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Exchanger;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.Phaser;
import java.util.concurrent.Semaphore;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.concurrent.atomic.LongAccumulator;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.concurrent.locks.StampedLock;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each model gives the results and the exceptions of the class that it stands for. */
class SameAsTheJdkTest {
    private static final int CALLS = 150;

    @Test
    void monitor() throws Exception {
        assertSameAsTheJdk(transcript -> {
            Object monitor = new Object();
            List<Callable<Object>> calls = List.of(
                    () -> Thread.holdsLock(monitor),
                    doing(monitor::notify),
                    doing(monitor::notifyAll),
                    doing(() -> monitor.wait(1)),
                    doing(() -> monitor.wait(-1)),
                    doing(() -> monitor.wait(0, -1)),
                    doing(() -> monitor.wait(0, 1)));
            calls.forEach(transcript::call);
            calls.forEach(transcript::interrupted);
            synchronized (monitor) {
                calls.forEach(transcript::call);
                calls.forEach(transcript::interrupted);
                for (Callable<Object> call : calls) transcript.elsewhere(call);
            }
        });
    }

    private static List<Callable<Object>> callsOn(Lock lock) {
        return List.of(
                lock::tryLock,
                () -> lock.tryLock(0, MICROSECONDS),
                () -> lock.tryLock(50, MICROSECONDS),
                doing(lock::unlock),
                doing(lock::unlock),
                doing(lock::unlock),
                doing(lock::unlock));
    }

    private static List<Callable<Object>> callsOn(Condition condition) {
        return List.of(
                doing(condition::signal),
                doing(condition::signalAll),
                () -> condition.await(50, MICROSECONDS),
                () -> condition.await(-1, MICROSECONDS),
                () -> condition.awaitNanos(50_000) > 0,
                () -> condition.awaitUntil(new Date(0)));
    }

    /** Makes the calls in every state that a seeded walk reaches, and now and then from a thread that undoes them. */
    private static void walk(Transcript transcript, List<Callable<Object>> calls, Lock... locks) throws Exception {
        Random random = new Random(1);
        for (int i = 0; i < CALLS; i++) {
            Callable<Object> call = calls.get(random.nextInt(calls.size()));
            if (i % 4 == 0) transcript.interrupted(call);
            else transcript.call(call);
            if (i % 15 != 0) continue;
            for (Lock lock : locks) {
                transcript.elsewhere(() -> lock.tryLock() && unlocks(lock));
                transcript.elsewhere(() -> lock.tryLock(50, MICROSECONDS) && unlocks(lock));
                transcript.elsewhere(() -> unlocks(lock));
            }
        }
    }

    private static boolean unlocks(Lock lock) {
        lock.unlock();
        return true;
    }

    /** Looking at the queue changes the model. */
    @ParameterizedTest
    @CsvSource({"false,false", "true,false", "false,true", "true,true"})
    void reentrantLock(boolean fair, boolean looksAtQueue) throws Exception {
        assertSameAsTheJdk(transcript -> {
            ReentrantLock lock = new ReentrantLock(fair);
            Condition condition = lock.newCondition();
            List<Callable<Object>> calls = new ArrayList<>(callsOn(lock));
            calls.addAll(callsOn(condition));
            calls.addAll(List.of(
                    doing(lock::lock),
                    doing(lock::lockInterruptibly),
                    lock::isLocked,
                    lock::getHoldCount,
                    lock::isHeldByCurrentThread,
                    lock::toString,
                    () -> lock.hasWaiters(condition),
                    () -> lock.getWaitQueueLength(new ReentrantLock().newCondition())));
            if (looksAtQueue) calls.addAll(List.of(lock::hasQueuedThreads, lock::getQueueLength));
            walk(transcript, calls, lock);
        });
    }

    @ParameterizedTest
    @CsvSource({"false,false", "true,false", "false,true", "true,true"})
    void readWriteLock(boolean fair, boolean looksAtQueue) throws Exception {
        assertSameAsTheJdk(transcript -> {
            ReentrantReadWriteLock lock = new ReentrantReadWriteLock(fair);
            Condition condition = lock.writeLock().newCondition();
            List<Callable<Object>> calls = new ArrayList<>(callsOn(lock.readLock()));
            calls.addAll(callsOn(lock.writeLock()));
            for (Callable<Object> call : callsOn(condition))
                calls.add(() -> lock.getReadHoldCount() > 0 ? "" : call.call());
            calls.addAll(List.of(
                    doing(lock.readLock()::lockInterruptibly),
                    doing(lock.readLock()::unlock),
                    lock::getReadLockCount,
                    lock::getWriteHoldCount,
                    lock::isWriteLocked,
                    lock::isWriteLockedByCurrentThread,
                    lock::toString,
                    lock.readLock()::toString,
                    lock.writeLock()::toString));
            if (looksAtQueue) calls.add(lock::getQueueLength);
            walk(transcript, calls, lock.readLock(), lock.writeLock());
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void semaphore(boolean fair) throws Exception {
        class Resizable extends Semaphore {
            private static final long serialVersionUID = 1;

            Resizable() {
                super(-1, fair);
            }

            void shrink(int permits) {
                reducePermits(permits);
            }
        }
        assertSameAsTheJdk(transcript -> {
            Resizable semaphore = new Resizable();
            walk(
                    transcript,
                    List.of(
                            semaphore::tryAcquire,
                            () -> semaphore.tryAcquire(2),
                            () -> semaphore.tryAcquire(0),
                            () -> semaphore.tryAcquire(-1),
                            () -> semaphore.tryAcquire(50, MICROSECONDS),
                            () -> semaphore.tryAcquire(3, 0, MICROSECONDS),
                            doing(() -> semaphore.acquire(Math.min(1, semaphore.availablePermits()))),
                            doing(() -> semaphore.acquireUninterruptibly(Math.min(1, semaphore.availablePermits()))),
                            doing(semaphore::release),
                            doing(() -> semaphore.release(3)),
                            doing(() -> semaphore.release(-1)),
                            doing(() -> semaphore.shrink(2)),
                            semaphore::drainPermits,
                            semaphore::toString));
            transcript.run(() -> semaphore.release(10));
            transcript.run(() -> semaphore.release(Integer.MAX_VALUE));
        });
    }

    @Test
    void latch() throws Exception {
        assertSameAsTheJdk(transcript -> {
            CountDownLatch latch = new CountDownLatch(8);
            walk(
                    transcript,
                    List.of(
                            doing(latch::countDown),
                            latch::getCount,
                            latch::toString,
                            () -> latch.await(0, MICROSECONDS),
                            () -> latch.await(50, MICROSECONDS)));
            transcript.interrupted(doing(latch::await));
        });
    }

    @Test
    void parking() throws Exception {
        assertSameAsTheJdk(transcript -> {
            LockSupport.unpark(Thread.currentThread());
            transcript.run(LockSupport::park);
            transcript.run(() -> LockSupport.parkNanos(1_000));
            transcript.run(() -> LockSupport.parkUntil(0));
            transcript.run(() -> LockSupport.unpark(null));
            transcript.interrupted(doing(LockSupport::park));
        });
    }

    @Test
    void synchroniserOfTheProgram() throws Exception {
        assertSameAsTheJdk(transcript -> {
            Custom.Mutex mutex = new Custom.Mutex();
            List<Callable<Object>> calls = new ArrayList<>(callsOn(mutex.newCondition()));
            calls.addAll(List.of(
                    () -> mutex.tryAcquireNanos(1, 0),
                    () -> mutex.tryAcquireNanos(1, 50_000),
                    () -> mutex.release(1),
                    doing(() -> mutex.acquireShared(1)),
                    mutex::getQueuedThreads,
                    mutex::hasQueuedPredecessors,
                    mutex::getFirstQueuedThread,
                    () -> mutex.isQueued(null),
                    mutex::toString));
            walk(transcript, calls);
        });
    }

    @ParameterizedTest
    @CsvSource({"array,false", "linked,false", "transfer,false", "array,true", "linked,true", "transfer,true"})
    void blockingQueue(String kind, boolean looksInside) throws Exception {
        assertSameAsTheJdk(transcript -> {
            BlockingQueue<Integer> queue = switch (kind) {
                case "array" -> new ArrayBlockingQueue<>(3);
                case "linked" -> new LinkedBlockingQueue<>(3);
                default -> new LinkedTransferQueue<>();
            };
            AtomicInteger next = new AtomicInteger();
            List<Integer> drained = new ArrayList<>();
            List<Callable<Object>> calls = new ArrayList<>(List.of(
                    () -> queue.offer(next.incrementAndGet()),
                    () -> queue.add(next.incrementAndGet()),
                    () -> queue.offer(next.incrementAndGet(), 50, MICROSECONDS),
                    () -> queue.offer(next.incrementAndGet(), 0, MICROSECONDS),
                    doing(() -> queue.put(queue.remainingCapacity() > 0 ? next.incrementAndGet() : null)),
                    () -> queue.isEmpty() ? queue.remove() : queue.take(),
                    queue::poll,
                    () -> queue.poll(50, MICROSECONDS),
                    queue::peek,
                    kind.equals("transfer") && !looksInside ? queue::isEmpty : queue::size,
                    () -> kind.equals("transfer") ? queue.poll(0, MICROSECONDS) : new ArrayList<>(queue),
                    () -> queue.drainTo(drained, 2) + " of " + drained));
            if (looksInside)
                calls.addAll(List.of(() -> queue.remove(next.get()), queue::toString, () -> queue.drainTo(queue)));
            walk(transcript, calls);
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void synchronousQueue(boolean fair) throws Exception {
        assertSameAsTheJdk(transcript -> {
            BlockingQueue<String> queue = new SynchronousQueue<>(fair);
            List<Callable<Object>> calls = List.of(
                    () -> queue.offer("lost"),
                    () -> queue.offer(null),
                    () -> queue.offer("lost", 0, MICROSECONDS),
                    () -> queue.offer("lost", 50, MICROSECONDS),
                    queue::poll,
                    () -> queue.poll(0, MICROSECONDS),
                    () -> queue.poll(50, MICROSECONDS));
            calls.forEach(transcript::call);
            calls.forEach(transcript::interrupted);
            transcript.interrupted(queue::take);
            transcript.interrupted(doing(() -> queue.put("lost")));
            for (String element : List.of("first", "second")) {
                Thread giver = Concurrently.start(() -> queue.put(element));
                while (giver.getState() != Thread.State.WAITING) Thread.yield();
            }
            transcript.interrupted(queue::take);
            transcript.call(queue::poll);
            transcript.call(queue::poll);
        });
    }

    @Test
    void barrier() throws Exception {
        assertSameAsTheJdk(transcript -> {
            CyclicBarrier alone = new CyclicBarrier(1, () -> transcript.call(() -> "action"));
            CyclicBarrier pair = new CyclicBarrier(2);
            walk(
                    transcript,
                    List.of(
                            alone::await,
                            alone::isBroken,
                            doing(alone::reset),
                            () -> pair.await(50, MICROSECONDS),
                            pair::getNumberWaiting,
                            doing(pair::reset)));
        });
    }

    @Test
    void lockFreeCollectionsAndExchanger() throws Exception {
        assertSameAsTheJdk(transcript -> {
            Queue<Integer> queue = new ConcurrentLinkedQueue<>();
            NavigableSet<Integer> sorted = new ConcurrentSkipListSet<>();
            Exchanger<String> exchanger = new Exchanger<>();
            walk(
                    transcript,
                    List.of(
                            () -> queue.offer(sorted.size()),
                            () -> queue.offer(null),
                            () -> sorted.add(queue.peek()),
                            () -> sorted.remove(queue.remove()),
                            sorted::first,
                            () -> queue + " " + sorted,
                            () -> exchanger.exchange("mine", 50, MICROSECONDS)));
            Concurrently.start(() -> exchanger.exchange("theirs"));
            transcript.call(() -> exchanger.exchange("mine"));
        });
    }

    @Test
    void phaser() throws Exception {
        assertSameAsTheJdk(transcript -> {
            Phaser root = new Phaser(2);
            Phaser child = new Phaser(root, 1);
            List<Callable<Object>> calls = List.of(
                    root::arrive,
                    () -> root.getUnarrivedParties() == 1 ? root.arriveAndAwaitAdvance() : root.toString(),
                    () -> child.awaitAdvance(root.getPhase() - 1),
                    () -> child.awaitAdvanceInterruptibly(child.getPhase(), 50, MICROSECONDS),
                    () -> root.awaitAdvanceInterruptibly(root.getPhase(), 0, MICROSECONDS));
            walk(transcript, calls);
            int phase = root.getPhase();
            transcript.interrupted(() -> root.awaitAdvanceInterruptibly(phase));
            Concurrently.start(root::forceTermination);
            transcript.call(() -> child.awaitAdvance(phase));
            calls.forEach(transcript::call);
        });
    }

    /** Equal to another of its number, and shares its hash code with a few more. */
    record Key(int number, int hashes) {
        @Override
        public boolean equals(Object other) {
            return other instanceof Key key && key.number == number;
        }

        @Override
        public int hashCode() {
            return number % hashes * 3;
        }
    }

    /** With few hash codes the bins become trees. */
    @ParameterizedTest
    @ValueSource(ints = {2, 25, 1000})
    void concurrentHashMap(int hashes) throws Exception {
        assertSameAsTheJdk(transcript -> {
            ConcurrentHashMap<Key, String> map = new ConcurrentHashMap<>(2);
            Random random = new Random(2);
            Supplier<Key> key = () -> new Key(random.nextInt(40), hashes);
            Supplier<String> value = () -> random.nextInt(8) == 0 ? null : String.valueOf(random.nextInt(2));
            Callable<Object> contents = () -> hashes == 2 ? map.size() : map.toString();
            List<Callable<Object>> calls = List.of(
                    () -> map.put(key.get(), value.get()),
                    () -> map.putIfAbsent(key.get(), value.get()),
                    () -> map.get(key.get()),
                    () -> map.containsKey(null),
                    () -> map.remove(key.get()),
                    () -> map.remove(key.get(), value.get()),
                    () -> map.replace(key.get(), value.get()),
                    () -> map.replace(key.get(), value.get(), value.get()),
                    () -> map.computeIfAbsent(key.get(), absent -> value.get()),
                    () -> map.computeIfPresent(key.get(), (present, old) -> value.get()),
                    () -> map.compute(key.get(), (any, old) -> old == null ? value.get() : old.substring(2)),
                    () -> map.merge(key.get(), value.get(), (old, given) -> value.get()),
                    () -> map.keySet("added").add(key.get()),
                    () -> map.entrySet().removeIf(entry -> entry.getKey().number() == 7),
                    () -> map.containsValue("added") + " " + map.mappingCount(),
                    contents);
            transcript.shuffled(3 * CALLS, calls);
            transcript.run(() -> map.putAll(new HashMap<>(map)));
            transcript.run(() -> map.replaceAll((any, old) -> old + "!"));
            transcript.call(contents);
            transcript.call(() -> map.reduceValuesToInt(Long.MAX_VALUE, String::length, 0, Integer::sum));
            transcript.run(map::clear);
            transcript.shuffled(CALLS, calls);
        });
    }

    @Test
    void concurrentHashMapUpdatedFromItsOwnFunction() throws Exception {
        assertSameAsTheJdk(transcript -> {
            Map<Integer, Integer> map = new ConcurrentHashMap<>();
            transcript.call(() -> map.computeIfAbsent(1, one -> map.computeIfAbsent(2, two -> 2)));
            transcript.call(() -> map.computeIfAbsent(3, three -> map.computeIfAbsent(19, sameBin -> 19)));
            transcript.call(map::toString);
        });
    }

    @Test
    void adders() throws Exception {
        assertSameAsTheJdk(transcript -> {
            LongAdder adder = new LongAdder();
            DoubleAdder fractions = new DoubleAdder();
            LongAccumulator maximum = new LongAccumulator(Math::max, -5);
            transcript.shuffled(
                    CALLS,
                    List.of(
                            doing(adder::increment),
                            doing(adder::decrement),
                            doing(() -> adder.add(Long.MAX_VALUE)),
                            adder::sum,
                            adder::sumThenReset,
                            adder::toString,
                            doing(() -> fractions.add(0.1)),
                            fractions::sum,
                            doing(() -> maximum.accumulate(adder.sum())),
                            maximum::getThenReset));
        });
    }

    @Test
    void stampedLock() throws Exception {
        assertSameAsTheJdk(transcript -> {
            StampedLock lock = new StampedLock();
            long[] stamp = {0};
            walk(
                    transcript,
                    List.of(
                            () -> stamp[0] = lock.tryWriteLock(50, MICROSECONDS),
                            () -> stamp[0] = lock.tryReadLock(50, MICROSECONDS),
                            () -> stamp[0] = lock.tryOptimisticRead(),
                            () -> stamp[0] = lock.tryConvertToWriteLock(stamp[0]),
                            () -> stamp[0] = lock.tryConvertToReadLock(stamp[0]),
                            () -> lock.validate(stamp[0]),
                            doing(() -> lock.unlock(stamp[0])),
                            lock::tryUnlockRead,
                            lock::tryUnlockWrite,
                            lock::toString));
        });
    }
}
