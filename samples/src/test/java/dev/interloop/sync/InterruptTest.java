package dev.interloop.sync;

import static java.util.concurrent.TimeUnit.DAYS;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assertions.fail;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Concurrently;
import dev.interloop.harness.Concurrently.Work;
import dev.interloop.harness.Explored;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.DelayQueue;
import java.util.concurrent.Exchanger;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.Phaser;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.concurrent.locks.StampedLock;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** An interrupt reaches every blocking call, whether it comes before the call or during it, and clears the flag. */
class InterruptTest {
    private static Work blockingCall = () -> {};

    private static <T extends Lock> T heldElsewhere(T lock) {
        Semaphore taken = new Semaphore(0);
        Concurrently.start(() -> {
            lock.lock();
            taken.release();
        });
        taken.acquireUninterruptibly();
        return lock;
    }

    private static Lock writeLockBehindAReader(ReadWriteLock lock) {
        lock.readLock().lock();
        return lock.writeLock();
    }

    private static Lock readLockBehindAWriter(ReadWriteLock lock) {
        heldElsewhere(lock.writeLock());
        return lock.readLock();
    }

    private static Condition conditionOf(Lock lock) {
        lock.lock();
        return lock.newCondition();
    }

    private static BlockingQueue<String> full(BlockingQueue<String> queue) {
        queue.add("only");
        return queue;
    }

    @SuppressWarnings("WaitNotInLoop")
    private static void waitOn(Object monitor, long millis) throws InterruptedException {
        synchronized (monitor) {
            monitor.wait(millis);
        }
    }

    private static DynamicTest reaches(String name, Work call) {
        return DynamicTest.dynamicTest(name, () -> {
            blockingCall = call;
            Explored.run(Fixture.class, "interrupt").is("complete");
        });
    }

    @TestFactory
    Stream<DynamicTest> locks() {
        return Stream.of(
                reaches("wait", () -> waitOn(new Object(), 0)),
                reaches("timed wait", () -> waitOn(new Object(), 1_000)),
                reaches("lock", () -> heldElsewhere(new ReentrantLock()).lockInterruptibly()),
                reaches(
                        "fair tryLock",
                        () -> heldElsewhere(new ReentrantLock(true)).tryLock(1, DAYS)),
                reaches(
                        "write lock",
                        () -> writeLockBehindAReader(new ReentrantReadWriteLock())
                                .lockInterruptibly()),
                reaches(
                        "read lock",
                        () -> readLockBehindAWriter(new ReentrantReadWriteLock(true))
                                .tryLock(1, DAYS)),
                reaches(
                        "stamped write",
                        () -> heldElsewhere(new StampedLock().asWriteLock()).lockInterruptibly()),
                reaches(
                        "stamped read",
                        () -> readLockBehindAWriter(new StampedLock().asReadWriteLock())
                                .tryLock(1, DAYS)),
                reaches("await", () -> conditionOf(new ReentrantLock()).await()),
                reaches("awaitNanos", () -> conditionOf(new ReentrantLock(true)).awaitNanos(1_000)),
                reaches(
                        "write lock's await",
                        () -> conditionOf(new ReentrantReadWriteLock().writeLock())
                                .await(1, DAYS)),
                reaches("own synchroniser", () -> new Custom.Gate().acquireSharedInterruptibly(1)),
                reaches("own synchroniser, timed", () -> new Custom.Gate().tryAcquireNanos(1, 1_000)));
    }

    @TestFactory
    Stream<DynamicTest> meetings() {
        return Stream.of(
                reaches("latch", () -> new CountDownLatch(1).await()),
                reaches("semaphore", () -> new Semaphore(0).acquire()),
                reaches("fair semaphore", () -> new Semaphore(0, true).tryAcquire(1, DAYS)),
                reaches("barrier", () -> new CyclicBarrier(2).await()),
                reaches("phaser", () -> new Phaser(1).awaitAdvanceInterruptibly(0)),
                reaches("exchanger", () -> new Exchanger<String>().exchange("mine")),
                reaches("timed exchanger", () -> new Exchanger<String>().exchange("mine", 1, DAYS)));
    }

