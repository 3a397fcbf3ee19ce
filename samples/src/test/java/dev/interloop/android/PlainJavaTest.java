package dev.interloop.android;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import android.os.ConditionVariable;
import android.os.CountDownTimer;
import android.os.SystemClock;
import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Concurrently;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.TestFactory;
import org.mockito.Mockito;

/** Classes that run as their own code in the real jar and are supplied in the others, so each case compares the two. */
class PlainJavaTest {
    @TestFactory
    Stream<DynamicContainer> countDownTimer() {
        return AndroidJar.cases(CountDowns.class);
    }

    @TestFactory
    Stream<DynamicContainer> conditionVariable() {
        return AndroidJar.cases(Conditions.class);
    }

    static class CountDowns extends Fixture {
        private class Noting extends CountDownTimer {
            Noting(long duration) {
                super(duration, 100);
            }

            @Override
            public void onTick(long left) {
                ran.add(left);
            }

            @Override
            public void onFinish() {
                ran.add("finished");
            }
        }

        @EventDrivenExplore(timersRace = false)
        void safe_ticksAndFinishes() throws InterruptedException {
            assertThrows(RuntimeException.class, () -> new Noting(1), "this thread has no looper");
            main.post(() -> new Noting(0).start());
            main.post(() -> new Noting(250).start());
            expect("finished", 250L, 150L, 50L, "finished");
        }

        @EventDrivenExplore(timersRace = false)
        void safe_aSlowTickSkipsTheNext() throws InterruptedException {
            main.post(() -> new Noting(450) {
                @Override
                public void onTick(long left) {
                    super.onTick(left);
                    SystemClock.sleep(130);
                }
            }.start());
            expect(450L, 250L, 50L, "finished");
        }

        @EventDrivenExplore(timersRace = false)
        void safe_aTickCanCancel() throws InterruptedException {
            main.post(() -> new Noting(250) {
                @Override
                public void onTick(long left) {
                    super.onTick(left);
                    cancel();
                }
            }.start());
            expect(250L);
        }

        @EventDrivenExplore
        void safe_aMockStaysAMock() {
            CountDownTimer timer = Mockito.mock(CountDownTimer.class);
            timer.cancel();
            Mockito.verify(timer).cancel();
        }

        private CountDownTimer startedOnMain() {
            return CompletableFuture.supplyAsync(() -> new Noting(100).start(), main::post)
                    .join();
        }

        @EventDrivenExplore
        void safe_nothingRunsOnceAnotherThreadHasCancelled() throws InterruptedException {
            startedOnMain().cancel();
            expect(ran.toArray());
        }

        @EventDrivenExplore
        void bug_cancelMayComeTooLate() {
            startedOnMain().cancel();
            assertFalse(ran.contains("finished"));
        }
    }

    static class Conditions extends Fixture {
        private static final ConditionVariable READY = new ConditionVariable();

        static {
            READY.open();
        }

        @EventDrivenExplore
        void safe_blocksUntilOpened() {
            ConditionVariable done = new ConditionVariable();
            main.post(() -> {
                ran.add(1);
                done.open();
            });
            Thread.currentThread().interrupt();
            done.block();
            assertEquals(1, ran.size());
            assertTrue(done.block(10));
            done.close();
            assertFalse(done.block(10));
            assertFalse(Thread.interrupted());
            assertTrue(new ConditionVariable(true).block(0));
        }

        @EventDrivenExplore
        void safe_aStaticOneStartsEachExecutionAsItsInitialiserLeftIt() {
            assertTrue(READY.block(10));
            Concurrently.start(READY::close);
            READY.open();
        }

        @EventDrivenExplore
        void deadlock_aWaiterCanMissABriefOpening() {
            ConditionVariable pulse = new ConditionVariable();
            main.post(() -> {
                pulse.open();
                pulse.close();
            });
            pulse.block();
        }
    }
}
