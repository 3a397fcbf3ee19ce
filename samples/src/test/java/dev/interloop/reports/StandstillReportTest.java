package dev.interloop.reports;

import static org.assertj.core.api.Assertions.assertThat;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Concurrently;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StandstillReportTest {
    private static String says(String method) {
        return Report.of(Fixture.class, method).flowing();
    }

    @Test
    void aDeadlockNamesLocksAfterTheirFields() {
        assertThat(says("lockOrder"))
                .containsSubsequence(
                        "Thread-0 takes `Fixture.accounts` and then `Fixture.AUDIT`",
                        "holds Fixture.accounts Fixture.lockOrder(StandstillReportTest.java:",
                        "! waits for Fixture.AUDIT, which Thread-1 holds Fixture.lockOrder(StandstillReportTest.java:",
                        "holds Fixture.AUDIT",
                        "! waits for Fixture.accounts, which Thread-0 holds");
    }

    @Test
    void aDeadlockShowsALockThatWasLeftBehindAndAQueueThatIsStuck() {
        assertThat(says("forgottenUnlock")).contains("Thread-0 took Fixture.accounts and never released it");
        assertThat(says("handlerWaitsForItsOwnQueue")).contains("in FutureTask.get; 1 queued behind it");
    }

    @Test
    void aLivelockShowsWhatIsWatchedAndWhoLastWroteIt() {
        assertThat(says("missedPulse"))
                .containsSubsequence(
                        "Livelock:", "! spins on Fixture.flag Fixture.missedPulse(", "writes Fixture.flag = false");
    }

    @Test
    void aReaderThatWantsToWriteWaitsForItself() {
        assertThat(says("upgrade"))
                .containsSubsequence(
                        "while it holds that lock itself",
                        "holds Fixture.table for reading",
                        "! waits for Fixture.table for writing")
                .doesNotContain("holds Fixture.table for writing");
    }

    @Test
    void aThreadThatAwaitsAConditionHoldsNoLock() {
        assertThat(says("lostSignal"))
                .contains("on Thread-0 began to wait on it")
                .doesNotContain("holds");
    }

    @Test
    void showsWhoHasTakenThePermits() {
        assertThat(says("permitOrder"))
                .containsSubsequence(
                        "Thread-0 ! waits for Fixture.second", "Thread-1 calls Semaphore.acquire on Fixture.second");
    }

    @Test
    void showsTheJobsThatAStarvedPoolCannotRun() {
        assertThat(says("starvedPool"))
                .contains("Every worker of a pool is waiting, with 2 more", "waits for a free worker");
    }

    @Test
    void manyThreadsStillFitOneScreen() {
        assertThat(says("thirtyPhilosophers")).contains("more lines, in the picture");
    }

    static class Fixture {
        static final Object AUDIT = new Object();
        final ReentrantLock accounts = new ReentrantLock();
        final ReadWriteLock table = new ReentrantReadWriteLock();
        final Semaphore first = new Semaphore(1);
        final Semaphore second = new Semaphore(1);
        volatile boolean flag;
        int count;

        @EventDrivenExplore
        void lockOrder() throws Exception {
            Concurrently.run(
                    () -> {
                        accounts.lock();
                        try {
                            synchronized (AUDIT) {
                                count++;
                            }
                        } finally {
                            accounts.unlock();
                        }
                    },
                    () -> {
                        synchronized (AUDIT) {
                            accounts.lock();
                            accounts.unlock();
                        }
                    });
        }

        @EventDrivenExplore
        void forgottenUnlock() throws Exception {
            Concurrently.run(accounts::lock);
            accounts.lock();
        }

        @EventDrivenExplore
        void handlerWaitsForItsOwnQueue() throws Exception {
            ExecutorService loop = Executors.newSingleThreadExecutor();
            loop.submit(() -> loop.submit(() -> count).get()).get();
        }

        @EventDrivenExplore
        void missedPulse() {
            Concurrently.start(() -> {
                flag = true;
                flag = false;
            });
            while (!flag) Thread.onSpinWait();
        }

        @EventDrivenExplore
        void thirtyPhilosophers() throws Exception {
            Object[] forks = Stream.generate(Object::new).limit(30).toArray();
            CountDownLatch seated = new CountDownLatch(forks.length);
            Concurrently.run(IntStream.range(0, forks.length)
                    .<Concurrently.Work>mapToObj(seat -> () -> {
                        synchronized (forks[seat]) {
                            seated.countDown();
                            seated.await();
                            synchronized (forks[(seat + 1) % forks.length]) {
                                count++;
                            }
                        }
                    })
                    .toArray(Concurrently.Work[]::new));
        }

        @EventDrivenExplore
        void upgrade() {
            table.readLock().lock();
            table.writeLock().lock();
        }

        @EventDrivenExplore
        void lostSignal() throws Exception {
            Condition signalled = accounts.newCondition();
            Concurrently.run(
                    () -> Shared.under(accounts, signalled::awaitUninterruptibly),
                    () -> Shared.under(accounts, signalled::signal));
        }

        static void useBoth(Semaphore outer, Semaphore inner) throws InterruptedException {
            outer.acquire();
            inner.acquire();
            inner.release();
            outer.release();
        }

        @EventDrivenExplore
        void permitOrder() throws Exception {
            Concurrently.run(() -> useBoth(first, second), () -> useBoth(second, first));
        }

        @EventDrivenExplore
        void starvedPool() throws Exception {
            ExecutorService pool = Executors.newFixedThreadPool(2);
            Callable<Integer> delegate = () -> pool.submit(() -> count).get();
            pool.invokeAll(List.of(delegate, delegate));
        }
    }
}
