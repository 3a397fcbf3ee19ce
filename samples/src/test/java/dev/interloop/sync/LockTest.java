package dev.interloop.sync;

import static dev.interloop.harness.Concurrently.run;
import static dev.interloop.harness.Concurrently.start;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Concurrently.Work;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.concurrent.locks.StampedLock;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class LockTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Stream.of(Exclusive.class, ReadWrite.class, Stamped.class, OfTheProgram.class)
                .flatMap(Cases::of);
    }

    static void holding(Lock lock, Work work) throws Exception {
        lock.lock();
        try {
            work.run();
        } finally {
            lock.unlock();
        }
    }

    static class Exclusive {
        final ReentrantLock lock = new ReentrantLock();
        final ReentrantLock fair = new ReentrantLock(true);
        final List<String> order = new ArrayList<>();
        int count;

        void countThrice(Lock... locks) throws Exception {
            run(
                    () -> holding(locks[0], () -> count++),
                    () -> holding(locks[1], () -> count++),
                    () -> holding(locks[2], () -> count++));
            assertEquals(3, count);
        }

        @EventDrivenExplore
        void bug_twoLocksGuardOneCounter() throws Exception {
            countThrice(lock, lock, fair);
        }

        @EventDrivenExplore
        void safe6_unfairLock() throws Exception {
            countThrice(lock, lock, lock);
        }

        @EventDrivenExplore
        void safe6_fairLock() throws Exception {
            countThrice(fair, fair, fair);
        }

        @EventDrivenExplore
        void deadlock_fairAndUnfairLockInBothOrders() throws Exception {
            run(() -> holding(lock, () -> holding(fair, () -> {})), () -> holding(fair, () -> holding(lock, () -> {})));
        }

        @EventDrivenExplore
        void deadlock_amongThreadsThatNobodyJoins() {
            start(() -> holding(lock, () -> holding(fair, () -> {})));
            start(() -> holding(fair, () -> holding(lock, () -> {})));
        }

        void backOff(Lock first, Lock second, long seconds) throws Exception {
            holding(first, () -> {
                if (seconds < 0 ? second.tryLock() : second.tryLock(seconds, SECONDS)) second.unlock();
            });
        }

        @EventDrivenExplore
        void safe7_tryLockInBothOrdersIsNoDeadlock() throws Exception {
            run(() -> backOff(lock, fair, -1), () -> backOff(fair, lock, -1));
        }

        @EventDrivenExplore
        void safe3_timedTryLockInBothOrdersIsNoDeadlock() throws Exception {
            run(() -> backOff(lock, fair, 1), () -> backOff(fair, lock, 2));
        }

        @EventDrivenExplore
        void bug_tryLockCanFail() throws Exception {
            run(() -> holding(lock, () -> count++), () -> {
                assertTrue(lock.tryLock());
                lock.unlock();
            });
        }

        @EventDrivenExplore(timersRace = false)
        void safe1_fairLockServesInOrderOfArrival() throws Exception {
            fair.lock();
            Thread first = start(() -> holding(fair, () -> order.add("first")));
            Thread.sleep(10);
            Thread second = start(() -> holding(fair, () -> order.add("second")));
            Thread.sleep(10);
            fair.unlock();
            holding(fair, () -> order.add("again"));
            first.join();
            second.join();
            assertEquals(List.of("first", "second", "again"), order);
        }

        void relockWithAThreadQueued(ReentrantLock contended) throws Exception {
            contended.lock();
            Thread waiter = start(() -> holding(contended, () -> count++));
            while (!contended.hasQueuedThread(waiter)) Thread.yield();
            contended.unlock();
            holding(contended, () -> assertEquals(1, count));
        }

        @EventDrivenExplore
        void bug_unfairLockLetsItsOwnerBargeIn() throws Exception {
            relockWithAThreadQueued(lock);
        }

        @EventDrivenExplore
        void safe381_fairLockDoesNot() throws Exception {
            relockWithAThreadQueued(fair);
        }

        @EventDrivenExplore
        void safe2_waiterThatGivesUpLetsTheNextOneIn() throws Exception {
            fair.lock();
            Thread quitter = start(() -> assertFalse(fair.tryLock(1, SECONDS)));
            Thread patient = start(() -> holding(fair, () -> count++));
            quitter.join();
            fair.unlock();
            patient.join();
        }

        @EventDrivenExplore
        void safe2_pollingUnderAFairLockEnds() throws Exception {
            Thread setter = start(() -> holding(fair, () -> count = 1));
            for (boolean set = false; !set; fair.unlock()) {
                fair.lock();
                set = count == 1;
            }
            setter.join();
        }
    }

    static class ReadWrite {
        final ReentrantReadWriteLock lock = new ReentrantReadWriteLock();
        final Lock read = lock.readLock();
        final Lock write = lock.writeLock();
        int low;
        int high;

        void move() {
            low++;
            high++;
        }

        void check() {
            assertEquals(low, high);
        }

        @EventDrivenExplore
        void bug_writesUnderTheReadLock() throws Exception {
            run(() -> holding(read, this::move), () -> holding(read, this::check));
        }

        @EventDrivenExplore
        void safe1_readersCommute() throws Exception {
            Work reader = () -> holding(read, this::check);
            run(reader, reader, reader);
        }

        @EventDrivenExplore
        void safe8_eachReaderComesBeforeOrAfterTheWriter() throws Exception {
            Work reader = () -> holding(read, this::check);
            run(reader, reader, reader, () -> holding(write, this::move));
        }

        @EventDrivenExplore
        void safe6_fair() throws Exception {
            ReadWriteLock fair = new ReentrantReadWriteLock(true);
            Work reader = () -> holding(fair.readLock(), this::check);
            run(reader, reader, () -> holding(fair.writeLock(), this::move));
        }

        @EventDrivenExplore
        void deadlock_upgrade() throws Exception {
            holding(read, () -> holding(write, this::move));
        }

        @EventDrivenExplore
        void safe2_downgrade() throws Exception {
            run(() -> holding(write, this::move), () -> {
                holding(write, () -> {
                    move();
                    read.lock();
                });
                int seen = low;
                assertEquals(seen, high);
                read.unlock();
            });
        }

        @EventDrivenExplore
        void deadlock_waitingWriterKeepsASecondReaderOut() throws Exception {
            run(() -> holding(read, () -> run(() -> holding(read, this::check))), () -> holding(write, this::move));
        }

        @EventDrivenExplore
        void safe2_butNotTheSameReader() throws Exception {
            run(() -> holding(read, () -> holding(read, this::check)), () -> holding(write, this::move));
        }

        @EventDrivenExplore
        void safe2_norTryLock() throws Exception {
            Work barger = () -> {
                assertTrue(read.tryLock());
                read.unlock();
            };
            run(() -> holding(read, () -> run(barger)), () -> holding(write, this::move));
        }

        @EventDrivenExplore
        void bug_checkUnderReadLockThenActUnderWriteLock() throws Exception {
            Work initialise = () -> {
                read.lock();
                boolean missing = low == 0;
                read.unlock();
                if (missing) holding(write, this::move);
            };
            run(initialise, initialise);
            assertEquals(1, low);
        }

        @EventDrivenExplore
        void safe2_conditionOfTheWriteLock() throws Exception {
            Condition moved = write.newCondition();
            run(
                    () -> holding(write, () -> {
                        while (low == 0) moved.await();
                    }),
                    () -> holding(write, () -> {
                        move();
                        moved.signal();
                    }));
        }
    }

    static class Stamped {
        final StampedLock lock = new StampedLock();
        int x;
        int y;

        void move() {
            long stamp = lock.writeLock();
            x++;
            y++;
            lock.unlockWrite(stamp);
        }

        void check() {
            long stamp = lock.readLock();
            assertEquals(x, y);
            lock.unlockRead(stamp);
        }

        @EventDrivenExplore
        void bug_optimisticReadIsNotValidated() throws Exception {
            run(this::move, () -> {
                if (lock.tryOptimisticRead() != 0) assertEquals(x, y);
            });
        }

        @EventDrivenExplore
        void safe18_optimisticReadIsValidated() throws Exception {
            run(this::move, () -> {
                long stamp = lock.tryOptimisticRead();
                boolean same = x == y;
                if (lock.validate(stamp)) assertTrue(same);
                else check();
            });
        }

        @EventDrivenExplore
        void safe2_twoWriters() throws Exception {
            run(this::move, this::move);
            assertEquals(2, x);
        }

        @EventDrivenExplore
        void safe4_twoReadersAndAWriter() throws Exception {
            run(this::check, this::check, this::move);
        }

        @EventDrivenExplore
        void deadlock_readerQueuesBehindAWriterAfterMeetingAnotherReader() throws Exception {
            run(this::move, this::check, () -> holding(lock.asReadLock(), this::check));
        }

        @EventDrivenExplore
        void deadlock_isNotReentrant() {
            lock.writeLock();
            check();
        }
    }

    static class OfTheProgram {
        int count;

        void countWith(Custom.Mutex mutex, int threads) throws Exception {
            Work[] works = new Work[threads];
            Arrays.fill(works, (Work) () -> {
                mutex.acquire(1);
                count++;
                mutex.release(1);
            });
            run(works);
            assertEquals(threads, count);
        }

        @EventDrivenExplore
        void bug_mutexWithoutCompareAndSet() throws Exception {
            countWith(new Custom.MutexWithoutCompareAndSet(), 2);
        }

        @EventDrivenExplore
        void safe12_mutex() throws Exception {
            countWith(new Custom.Mutex(), 2);
        }

        @EventDrivenExplore
        void deadlock_exclusiveGateWakesOnlyOne() throws Exception {
            Custom.Gate gate = new Custom.Gate();
            run(() -> gate.acquire(1), () -> gate.acquire(1), () -> gate.releaseShared(1));
        }

        @EventDrivenExplore
        void safe47_sharedGateWakesAll() throws Exception {
            Custom.Gate gate = new Custom.Gate();
            run(() -> gate.acquireShared(1), () -> gate.acquireShared(1), () -> gate.releaseShared(1));
        }

        @EventDrivenExplore
        void safe33_condition() throws Exception {
            Custom.Mutex mutex = new Custom.Mutex();
            Condition counted = mutex.newCondition();
            start(() -> {
                mutex.acquire(1);
                count++;
                counted.signal();
                mutex.release(1);
            });
            mutex.acquire(1);
            while (count == 0) counted.await();
            mutex.release(1);
        }
    }
}
