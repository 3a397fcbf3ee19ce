package dev.interloop.android;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotSame;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertThrowsExactly;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assertions.fail;

import android.os.Handler;
import android.os.HandlerThread;
import android.os.Looper;
import android.os.MessageQueue;
import android.os.SystemClock;
import android.util.Log;
import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Concurrently;
import dev.interloop.harness.Says;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.TestFactory;

/** Android's rules for loopers, their threads, quitting, idle handlers and barriers. */
class LooperTest {
    @TestFactory
    Stream<DynamicContainer> threads() {
        return AndroidJar.cases(LooperThreads.class);
    }

    @TestFactory
    Stream<DynamicContainer> idleHandlers() {
        return AndroidJar.cases(IdleHandlers.class);
    }

    @TestFactory
    Stream<DynamicContainer> recentApi() {
        return AndroidJar.cases(RecentApi.class, AndroidJar.RECENT);
    }

    static class LooperThreads extends Fixture {
        private static final ThreadLocal<String> LOCAL = new ThreadLocal<>();

        @EventDrivenExplore
        void safe_theMainLooperHasAThreadOfItsOwn() throws InterruptedException {
            Thread test = Thread.currentThread();
            assertNull(Looper.myLooper());
            assertTrue(Looper.getMainLooper().getThread().isAlive());

            main.post(() -> {
                assertNotSame(test, Thread.currentThread());
                assertSame(Looper.getMainLooper().getThread(), Thread.currentThread());
                assertSame(Looper.getMainLooper(), new Handler().getLooper());
                ran.add(Thread.currentThread().getName());
            });
            expect("main");
        }

        @EventDrivenExplore
        void safe_theMainLooperIsFreshInEachExecution() {
            assertFalse(main.hasMessages(1));
            main.sendEmptyMessageDelayed(1, 1_000);
            main.post(() -> {
                assertNull(LOCAL.get());
                LOCAL.set("left behind");
            });
        }

        @EventDrivenExplore
        void safe_whatAndroidRefuses() {
            refused(RuntimeException.class, "has not called Looper.prepare()", Handler::new);
            refused(RuntimeException.class, "No Looper; Looper.prepare() wasn't called", Looper::loop);
            refused(NullPointerException.class, "looper", () -> new Handler((Looper) null));
            refused(IllegalStateException.class, "Main thread not allowed to quit.", main.getLooper()::quit);
            refused(IllegalStateException.class, "already been prepared", Looper::prepareMainLooper);
            Looper.prepare();
            refused(RuntimeException.class, "Only one Looper may be created per thread", Looper::prepare);
        }

        private static void refused(Class<? extends Exception> type, String text, Runnable call) {
            String message = assertThrowsExactly(type, call::run).getMessage();
            assertTrue(message.contains(text), message);
        }

        @EventDrivenExplore
        void safe_theTestsOwnThreadCanLoop() {
            Looper.prepare();
            Handler handler = new Handler();
            Thread test = Thread.currentThread();
            handler.post(() -> ran.add(Thread.currentThread() == test));
            Concurrently.start(() -> handler.post(() -> handler.getLooper().quit()));
            ran.add("before loop");
            Looper.loop();
            assertEquals(List.of("before loop", true), ran);
        }

        @EventDrivenExplore
        void safe_anExecutorsThreadCanLoop() throws Exception {
            CompletableFuture<Handler> handler = new CompletableFuture<>();
            Executors.newSingleThreadExecutor().execute(() -> {
                Looper.prepare();
                handler.complete(new Handler());
                Looper.loop();
            });
            handler.get().post(note("ran"));
            expect("ran");
        }

        @EventDrivenExplore
        @Says("Only one Looper may be created per thread")
        void bug_twoJobsMayPrepareOnePoolThread() {
            Executor pool = Executors.newCachedThreadPool();
            pool.execute(Looper::prepare);
            pool.execute(Looper::prepare);
        }

        @EventDrivenExplore
        void safe_quitDropsWhatIsPendingAndRefusesMore() throws InterruptedException {
            HandlerThread thread = started();
            Handler handler = noting(thread.getLooper());
            handler.post(() -> {
                handler.post(note("due"));
                handler.postAtFrontOfQueue(note("front"));
                handler.sendEmptyMessageDelayed(1, 10);
                assertTrue(thread.quit());
                assertFalse(handler.hasMessages(1));
                ran.add(handler.sendEmptyMessage(2));
            });
            thread.join();
            assertNull(thread.getLooper());
            assertFalse(thread.quit());
            expect(false);
        }

