package dev.interloop.subjects;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.concurrent.locks.StampedLock;

/** Operations on monitors, locks and conditions. */
final class LockMenus {
    private LockMenus() {}

    static void monitor(Menu menu) {
        Object monitor = new Object();
        menu.around("synchronized", inner -> inMonitor(monitor, inner::run));
        menu.command("wait", () -> inMonitor(monitor, monitor::wait));
        menu.command("timedWait", () -> inMonitor(monitor, () -> monitor.wait(5)));
        menu.command("notify", () -> inMonitor(monitor, monitor::notify));
        menu.command("notifyAll", () -> inMonitor(monitor, monitor::notifyAll));
    }

    private static void inMonitor(Object monitor, Menu.Command command) throws Exception {
        synchronized (monitor) {
            command.run();
        }
    }

    static void reentrant(Menu menu, boolean fair) {
        ReentrantLock lock = new ReentrantLock(fair);
        sections(menu, "", lock);
        conditions(menu, lock);
        menu.query("isLocked", lock::isLocked);
        menu.query("hasQueuedThreads", lock::hasQueuedThreads);
    }

    static void readWrite(Menu menu, boolean fair) {
        ReentrantReadWriteLock lock = new ReentrantReadWriteLock(fair);
        sections(menu, "read.", lock.readLock());
        sections(menu, "write.", lock.writeLock());
        menu.query("getReadLockCount", lock::getReadLockCount);
        menu.query("isWriteLocked", lock::isWriteLocked);
        menu.around("downgrade", inner -> {
            lock.writeLock().lock();
            lock.readLock().lock();
            lock.writeLock().unlock();
            thenUnlock(lock.readLock(), inner::run);
        });
    }

    static void stamped(Menu menu) {
        StampedLock lock = new StampedLock();
        sections(menu, "read.", lock.asReadLock());
        sections(menu, "write.", lock.asWriteLock());
        menu.query("isReadLocked", lock::isReadLocked);
        menu.queryAround("optimistic", inner -> {
            long stamp = lock.tryOptimisticRead();
            inner.run();
            return lock.validate(stamp);
        });
        menu.query("convert", () -> {
            long read = lock.readLock();
            long write = lock.tryConvertToWriteLock(read);
            lock.unlock(write == 0 ? read : write);
            return write != 0;
        });
    }

    private static void sections(Menu menu, String prefix, Lock lock) {
        menu.around(prefix + "lock", inner -> holding(lock, inner::run));
        menu.queryAround(prefix + "tryLock", inner -> lock.tryLock() && thenUnlock(lock, inner::run));
        menu.queryAround(prefix + "timedLock", inner -> lock.tryLock(5, MILLISECONDS) && thenUnlock(lock, inner::run));
        menu.around(prefix + "lockInterruptibly", inner -> {
            lock.lockInterruptibly();
            thenUnlock(lock, inner::run);
        });
    }

    private static void conditions(Menu menu, Lock lock) {
        Condition condition = lock.newCondition();
        menu.command("await", () -> holding(lock, condition::await));
        menu.command("signal", () -> holding(lock, condition::signal));
        menu.command("signalAll", () -> holding(lock, condition::signalAll));
        menu.query("timedAwait", () -> {
            boolean[] signalled = {false};
            holding(lock, () -> signalled[0] = condition.await(5, MILLISECONDS));
            return signalled[0];
        });
    }

    private static void holding(Lock lock, Menu.Command command) throws Exception {
        lock.lock();
        thenUnlock(lock, command);
    }

    private static boolean thenUnlock(Lock lock, Menu.Command command) throws Exception {
        try {
            command.run();
            return true;
        } finally {
            lock.unlock();
        }
    }
}
