package dev.interloop.control;

import static dev.interloop.harness.Concurrently.drain;
import static dev.interloop.harness.Concurrently.run;
import static dev.interloop.harness.Concurrently.start;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assertions.fail;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Says;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Calendar;
import java.util.Date;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Phaser;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class TimeTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    static class Fixture {
        volatile boolean flag;
        int count;

        @EventDrivenExplore
        void safe1_aSleepTakesExactlyItsVirtualTime() throws Exception {
            long nanos = System.nanoTime();
            long millis = System.currentTimeMillis();
            Instant instant = Instant.now();
            Date date = new Date();
            TimeUnit.HOURS.sleep(3);
            assertEquals(Duration.ofHours(3).toNanos(), System.nanoTime() - nanos);
            assertEquals(Duration.ofHours(3).toMillis(), System.currentTimeMillis() - millis);
            assertEquals(Duration.ofHours(3), Duration.between(instant, Instant.now()));
            assertEquals(Duration.ofHours(3).toMillis(), new Date().getTime() - date.getTime());
            assertEquals(LocalDate.of(2027, 1, 15), LocalDate.now(ZoneOffset.UTC));
        }

        @EventDrivenExplore
        void safe1_calendarsAndInstantSourcesAreVirtual() throws Exception {
            long start = System.currentTimeMillis();
            Thread.sleep(60_000);
            assertEquals(start + 60_000, Calendar.getInstance().getTimeInMillis());
            assertEquals(start + 60_000, InstantSource.system().millis());
        }

        @EventDrivenExplore
        @Says("kept from coming due early")
        void incomplete_anEvictorDoesNotStretchASleepThatIsOver() throws Exception {
            start(() -> Thread.sleep(60_000));
            long start = System.currentTimeMillis();
            Thread.sleep(100);
            assertTrue(System.currentTimeMillis() - start < 10_000);
        }

        @EventDrivenExplore
        void safe1_theClockIsVirtualThroughAMethodReference() throws Exception {
            java.util.function.LongSupplier ticker = System::nanoTime;
            long before = ticker.getAsLong();
            Thread.sleep(5, 7);
            assertEquals(5_000_007, ticker.getAsLong() - before);
        }

        @EventDrivenExplore
        @Says({"about 60 s", "timeoutsRace"})
        void incomplete_anEvictorDoesNotExpireADeadlineThatTheProgramCountsDown() throws Exception {
            pollWithDeadlineBesideAnEvictor();
        }

        @EventDrivenExplore(timeoutsRace = true)
        void bug_withRacingTimeOutsAnEvictorDoesExpireIt() throws Exception {
            pollWithDeadlineBesideAnEvictor();
        }

        private void pollWithDeadlineBesideAnEvictor() throws InterruptedException {
            Executors.newSingleThreadScheduledExecutor().scheduleAtFixedRate(() -> {}, 1, 1, TimeUnit.MINUTES);
            long deadline = System.currentTimeMillis() + 5_000;
            start(() -> flag = true);
            while (!flag) {
                assertTrue(System.currentTimeMillis() < deadline, "timed out");
                Thread.sleep(10);
            }
        }

        @EventDrivenExplore
        void bug_aLongTimerStillRacesWithAThreadThatReadsTheClock() {
            long begun = System.nanoTime();
            Executors.newSingleThreadScheduledExecutor().schedule(() -> flag = true, 1, TimeUnit.HOURS);
            assertTrue(System.nanoTime() >= begun);
            assertFalse(flag);
        }

        @EventDrivenExplore
        void safe_anEarlyTimerDoesNotExpireATimeOutThatTheJdkCountsDown() throws Exception {
            Phaser phaser = new Phaser(1);
            start(() -> Thread.sleep(200));
            start(phaser::arrive);
            phaser.awaitAdvanceInterruptibly(0, 100, TimeUnit.MILLISECONDS);
        }

        @EventDrivenExplore
        void bug_sleepingIsNoWayToWait() throws Exception {
            start(() -> flag = true);
            Thread.sleep(1_000);
            assertTrue(flag);
        }

        @EventDrivenExplore(timersRace = false)
        void safe1_withoutRacingTimersASleepOutlastsOtherWork() throws Exception {
            start(() -> flag = true);
            Thread.sleep(1_000);
            assertTrue(flag);
        }

        @EventDrivenExplore(timersRace = false)
        void safe1_sleepersWakeInOrderOfTheirDueTime() throws Exception {
            List<Integer> woke = new ArrayList<>();
            run(
                    () -> {
                        Thread.sleep(30);
                        woke.add(30);
                    },
                    () -> {
                        Thread.sleep(10);
                        woke.add(10);
                    },
                    () -> {
                        Thread.sleep(20);
                        woke.add(20);
                    });
            assertEquals(List.of(10, 20, 30), woke);
        }

        @EventDrivenExplore
        void safe1_aTimeOutDoesNotExpireWhileOthersCanRun() throws Exception {
            CountDownLatch done = new CountDownLatch(1);
            start(done::countDown);
            assertTrue(done.await(1, TimeUnit.NANOSECONDS));
        }

        @EventDrivenExplore(timeoutsRace = true)
        void bug_aRacingTimeOutExpiresEarly() throws Exception {
            CountDownLatch done = new CountDownLatch(1);
            start(done::countDown);
            assertTrue(done.await(1, TimeUnit.HOURS));
        }

        @EventDrivenExplore
        void safe1_aTimeOutExpiresWhenNothingElseCanRun() throws Exception {
            long before = System.nanoTime();
            assertFalse(new CountDownLatch(1).await(2, TimeUnit.DAYS));
            assertEquals(TimeUnit.DAYS.toNanos(2), System.nanoTime() - before);
        }

        @EventDrivenExplore
        void bug_aTimeOutThatIsDueFirstBeatsALongerSleep() throws Exception {
            CountDownLatch done = new CountDownLatch(1);
            start(() -> {
                Thread.sleep(100);
                done.countDown();
            });
            assertTrue(done.await(50, TimeUnit.MILLISECONDS));
        }

        @EventDrivenExplore(timeoutsRace = true)
        void deadlock_aTimeOutOfAYearNeverExpires() throws Exception {
            new CountDownLatch(1).await(365, TimeUnit.DAYS);
        }

        @EventDrivenExplore
        void safe1_anHourOfAwaitTerminationDoesNotExpireAtOnce() throws Exception {
            ExecutorService pool = Executors.newSingleThreadExecutor();
            pool.execute(() -> count++);
            drain(pool);
            assertEquals(1, count);
        }

        @EventDrivenExplore
        void safe_aSleepingLoopRacesOnlyTwice() throws Exception {
            Thread ticker = start(() -> {
                for (int i = 0; i < 50; i++) {
                    Thread.sleep(10);
                    count++;
                }
            });
            int seen = count;
            ticker.join();
            assertTrue(seen <= 2);
        }

        @EventDrivenExplore
        void bug_aSleepingLoopDoesRaceTwice() throws Exception {
            start(() -> {
                for (int i = 0; i < 50; i++) {
                    Thread.sleep(10);
                    count++;
                }
            });
            assertTrue(count < 2);
        }

        @EventDrivenExplore
        void bug_aTimerMayComeDueBeforeTheTestEnds() {
            start(() -> {
                Thread.sleep(60_000);
                fail("woke");
            });
        }

        @EventDrivenExplore(timersRace = false)
        void safe1_theClockStopsWhenTheTestEnds() {
            start(() -> {
                Thread.sleep(60_000);
                fail("woke");
            });
        }

        @EventDrivenExplore
        void safe_aHousekeepingThreadDoesNotKeepTheTestAlive() throws Exception {
            start(() -> {
                while (true) {
                    Thread.sleep(1_000);
                    count++;
                }
            });
            run(() -> flag = true);
            assertTrue(flag);
        }

        @Says("periodic")
        @EventDrivenExplore(maxSteps = 5_000)
        void deadlock_housekeepingDoesNotHideADeadlock() throws Exception {
            start(() -> {
                while (true) {
                    Thread.sleep(1_000);
                    count++;
                }
            });
            new CountDownLatch(1).await();
        }

        @EventDrivenExplore
        void safe_anInterruptEndsASleep() throws Exception {
            Thread sleeper = start(() -> {
                assertThrows(InterruptedException.class, () -> Thread.sleep(Long.MAX_VALUE));
                assertFalse(Thread.interrupted());
            });
            sleeper.interrupt();
            sleeper.join();
        }

        @EventDrivenExplore
        void safe1_aSubclassOfThreadSleepsVirtuallyToo() throws Exception {
            Thread sleeper = new Thread() {
                @Override
                public void run() {
                    try {
                        sleep(3_600_000);
                        flag = currentThread() == this;
                    } catch (InterruptedException e) {
                        throw new IllegalStateException(e);
                    }
                }
            };
            sleeper.start();
            sleeper.join();
            assertTrue(flag);
        }
    }
}