        @EventDrivenExplore
        void bug_quitMayDropAnEarlierPost() throws InterruptedException {
            HandlerThread thread = started();
            new Handler(thread.getLooper()).post(note("ran"));
            thread.quit();
            expect("ran");
        }

        @EventDrivenExplore
        void bug_quitMayComeAfterAnEarlierPostHasRun() throws InterruptedException {
            HandlerThread thread = started();
            new Handler(thread.getLooper()).post(note("ran"));
            thread.quit();
            expect();
        }

        @EventDrivenExplore
        void safe6_quitMeetsFivePostsOnceForEachThatItCanCutOff() {
            HandlerThread thread = started();
            Handler handler = new Handler(thread.getLooper());
            for (int i = 0; i < 5; i++) handler.post(note(i));
            thread.quit();
        }

        @EventDrivenExplore
        void safe_theDefaultHandlerGetsAnExceptionFromAnyLooper() throws InterruptedException {
            Thread.setDefaultUncaughtExceptionHandler((dead, thrown) -> ran.add(dead.getName()));
            HandlerThread thread = started();
            new Handler(thread.getLooper()).post(() -> Integer.parseInt("not a number"));
            thread.join();
            main.post(() -> Integer.parseInt("not a number"));
            main.post(note("never"));
            expect("worker", "main");
        }

        @EventDrivenExplore
        void safe_aHandlerThreadCanBeExtended() throws InterruptedException {
            HandlerThread thread = new HandlerThread("camera", 10) {
                @Override
                protected void onLooperPrepared() {
                    android.os.Process.setThreadPriority(10);
                    ran.add(getThreadId() == android.os.Process.myTid());
                }

                @Override
                public void run() {
                    super.run();
                    ran.add("ended");
                }
            };
            assertNull(thread.getLooper());
            thread.start();
            thread.interrupt();
            new Handler(thread.getLooper()).post(() -> {
                ran.add(Thread.currentThread().getName());
                thread.quit();
            });
            expect(true, "camera", "ended");
        }

        @EventDrivenExplore
        void safe_getLooperLetsGoOfTheThreadsMonitor() throws InterruptedException {
            HandlerThread thread = started();
            synchronized (thread) {
                CountDownLatch served = new CountDownLatch(1);
                new Handler(thread.getLooper()).post(served::countDown);
                served.await();
            }
        }

        @EventDrivenExplore
        @SuppressWarnings("WaitNotInLoop") // As apps write it.
        void safe_aHandlerThreadNotifiesOnceItHasItsLooper() throws InterruptedException {
            HandlerThread thread = new HandlerThread("worker");
            synchronized (thread) {
                thread.start();
                thread.wait();
            }
            assertTrue(thread.getThreadId() > 0);
        }

        @EventDrivenExplore
        void deadlock_joiningAThreadThatWasNeverToldToQuit() throws InterruptedException {
            started().join();
        }

        @EventDrivenExplore
        void safe_anExceptionComesOutOfLoopWhichCanBeEnteredAgain() {
            Looper.prepare();
            Handler handler = new Handler();
            handler.post(() -> Integer.parseInt("not a number"));
            handler.post(note("next"));
            handler.post(() -> Looper.myLooper().quit());
            assertThrows(NumberFormatException.class, Looper::loop);
            assertEquals(List.of(), ran);
            Looper.loop();
            assertEquals(List.of("next"), ran);
        }

        @EventDrivenExplore
        void safe_aThreadsOwnHandlerGetsTheExceptionAndTheLooperDies() throws InterruptedException {
            HandlerThread thread = new HandlerThread("worker");
            thread.setUncaughtExceptionHandler((dead, thrown) -> ran.add(thrown.getClass()));
            thread.start();
            Handler handler = new Handler(thread.getLooper());
            handler.post(() -> Integer.parseInt("not a number"));
            handler.post(note("never"));
            thread.join();
            expect(NumberFormatException.class);
        }

        @EventDrivenExplore
        void safe_aLoopInsideAMessage() throws InterruptedException {
            main.post(() -> {
                main.post(note("inside"));
                main.post(() -> {
                    throw new CancellationException();
                });
                assertThrows(CancellationException.class, Looper::loop);
                ran.add("after");
            });
            expect("inside", "after");
        }

