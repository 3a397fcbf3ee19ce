package dev.interloop.reports;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import android.os.Handler;
import android.os.Looper;
import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Concurrently;
import dev.interloop.harness.Explored;
import dev.interloop.harness.Says;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.concurrent.locks.StampedLock;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

class DataRaceTest {
    /** The time is ample, so that a slow machine still ends each search. */
    private static final Map<String, String> STRICT =
            Map.of("interloop.failOnDataRace", "true", "interloop.maxSeconds", "300");

    @TestFactory
    Stream<DynamicTest> correctlySynchronisedCodeHasNoRace() {
        return Cases.of(Synchronised.class, STRICT);
    }

    @TestFactory
    Stream<DynamicTest> executorsAndFuturesOrderWhatTheyHandOver() {
        return Cases.of(HandedOver.class, STRICT);
    }

    @TestFactory
    Stream<DynamicTest> racesFailTheTestOnRequest() {
        return Cases.of(Racy.class, STRICT);
    }

    @Test
    void otherwiseARaceIsANoteWithBothLines() {
        String output = Explored.run(Racy.class, "bug_plainFlag").is("complete").output();
        assertThat(output).containsOnlyOnce("data race on Shared.data");
        assertThat(output)
                .containsPattern("write at Shared.\\w+\\(Shared.java:\\d+\\)")
                .contains("read at Shared.");
    }

    @Test
    void aRaceInsideTheJdkIsNotedAtTheProgramsLine() {
        Explored.run(Racy.class, "bug_sharedList")
                .is("complete")
                .says("data race on Racy.list:", "DataRaceTest.java:", ", in ArrayList.add");
    }

    @Test
    void finalFieldsBehindARacyReferenceAreNoRace() {
        assertThat(Explored.run(Racy.class, "bug_racyPublication")
                        .is("complete")
                        .output())
                .containsOnlyOnce("data race on")
                .contains("Racy.published");
    }

    static final class Frozen {
        final int[] values = {1};
    }

    static class Racy extends Shared {
        final List<String> list = new ArrayList<>();

        @Nullable
        Frozen published;

        @EventDrivenExplore
        @Says({"A data race", "`Racy.data`", "failOnDataRace"})
        void bug_plainFlag() throws Exception {
            Concurrently.run(this::write, this::read);
        }

        @EventDrivenExplore
        void bug_sleepOrdersNothing() throws Exception {
            Concurrently.run(
                    () -> {
                        write();
                        Thread.sleep(5);
                    },
                    () -> {
                        Thread.sleep(5);
                        read();
                    });
        }

        @EventDrivenExplore(timersRace = false)
        void bug_notEvenWhenItDecidesTheOrder() throws Exception {
            handOver(() -> {}, () -> Thread.sleep(5));
        }

        @EventDrivenExplore
        void bug_twoWorkersOfAPool() throws Exception {
            ExecutorService pool = Executors.newFixedThreadPool(2);
            pool.execute(this::write);
            pool.execute(this::read);
            Concurrently.drain(pool);
        }

        @EventDrivenExplore
        void bug_writeAfterThePost() throws Exception {
            ExecutorService loop = Executors.newSingleThreadExecutor();
            loop.execute(this::read);
            write();
            Concurrently.drain(loop);
        }

        @EventDrivenExplore
        void bug_writesUnderAReadLock() throws Exception {
            Lock shared = new ReentrantReadWriteLock().readLock();
            Concurrently.run(() -> under(shared, this::write), () -> under(shared, this::write));
        }

        @EventDrivenExplore
        void bug_twoDifferentLocks() throws Exception {
            Concurrently.run(
                    () -> under(new ReentrantLock(), this::write), () -> under(new ReentrantLock(), this::read));
        }

        @EventDrivenExplore
        void bug_writeAfterTheCountDown() throws Exception {
            CountDownLatch latch = new CountDownLatch(1);
            Concurrently.start(() -> {
                latch.countDown();
                write();
            });
            latch.await();
            read();
        }

        @EventDrivenExplore
        void bug_optimisticReadThatIsNotValidated() throws Exception {
            StampedLock lock = new StampedLock();
            Concurrently.run(() -> under(lock.asWriteLock(), this::write), () -> {
                if (lock.tryOptimisticRead() != 0) read();
            });
        }

        @EventDrivenExplore
        void bug_twoPermits() throws Exception {
            Semaphore permits = new Semaphore(2);
            Concurrently.Work work = () -> {
                permits.acquire();
                write();
                permits.release();
            };
            Concurrently.run(work, work);
        }

        @EventDrivenExplore
        void bug_writeAfterThePut() throws Exception {
            BlockingQueue<String> queue = new LinkedBlockingQueue<>();
            Concurrently.start(() -> {
                queue.put("go");
                write();
            });
            queue.take();
            read();
        }

        @EventDrivenExplore
        void bug_twoLoops() {
            Executors.newSingleThreadExecutor().execute(this::write);
            Executors.newSingleThreadExecutor().execute(this::read);
        }

        @EventDrivenExplore
        void bug_futuresThatAreNotChained() {
            CompletableFuture.allOf(CompletableFuture.runAsync(this::write), CompletableFuture.runAsync(this::read))
                    .join();
        }

        @EventDrivenExplore
        void bug_parallelForEach() {
            IntStream.range(0, 2).parallel().forEach(i -> write());
        }

        @EventDrivenExplore
        void bug_mainLooperAndAThread() {
            new Handler(Looper.getMainLooper()).post(this::write);
            Concurrently.start(this::read);
        }

        @EventDrivenExplore
        void bug_arrayElement() throws Exception {
            int[] cells = new int[2];
            Concurrently.run(() -> cells[1] = 1, () -> System.arraycopy(cells, 0, new int[2], 0, 2));
        }

        @EventDrivenExplore
        @Says("ArrayList.")
        void bug_sharedList() throws Exception {
            Concurrently.run(() -> list.add("a"), () -> seen = list.size());
        }

        @EventDrivenExplore
        void bug_racyPublication() throws Exception {
            Concurrently.run(() -> published = new Frozen(), () -> {
                Frozen found = published;
                if (found != null) assertEquals(1, found.values[0]);
            });
        }
    }
}