    @TestFactory
    Stream<DynamicTest> queues() {
        return Stream.of(
                reaches("linked take", () -> new LinkedBlockingQueue<>().take()),
                reaches("linked put", () -> full(new LinkedBlockingQueue<>(1)).put("more")),
                reaches("array poll", () -> new ArrayBlockingQueue<>(1).poll(1, DAYS)),
                reaches("array offer", () -> full(new ArrayBlockingQueue<>(1)).offer("more", 1, DAYS)),
                reaches("deque", () -> new LinkedBlockingDeque<>().takeLast()),
                reaches("priority queue", () -> new PriorityBlockingQueue<>().take()),
                reaches("delay queue", () -> new DelayQueue<>().take()),
                reaches("synchronous put", () -> new SynchronousQueue<>().put("mine")),
                reaches("transfer take", () -> new LinkedTransferQueue<>().take()),
                reaches("transfer", () -> new LinkedTransferQueue<>().transfer("mine")));
    }

    @TestFactory
    Stream<DynamicTest> races() {
        return Cases.of(Races.class);
    }

    /** An interrupt does not undo a call that has already looked at the flag. */
    static class Races {
        boolean returned;

        void interruptThen(long pauseMillis, Work blocking, Work next) throws Exception {
            Thread blocked = Concurrently.start(() -> {
                try {
                    blocking.run();
                    returned = true;
                } catch (InterruptedException expected) {
                    // The call has had no effect.
                }
            });
            if (pauseMillis > 0) Thread.sleep(pauseMillis);
            blocked.interrupt();
            next.run();
            blocked.join();
        }

        @EventDrivenExplore
        void bug_latchOpensJustAfterTheInterrupt() throws Exception {
            CountDownLatch latch = new CountDownLatch(1);
            interruptThen(0, latch::await, latch::countDown);
            assertFalse(returned);
        }

        @EventDrivenExplore
        void bug_lockIsFreedJustAfterTheInterrupt() throws Exception {
            Lock lock = new ReentrantLock();
            lock.lock();
            interruptThen(0, lock::lockInterruptibly, lock::unlock);
            assertFalse(returned);
        }

        @EventDrivenExplore(timersRace = false)
        void safe_threadThatIsParkedSeesTheInterruptFirst() throws Exception {
            Semaphore semaphore = new Semaphore(0);
            interruptThen(10, semaphore::acquire, semaphore::release);
            assertFalse(returned);
        }

        @EventDrivenExplore(timersRace = false)
        void bug_butAWaitingConsumerMayBeSignalledFirst() throws Exception {
            BlockingQueue<String> queue = new LinkedBlockingQueue<>();
            interruptThen(10, queue::take, () -> queue.add("late"));
            assertFalse(returned);
        }

        @EventDrivenExplore
        void bug_interruptedProducerStillPuts() throws Exception {
            BlockingQueue<String> queue = new LinkedBlockingQueue<>();
            interruptThen(0, () -> queue.put("late"), queue::poll);
            assertTrue(queue.isEmpty());
        }

        @EventDrivenExplore(timersRace = false)
        void safe1_waiterThatHasTimedOutIsInterruptedAtTheMonitor() throws Exception {
            Thread waiter = Concurrently.start(() -> assertThrows(InterruptedException.class, () -> waitOn(this, 10)));
            Thread.sleep(5);
            synchronized (this) {
                Thread.sleep(10);
                waiter.interrupt();
            }
            waiter.join();
        }
    }

    static class Fixture {
        @EventDrivenExplore
        void interrupt() throws Exception {
            Thread blocked = Concurrently.start(() -> {
                try {
                    blockingCall.run();
                    fail("returned");
                } catch (InterruptedException expected) {
                    assertFalse(Thread.currentThread().isInterrupted());
                }
            });
            blocked.interrupt();
            blocked.join();
        }
    }
}
