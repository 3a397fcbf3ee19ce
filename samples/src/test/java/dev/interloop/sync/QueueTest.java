package dev.interloop.sync;

import static dev.interloop.harness.Concurrently.run;
import static dev.interloop.harness.Concurrently.start;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Concurrently.Work;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.DelayQueue;
import java.util.concurrent.Delayed;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class QueueTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Stream.of(Blocking.class, LockFree.class).flatMap(Cases::of);
    }

    record Due(int number) implements Delayed {
        @Override
        public long getDelay(TimeUnit unit) {
            return 0;
        }

        @Override
        public int compareTo(Delayed other) {
            return Integer.compare(number, ((Due) other).number);
        }
    }

    static void checkThenRemove(Queue<Due> queue) throws Exception {
        queue.add(new Due(1));
        Work consumer = () -> {
            if (!queue.isEmpty()) queue.remove();
        };
        run(consumer, consumer);
    }

    static class Blocking {
        static final BlockingQueue<Due> OLDER = new LinkedBlockingQueue<>();

        static void handOver(BlockingQueue<Due> queue, int count) throws Exception {
            start(() -> {
                for (int i = 0; i < count; i++) queue.put(new Due(i));
            });
            for (int i = 0; i < count; i++) assertEquals(i, queue.take().number());
        }

        @EventDrivenExplore
        void safe1_linkedQueue() throws Exception {
            handOver(new LinkedBlockingQueue<>(), 20);
        }

        @EventDrivenExplore
        void safe1_boundedLinkedQueue() throws Exception {
            handOver(new LinkedBlockingQueue<>(2), 20);
        }

        @EventDrivenExplore
        void safe1_arrayQueue() throws Exception {
            handOver(new ArrayBlockingQueue<>(1), 20);
        }

        @EventDrivenExplore
        void safe5_fairArrayQueue() throws Exception {
            handOver(new ArrayBlockingQueue<>(1, true), 2);
        }

        @EventDrivenExplore
        void safe28_queueOlderThanTheExecution() throws Exception {
            handOver(OLDER, 2);
            OLDER.add(new Due(9));
        }

        @EventDrivenExplore
        void safe6_deque() throws Exception {
            handOver(new LinkedBlockingDeque<>(), 2);
        }

        @EventDrivenExplore
        void safe6_priorityQueue() throws Exception {
            handOver(new PriorityBlockingQueue<>(), 2);
        }

        @EventDrivenExplore
        void safe6_delayQueue() throws Exception {
            handOver(new DelayQueue<>(), 2);
        }

        @EventDrivenExplore
        void safe1_transferQueue() throws Exception {
            handOver(new LinkedTransferQueue<>(), 2);
        }

        @EventDrivenExplore
        void safe4_synchronousQueue() throws Exception {
            handOver(new SynchronousQueue<>(), 2);
        }

        @EventDrivenExplore
        void safe4_fairSynchronousQueue() throws Exception {
            handOver(new SynchronousQueue<>(true), 2);
        }

        @EventDrivenExplore
        void bug_checkThenRemoveOnALinkedQueue() throws Exception {
            checkThenRemove(new LinkedBlockingQueue<>());
        }

        @EventDrivenExplore
        void bug_checkThenRemoveOnAnArrayQueue() throws Exception {
            checkThenRemove(new ArrayBlockingQueue<>(1));
        }

        @EventDrivenExplore
        void bug_checkThenRemoveOnADeque() throws Exception {
            checkThenRemove(new LinkedBlockingDeque<>());
        }

        @EventDrivenExplore
        void bug_checkThenRemoveOnAPriorityQueue() throws Exception {
            checkThenRemove(new PriorityBlockingQueue<>());
        }

        @EventDrivenExplore
        void bug_checkThenRemoveOnADelayQueue() throws Exception {
            checkThenRemove(new DelayQueue<>());
        }

        @EventDrivenExplore
        void bug_checkThenRemoveOnATransferQueue() throws Exception {
            checkThenRemove(new LinkedTransferQueue<>());
        }

        @EventDrivenExplore
        void bug_offerFindsNoTakerYet() throws Exception {
            BlockingQueue<String> queue = new SynchronousQueue<>();
            run(queue::take, () -> assertTrue(queue.offer("item")));
        }

        @EventDrivenExplore
        void bug_offerFindsTheQueueStillFull() throws Exception {
            BlockingQueue<String> queue = new ArrayBlockingQueue<>(1);
            queue.add("first");
            run(queue::take, () -> assertTrue(queue.offer("second")));
        }

        @EventDrivenExplore
        void safe1_timedOfferWaitsForRoom() throws Exception {
            BlockingQueue<String> queue = new ArrayBlockingQueue<>(1);
            queue.add("first");
            run(queue::take, () -> assertTrue(queue.offer("second", 1, SECONDS)));
        }

        @EventDrivenExplore
        void safe6_twoProducers() throws Exception {
            BlockingQueue<Integer> queue = new LinkedBlockingQueue<>();
            Work producer = () -> {
                queue.put(1);
                queue.put(2);
            };
            run(producer, producer, () -> assertEquals(6, queue.take() + queue.take() + queue.take() + queue.take()));
        }

        void stopTwoWorkers(int pills) throws Exception {
            BlockingQueue<String> queue = new LinkedBlockingQueue<>();
            Work worker = () -> {
                while (!queue.take().equals("stop")) Thread.yield();
            };
            run(worker, worker, () -> {
                queue.put("job");
                for (int i = 0; i < pills; i++) queue.put("stop");
            });
        }

        @EventDrivenExplore
        void deadlock_onePoisonPillForTwoWorkers() throws Exception {
            stopTwoWorkers(1);
        }

        @EventDrivenExplore
        void safe16_aPoisonPillForEach() throws Exception {
            stopTwoWorkers(2);
        }

        @EventDrivenExplore
        void bug_elementIsTakenBeforeItCanBeRemoved() throws Exception {
            BlockingQueue<String> queue = new LinkedBlockingQueue<>();
            start(queue::take);
            queue.put("job");
            assertTrue(queue.remove("job"));
        }

        @EventDrivenExplore
        void safe3_drainTakesAPrefix() throws Exception {
            BlockingQueue<Integer> queue = new LinkedBlockingQueue<>();
            List<Integer> drained = new ArrayList<>();
            run(() -> queue.drainTo(drained), () -> {
                queue.put(1);
                queue.put(2);
            });
            queue.drainTo(drained);
            assertEquals(List.of(1, 2), drained);
        }

        @EventDrivenExplore
        void safe9_queueIsEmptyOnlyOnceTheTargetIsFull() throws Exception {
            for (BlockingQueue<Integer> queue :
                    List.of(new LinkedBlockingQueue<Integer>(), new ArrayBlockingQueue<Integer>(1))) {
                List<Integer> drained = new ArrayList<>();
                queue.add(1);
                run(() -> queue.drainTo(drained), () -> assertTrue(!queue.isEmpty() || drained.contains(1)));
            }
        }

        @EventDrivenExplore
        void bug_sizeCountsWhatIsBeingDrained() throws Exception {
            BlockingQueue<Integer> queue = new LinkedBlockingQueue<>();
            int[] counts = new int[2];
            queue.add(1);
            run(() -> counts[0] = queue.drainTo(new ArrayList<>()), () -> {
                queue.add(2);
                counts[1] = queue.size();
            });
            assertFalse(counts[0] == 1 && counts[1] == 2);
        }

        volatile boolean running = true;

        @EventDrivenExplore
        void safe2_workerPollsUntilItIsStopped() throws Exception {
            BlockingQueue<CountDownLatch> jobs = new LinkedBlockingQueue<>();
            Thread worker = start(() -> {
                while (running) {
                    CountDownLatch job = jobs.poll(1, SECONDS);
                    if (job != null) job.countDown();
                }
            });
            CountDownLatch done = new CountDownLatch(1);
            jobs.put(done);
            done.await();
            running = false;
            worker.join();
        }
    }

    static class LockFree {
        static void offerThrice(Queue<Integer> queue) throws Exception {
            run(() -> queue.offer(1), () -> queue.offer(2), () -> queue.offer(3));
            assertEquals(Set.of(1, 2, 3), new HashSet<>(queue));
        }

        @EventDrivenExplore
        void bug_checkThenRemove() throws Exception {
            checkThenRemove(new ConcurrentLinkedQueue<>());
        }

        @EventDrivenExplore
        void bug_checkThenRemoveOnADeque() throws Exception {
            checkThenRemove(new ConcurrentLinkedDeque<>());
        }

        @EventDrivenExplore
        void safe6_offers() throws Exception {
            offerThrice(new ConcurrentLinkedQueue<>());
        }

        @EventDrivenExplore
        void safe282_offersToADeque() throws Exception {
            offerThrice(new ConcurrentLinkedDeque<>());
        }

        /** No order of whole calls lets both see the old element: that is why this class is not fused. */
        @EventDrivenExplore
        void bug_dequeIsNotLinearisable() throws Exception {
            Deque<Integer> deque = new ConcurrentLinkedDeque<>(List.of(1));
            int[] seen = new int[2];
            run(() -> seen[0] = deque.pollFirst(), () -> {
                deque.addFirst(0);
                seen[1] = deque.getLast();
            });
            assertFalse(seen[0] == 1 && seen[1] == 1);
        }

        @EventDrivenExplore
        void bug_norIsPollingASkipList() throws Exception {
            NavigableSet<Integer> set = new ConcurrentSkipListSet<>(List.of(1));
            boolean[] seen = new boolean[2];
            run(() -> seen[0] = set.pollFirst() == 1, () -> seen[1] = set.add(0) && set.contains(1));
            assertFalse(seen[0] && seen[1]);
        }

        @EventDrivenExplore
        void bug_callsAfterAnExceptionAreStillApart() throws Exception {
            Queue<Integer> queue = new ConcurrentLinkedQueue<>();
            run(() -> assertNotEquals(1, queue.size()), () -> {
                assertThrows(NullPointerException.class, () -> queue.offer(null));
                queue.offer(1);
                queue.offer(2);
            });
        }

        @EventDrivenExplore
        void safe2_spinOnPoll() throws Exception {
            Queue<Integer> queue = new ConcurrentLinkedQueue<>();
            start(() -> queue.offer(1));
            while (queue.poll() == null) Thread.onSpinWait();
        }

        @EventDrivenExplore
        void livelock_spinOnAQueueThatStaysEmpty() {
            Queue<Integer> queue = new ConcurrentLinkedQueue<>();
            while (queue.poll() == null) Thread.onSpinWait();
        }

        @EventDrivenExplore
        void bug_copyOnWriteListIsReadByIndex() throws Exception {
            List<String> listeners = new CopyOnWriteArrayList<>(List.of("a", "b"));
            run(() -> listeners.remove("a"), () -> {
                for (int i = 0; i < listeners.size(); i++) assertNotNull(listeners.get(i));
            });
        }

        @EventDrivenExplore
        void safe2_copyOnWriteListIsIterated() throws Exception {
            List<String> listeners = new CopyOnWriteArrayList<>(List.of("a", "b"));
            run(() -> listeners.remove("a"), () -> listeners.forEach(listener -> assertNotNull(listener)));
        }

        @EventDrivenExplore
        void bug_skipListIsReadThenWritten() throws Exception {
            Map<String, Integer> map = new ConcurrentSkipListMap<>();
            Work count = () -> map.put("hits", map.getOrDefault("hits", 0) + 1);
            run(count, count);
            assertEquals(2, map.get("hits"));
        }

        @EventDrivenExplore
        void safe4_skipListMerges() throws Exception {
            Map<String, Integer> map = new ConcurrentSkipListMap<>();
            Work count = () -> map.merge("hits", 1, Integer::sum);
            run(count, count);
            assertEquals(2, map.get("hits"));
        }

        @EventDrivenExplore
        void safe6_skipListSet() throws Exception {
            Set<Integer> set = new ConcurrentSkipListSet<>();
            run(() -> set.add(2), () -> set.add(1), () -> set.add(3));
            assertEquals(List.of(1, 2, 3), List.copyOf(set));
        }
    }
}
