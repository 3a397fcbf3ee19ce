package dev.interloop.sync;

import java.util.concurrent.locks.AbstractQueuedLongSynchronizer;
import java.util.concurrent.locks.AbstractQueuedSynchronizer;
import java.util.concurrent.locks.Condition;

/** Synchronisers as programs write them. */
@SuppressWarnings("serial")
final class Custom {
    private Custom() {}

    static class Mutex extends AbstractQueuedSynchronizer {
        @Override
        protected boolean tryAcquire(int ignored) {
            if (!compareAndSetState(0, 1)) return false;
            setExclusiveOwnerThread(Thread.currentThread());
            return true;
        }

        @Override
        protected boolean tryRelease(int ignored) {
            if (!isHeldExclusively()) throw new IllegalMonitorStateException();
            setExclusiveOwnerThread(null);
            setState(0);
            return true;
        }

        @Override
        protected boolean isHeldExclusively() {
            return getExclusiveOwnerThread() == Thread.currentThread();
        }

        Condition newCondition() {
            return new ConditionObject();
        }
    }

    static final class MutexWithoutCompareAndSet extends Mutex {
        @Override
        protected boolean tryAcquire(int ignored) {
            if (getState() != 0) return false;
            setState(1);
            setExclusiveOwnerThread(Thread.currentThread());
            return true;
        }
    }

    /** Opens once and for all. Only in shared mode does one waiter wake the next. */
    static final class Gate extends AbstractQueuedLongSynchronizer {
        @Override
        protected boolean tryAcquire(long ignored) {
            return getState() != 0;
        }

        @Override
        protected long tryAcquireShared(long ignored) {
            return getState() != 0 ? 1 : -1;
        }

        @Override
        protected boolean tryReleaseShared(long ignored) {
            setState(1);
            return true;
        }
    }
}
