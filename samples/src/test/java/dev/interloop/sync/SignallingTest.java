package dev.interloop.sync;

import static dev.interloop.harness.Concurrently.run;
import static dev.interloop.harness.Concurrently.start;
import static dev.interloop.sync.LockTest.holding;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Concurrently.Work;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.BrokenBarrierException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Exchanger;
import java.util.concurrent.Phaser;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.concurrent.atomic.LongAccumulator;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class SignallingTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Stream.of(Monitors.class, Conditions.class, Counters.class, Meetings.class)
                .flatMap(Cases::of);
    }

    @SuppressWarnings("WaitNotInLoop")
    static class Monitors {
        final List<Integer> woken = new ArrayList<>();
        int items;

        synchronized void put(boolean all) {
            items++;
            if (all) notifyAll();
            else notify();
        }

        synchronized void take(boolean rechecks) throws InterruptedException {
            if (items == 0) wait();
            while (rechecks && items == 0) wait();
            assertTrue(items-- > 0);
        }

        @EventDrivenExplore
        void bug_waitWithoutALoop() throws Exception {
            start(() -> take(false));
            start(() -> take(false));
            put(true);
        }

        @EventDrivenExplore
        void safe30_waitInALoop() throws Exception {
            run(() -> take(true), () -> take(true), () -> {
                put(true);
                put(true);
            });
        }

        /** Three threads wait, one after the other, and then one is notified. */
        int firstWoken() throws Exception {
            for (int i = 0; i < 3; i++) {
                int number = i;
                start(() -> {
                    synchronized (this) {
                        wait();
                        woken.add(number);
                    }
                });
                Thread.sleep(1);
            }
            put(false);
            Thread.sleep(1);
            assertEquals(1, woken.size());
            return woken.get(0);
        }

        @EventDrivenExplore(timersRace = false)
        void safe3_notifyWakesExactlyOne() throws Exception {
            firstWoken();
        }

        @EventDrivenExplore(timersRace = false)
        void bug_notifyMayWakeTheMiddleWaiter() throws Exception {
            assertNotEquals(1, firstWoken());
        }

        @EventDrivenExplore(timersRace = false)
        void bug_notifyMayWakeTheLastWaiter() throws Exception {
            assertNotEquals(2, firstWoken());
        }

        @EventDrivenExplore
        void safe36_notificationIsNotLostToAnInterruptedWaiter() throws Exception {
            Thread interrupted = start(() -> {
                try {
                    take(true);
                    put(false);
                } catch (InterruptedException expected) {
                    // The other waiter gets the item.
                }
            });
            run(() -> take(true), interrupted::interrupt, () -> put(false));
        }

        @EventDrivenExplore
        void deadlock_unparkBeforeStartIsLost() throws Exception {
            Thread parker = new Thread(LockSupport::park);
            LockSupport.unpark(parker);
            parker.start();
            parker.join();
        }

        @EventDrivenExplore
        void safe1_unparkAfterStartIsKept() throws Exception {
            Thread parker = start(LockSupport::park);
            LockSupport.unpark(parker);
            parker.join();
        }
    }

    static class Conditions {
        final List<String> order = new ArrayList<>();
        final ReentrantLock lock = new ReentrantLock();
        final Condition changed = lock.newCondition();
        boolean ready;

        void awaitReady() throws Exception {
            holding(lock, () -> {
                while (!ready) changed.await();
            });
        }

        void setReady(Runnable signal) throws Exception {
            holding(lock, () -> {
                ready = true;
                signal.run();
            });
        }

        @EventDrivenExplore
        void deadlock_signalWakesOnlyOne() throws Exception {
            run(this::awaitReady, this::awaitReady, () -> setReady(changed::signal));
        }

        @EventDrivenExplore
        void safe8_signalAllWakesBoth() throws Exception {
            run(this::awaitReady, this::awaitReady, () -> setReady(changed::signalAll));
        }

        @EventDrivenExplore
        void safe2_timedWaitSeesTheSignal() throws Exception {
            start(() -> setReady(changed::signal));
            holding(lock, () -> assertTrue(ready || changed.await(1, SECONDS)));
        }

        @EventDrivenExplore(timeoutsRace = true)
        void bug_timedWaitMayExpireFirst() throws Exception {
            start(() -> setReady(changed::signal));
            holding(lock, () -> assertTrue(ready || changed.await(1, SECONDS)));
        }

        void signalTwoAndRelock(ReentrantLock contended) throws Exception {
            Condition condition = contended.newCondition();
            for (String name : List.of("first", "second")) {
                start(() -> holding(contended, () -> {
                    condition.awaitUninterruptibly();
                    order.add(name);
                }));
                Thread.sleep(1);
            }
            holding(contended, () -> {
                assertEquals(2, contended.getWaitQueueLength(condition));
                condition.signalAll();
            });
            holding(contended, () -> order.add("signaller"));
            Thread.sleep(1);
        }

        @EventDrivenExplore(timersRace = false)
        void safe3_signalledThreadsKeepTheirOrder() throws Exception {
            signalTwoAndRelock(lock);
            assertTrue(order.indexOf("first") < order.indexOf("second"));
        }

        @EventDrivenExplore(timersRace = false)
        void safe1_andUnderAFairLockComeBeforeLaterArrivals() throws Exception {
            signalTwoAndRelock(new ReentrantLock(true));
            assertEquals(List.of("first", "second", "signaller"), order);
        }
    }

    static class Counters {
        int count;

        void countWith(Semaphore semaphore) throws Exception {
            Work work = () -> {
                semaphore.acquire();
                count++;
                semaphore.release();
            };
            run(work, work, work);
            assertEquals(3, count);
        }

        @EventDrivenExplore
        void bug_semaphoreWithAPermitTooMany() throws Exception {
            countWith(new Semaphore(2));
        }

        @EventDrivenExplore
        void safe6_semaphore() throws Exception {
            countWith(new Semaphore(1));
        }

        @EventDrivenExplore
        void safe6_fairSemaphore() throws Exception {
            countWith(new Semaphore(1, true));
        }

        void smallRequestBehindALargeOne(Semaphore semaphore) throws Exception {
            run(() -> semaphore.acquire(2), semaphore::release, () -> {
                semaphore.acquire();
                semaphore.release(2);
            });
        }

        @EventDrivenExplore
        void deadlock_largeRequestHoldsUpASmallOne() throws Exception {
            smallRequestBehindALargeOne(new Semaphore(0));
        }

        @EventDrivenExplore
        void deadlock_largeRequestHoldsUpASmallOneFairly() throws Exception {
            smallRequestBehindALargeOne(new Semaphore(0, true));
        }

        @EventDrivenExplore
        void safe1_releasesCommute() throws Exception {
            Semaphore semaphore = new Semaphore(0);
            run(semaphore::release, semaphore::release, semaphore::release, () -> semaphore.acquire(3));
        }

        void awaitTwoWorkers(CountDownLatch latch) throws Exception {
            int[] results = new int[2];
            for (int i = 0; i < 2; i++) {
                int worker = i;
                start(() -> {
                    results[worker] = 1;
                    latch.countDown();
                });
            }
            latch.await();
            assertEquals(2, results[0] + results[1]);
        }

        @EventDrivenExplore
        void bug_latchCountsTooFew() throws Exception {
            awaitTwoWorkers(new CountDownLatch(1));
        }

        @EventDrivenExplore
        void safe1_latch() throws Exception {
            awaitTwoWorkers(new CountDownLatch(2));
        }

        @EventDrivenExplore
        void bug_sumThenResetByHandLosesAnAddition() throws Exception {
            LongAdder adder = new LongAdder();
            run(adder::increment, () -> {
                count = adder.intValue();
                adder.reset();
            });
            assertEquals(1, count + adder.sum());
        }

        @EventDrivenExplore
        void safe2_sumThenReset() throws Exception {
            LongAdder adder = new LongAdder();
            run(adder::increment, () -> count = (int) adder.sumThenReset());
            assertEquals(1, count + adder.sum());
        }

        @EventDrivenExplore
        void safe1_additionsCommute() throws Exception {
            LongAdder adder = new LongAdder();
            run(adder::increment, adder::decrement, () -> adder.add(5), () -> adder.add(7));
            assertEquals(12, adder.sum());
        }

        @EventDrivenExplore
        void bug_sumIsNoSnapshot() throws Exception {
            LongAdder inFlight = new LongAdder();
            Work request = () -> {
                inFlight.increment();
                inFlight.decrement();
            };
            Work twoRequests = () -> {
                request.run();
                request.run();
            };
            run(twoRequests, request, () -> assertTrue(inFlight.sum() >= 0));
        }

        @EventDrivenExplore
        void bug_accumulatorIsCheckedThenReset() throws Exception {
            LongAccumulator peak = new LongAccumulator(Math::max, 0);
            run(() -> peak.accumulate(3), () -> {
                if (peak.get() == 0) peak.reset();
            });
            assertEquals(3, peak.get());
        }

        @EventDrivenExplore
        void safe100_accumulator() throws Exception {
            LongAccumulator peak = new LongAccumulator(Math::max, 0);
            run(() -> peak.accumulate(1), () -> peak.accumulate(3), () -> peak.accumulate(2));
            assertEquals(3, peak.get());
        }

        @EventDrivenExplore
        void safe108_doubleAdder() throws Exception {
            DoubleAdder adder = new DoubleAdder();
            run(() -> adder.add(1), () -> adder.add(2), () -> adder.add(4));
            assertEquals(7, adder.sum());
        }
    }

    static class Meetings {
        final int[] slots = new int[3];

        /** Each party writes its slot, meets the others, and reads the next slot. */
        void meet(int parties, Work meeting) throws Exception {
            Work[] works = new Work[parties];
            Arrays.setAll(works, party -> () -> {
                slots[party] = 1;
                meeting.run();
                assertEquals(1, slots[(party + 1) % parties]);
            });
            run(works);
        }

        @EventDrivenExplore
        void bug_barrierForTooFewParties() throws Exception {
            meet(3, new CyclicBarrier(2)::await);
        }

        @EventDrivenExplore
        void safe6_barrier() throws Exception {
            meet(3, new CyclicBarrier(3)::await);
        }

        @EventDrivenExplore
        void safe2_timeOutBreaksTheBarrier() throws Exception {
            CyclicBarrier barrier = new CyclicBarrier(3);
            run(
                    () -> assertThrows(TimeoutException.class, () -> barrier.await(1, SECONDS)),
                    () -> assertThrows(BrokenBarrierException.class, barrier::await));
        }

        @EventDrivenExplore
        void bug_partyRegistersAfterItHasStarted() throws Exception {
            Phaser phaser = new Phaser();
            meet(2, () -> {
                phaser.register();
                phaser.arriveAndAwaitAdvance();
            });
        }

        @EventDrivenExplore
        void bug_oneArrivalTooManyMeetsTheAdvance() throws Exception {
            Phaser phaser = new Phaser(1);
            run(phaser::arrive, phaser::arrive);
        }

        @EventDrivenExplore
        void safe2_phaser() throws Exception {
            meet(2, new Phaser(2)::arriveAndAwaitAdvance);
        }

        @EventDrivenExplore
        void safe6_phaserOfThree() throws Exception {
            meet(3, new Phaser(3)::arriveAndAwaitAdvance);
        }

        @EventDrivenExplore
        void deadlock_exchangerWithAThirdParty() throws Exception {
            Exchanger<String> exchanger = new Exchanger<>();
            run(() -> exchanger.exchange("a"), () -> exchanger.exchange("b"), () -> exchanger.exchange("c"));
        }

        @EventDrivenExplore
        void safe4_exchanger() throws Exception {
            Exchanger<String> exchanger = new Exchanger<>();
            run(() -> assertEquals("b", exchanger.exchange("a")), () -> assertEquals("a", exchanger.exchange("b")));
        }
    }
}