        @EventDrivenExplore
        void safe_aPrinterSeesEachMessageBeginAndEnd() throws InterruptedException {
            Looper.getMainLooper().setMessageLogging(line -> ran.add(line.substring(0, 5)));
            main.post(note("message"));
            expect(">>>>>", "message", "<<<<<");
        }

        @EventDrivenExplore
        void safe_sleepingTakesVirtualTimeAndKeepsAnInterrupt() {
            long start = SystemClock.uptimeMillis();
            Thread.currentThread().interrupt();
            SystemClock.sleep(60_000);
            assertEquals(start + 60_000, SystemClock.elapsedRealtime());
            assertTrue(Thread.interrupted());
        }

        @EventDrivenExplore
        void safe1_loggingIsQuietAndConflictsWithNothing() throws InterruptedException {
            Concurrently.run(() -> Log.d("tag", "one"), () -> Log.wtf("tag", "two", new Exception()));
            assertFalse(Log.isLoggable("tag", Log.DEBUG));
            assertTrue(Log.getStackTraceString(new Exception("why")).startsWith("java.lang.Exception: why"));
        }
    }

    static class IdleHandlers extends Fixture {
        @EventDrivenExplore(timersRace = false)
        void safe_runOnceEachTimeNothingIsDue() throws InterruptedException {
            main.post(() -> {
                MessageQueue.IdleHandler removed = () -> ran.add("removed");
                Looper.myQueue().addIdleHandler(() -> ran.add("stays"));
                Looper.myQueue().addIdleHandler(() -> !ran.add("once"));
                Looper.myQueue().addIdleHandler(removed);
                Looper.myQueue().removeIdleHandler(removed);
                main.post(note("due"));
                main.postDelayed(note("later"), 10);
            });
            expect("due", "stays", "once", "later", "stays");
        }

        @EventDrivenExplore
        void bug_mayRunBetweenTwoPostsOfAnotherThread() throws InterruptedException {
            main.post(() -> Looper.myQueue().addIdleHandler(() -> !ran.add("idle")));
            main.post(note("second"));
            expect("second", "idle");
        }

        @EventDrivenExplore
        void safe_oneThatThrowsIsRemoved() throws InterruptedException {
            main.post(() -> Looper.myQueue().addIdleHandler(() -> {
                main.post(note("goes on"));
                throw new IllegalStateException();
            }));
            expect("goes on");
        }

        @EventDrivenExplore
        void bug_anAssertionInOneIsNotSwallowed() {
            main.post(() -> Looper.myQueue().addIdleHandler(() -> fail("idle")));
        }
    }

    static class RecentApi extends Fixture {
        @EventDrivenExplore(timersRace = false)
        void safe_quitSafelyRunsWhatIsDueAndDropsTheRest() throws InterruptedException {
            HandlerThread thread = started();
            Handler handler = thread.getThreadHandler();
            handler.post(note("due"));
            handler.postDelayed(note("later"), 10);
            assertTrue(thread.quitSafely());
            assertFalse(handler.post(note("refused")));
            thread.join();
            expect("due");
        }

        @EventDrivenExplore
        void safe_theMainLooperCannotQuitSafelyEither() throws InterruptedException {
            assertThrows(IllegalStateException.class, main.getLooper()::quitSafely);
            assertFalse(main.getLooper().isCurrentThread());
            main.post(() -> ran.add(main.getLooper().isCurrentThread()));
            expect(true);
        }

        @EventDrivenExplore
        void safe_aBarrierLetsOnlyAsynchronousMessagesPass() throws InterruptedException {
            MessageQueue queue = main.getLooper().getQueue();
            Handler asynchronous = Handler.createAsync(main.getLooper());
            main.post(note("ahead"));
            int barrier = queue.postSyncBarrier();
            main.post(note("stalled"));
            asynchronous.post(note("passes"));
            asynchronous.postDelayed(() -> queue.removeSyncBarrier(barrier), 10);
            expect("ahead", "passes", "stalled");
            assertThrows(IllegalStateException.class, () -> queue.removeSyncBarrier(barrier));
        }

        @EventDrivenExplore
        void safe_aLooperStalledByABarrierIsNotIdle() throws InterruptedException {
            MessageQueue queue = main.getLooper().getQueue();
            assertTrue(queue.isIdle());
            queue.postSyncBarrier();
            queue.addIdleHandler(() -> ran.add("idle"));
            Handler.createAsync(main.getLooper()).post(() -> ran.add(queue.isIdle()));
            expect(false);
        }
    }
}
