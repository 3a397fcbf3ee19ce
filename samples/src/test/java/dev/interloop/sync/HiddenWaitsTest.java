package dev.interloop.sync;

import static dev.interloop.harness.Concurrently.run;
import static dev.interloop.harness.Concurrently.start;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Calls that wait although they do not look it, and waits that end although they look stuck. */
class HiddenWaitsTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    static class Fixture {
        final ConcurrentHashMap<String, Integer> cache = new ConcurrentHashMap<>();
        volatile int version;

        @EventDrivenExplore
        void safe_clearWaitsForAnEntryThatIsBeingLoaded() throws Exception {
            run(() -> cache.computeIfAbsent("key", key -> version), () -> {
                version = 1;
                cache.clear();
            });
            assertEquals(1, cache.getOrDefault("key", 1));
        }

        @EventDrivenExplore
        void deadlock_clearingUnderALockThatTheLoaderNeeds() throws Exception {
            run(() -> cache.computeIfAbsent("key", key -> load()), this::invalidate);
        }

        private synchronized int load() {
            return version;
        }

        private synchronized void invalidate() {
            cache.clear();
        }

        @EventDrivenExplore
        void safe_anInterruptBreaksACycleOfLocks() throws Exception {
            Lock left = new ReentrantLock();
            Lock right = new ReentrantLock();
            Thread first = start(() -> lockBoth(left, right));
            Thread second = start(() -> lockBoth(right, left));
            first.join(1_000);
            first.interrupt();
            second.join();
        }

        private static void lockBoth(Lock outer, Lock inner) {
            outer.lock();
            try {
                inner.lockInterruptibly();
                inner.unlock();
            } catch (InterruptedException expected) {
                // The other thread goes on.
            } finally {
                outer.unlock();
            }
        }
    }
}
