package dev.interloop.android;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import android.os.AsyncTask;
import android.os.Handler;
import android.os.HandlerThread;
import android.os.Looper;
import android.os.Message;
import android.os.SystemClock;
import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Concurrently;
import dev.interloop.harness.Says;
import io.reactivex.rxjava3.core.Observable;
import io.reactivex.rxjava3.core.Scheduler;
import io.reactivex.rxjava3.disposables.Disposable;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.TestFactory;

/** The idioms of apps and their libraries, each as it is right and as it goes wrong. */
class AppCodeTest {
    private static final List<AndroidJar> JARS = List.of(AndroidJar.NOT_MOCKED);

    @TestFactory
    Stream<DynamicContainer> tickers() {
        return AndroidJar.cases(Tickers.class, JARS);
    }

    @TestFactory
    Stream<DynamicContainer> handOvers() {
        return AndroidJar.cases(HandOvers.class, JARS);
    }

    @TestFactory
    Stream<DynamicContainer> dataRaces() {
        return AndroidJar.cases(DataRaces.class, JARS);
    }

    static class Tickers extends Fixture {
        private volatile boolean stopped;

        private Runnable ticker(Handler handler, long period) {
            Runnable tick = new Runnable() {
                @Override
                public void run() {
                    assertFalse(stopped, "a tick after the stop");
                    handler.postDelayed(this, period);
                }
            };
            handler.post(tick);
            return tick;
        }

        private void stop(Runnable tick) {
            main.removeCallbacks(tick);
            stopped = true;
        }

        @EventDrivenExplore
        void safe_stoppedOnItsOwnLooper() throws InterruptedException {
            Runnable tick = ticker(main, 1_000);
            SystemClock.sleep(5_500);
            main.post(() -> stop(tick));
            settle();
        }

        @EventDrivenExplore
        @Says("a tick after the stop")
        void bug_stoppedFromAnotherThreadInTheMiddleOfATick() throws InterruptedException {
            stop(ticker(main, 1_000));
            settle();
        }

        /** Any number of frames can run before the quit, so the search has no end; but each execution has. */
        @EventDrivenExplore(maxExecutions = 20)
        void incomplete_aRenderLoopWithoutADelayLetsTimePass() throws InterruptedException {
            HandlerThread thread = started();
            ticker(new Handler(thread.getLooper()), 0);
            SystemClock.sleep(100);
            thread.quit();
            thread.join();
        }

        @EventDrivenExplore
        void safe_pollingUntilSomethingIsReady() throws InterruptedException {
            CountDownLatch seen = new CountDownLatch(1);
            main.post(new Runnable() {
                @Override
                public void run() {
                    if (stopped) seen.countDown();
                    else main.postDelayed(this, 50);
                }
            });
            Concurrently.start(() -> {
                SystemClock.sleep(500);
                stopped = true;
            });
            seen.await();
        }

        @EventDrivenExplore(maxSteps = 2_000)
        @Says("only periodic work is left")
        void deadlock_aTickerDoesNotHideIt() throws InterruptedException {
            ticker(main, 16);
            new CountDownLatch(1).await();
        }
    }

    /** Schedules as RxAndroid does: each worker tags its messages with itself, and removes them by that token. */
    private static final class LooperScheduler extends Scheduler {
        private final Handler handler = Handler.createAsync(Looper.getMainLooper());

        @Override
        public Worker createWorker() {
            return new Worker() {
                private volatile boolean disposed;

                @Override
                public Disposable schedule(Runnable work, long delay, TimeUnit unit) {
                    Message message = Message.obtain(handler, work);
                    message.obj = this;
                    handler.sendMessageDelayed(message, unit.toMillis(delay));
                    if (disposed) handler.removeCallbacks(work);
                    return Disposable.fromRunnable(() -> handler.removeCallbacks(work));
                }

                @Override
                public void dispose() {
                    disposed = true;
                    handler.removeCallbacksAndMessages(this);
                }

                @Override
                public boolean isDisposed() {
                    return disposed;
                }
            };
        }
    }

    private static final class LooperThread extends Thread {
        private final CompletableFuture<Handler> published = new CompletableFuture<>();

        @Nullable
        Handler handler;

        @Override
        public void run() {
            Looper.prepare();
            handler = new Handler();
            published.complete(handler);
            Looper.loop();
        }
    }

    static class HandOvers extends Fixture {
        private volatile boolean destroyed;

        private static Executor executorOf(Handler handler) {
            return work -> {
                if (!handler.post(work)) throw new RejectedExecutionException(handler + " is shutting down");
            };
        }

        @EventDrivenExplore
        void safe1_stagesHopBetweenLoopers() {
            HandlerThread thread = started();
            CompletableFuture.supplyAsync(Looper::myLooper, executorOf(new Handler(thread.getLooper())))
                    .thenAcceptAsync(looper -> assertSame(thread.getLooper(), looper), executorOf(main));
        }

        @EventDrivenExplore
        @Says("is shutting down")
        void bug_anExecutorOverALooperThatQuits() {
            HandlerThread thread = started();
            Executor executor = executorOf(new Handler(thread.getLooper()));
            main.post(thread::quitSafely);
            executor.execute(note(1));
        }

        @EventDrivenExplore
        void deadlock_twoLoopersWaitForEachOther() {
            Executor worker = executorOf(new Handler(started().getLooper()));
            Executor ui = executorOf(main);
            CompletableFuture<?> first = CompletableFuture.runAsync(() -> runAndWait(worker), ui);
            CompletableFuture.runAsync(() -> runAndWait(ui), worker).join();
            first.join();
        }

        private static void runAndWait(Executor executor) {
            CompletableFuture.runAsync(() -> {}, executor).join();
        }

        @EventDrivenExplore
        void safe_aLooperThreadThatPublishesItsHandler() throws InterruptedException {
            LooperThread thread = new LooperThread();
            thread.start();
            Handler handler = thread.published.join();
            handler.post(note("ran"));
            handler.getLooper().quitSafely();
            thread.join();
            assertEquals(List.of("ran"), ran);
        }

        @EventDrivenExplore
        void bug_aLooperThreadWhoseHandlerIsUsedTooSoon() {
            LooperThread thread = new LooperThread();
            thread.start();
            assertTrue(thread.handler != null && thread.handler.post(note("ran")));
        }

        private Disposable loadAndShow() {
            return Observable.<String>create(emitter -> Concurrently.start(() -> emitter.onNext("loaded")))
                    .observeOn(new LooperScheduler())
                    .subscribe(result -> {
                        if (destroyed) ran.add(result);
                    });
        }

        private void destroy(Disposable subscription) {
            subscription.dispose();
            destroyed = true;
        }

        @EventDrivenExplore
        void safe_aSubscriptionDisposedOnTheMainThread() throws InterruptedException {
            Disposable subscription = loadAndShow();
            main.post(() -> destroy(subscription));
            expect();
        }

        @EventDrivenExplore
        void bug_aSubscriptionDisposedOnAnotherThread() throws InterruptedException {
            destroy(loadAndShow());
            expect();
        }

        @EventDrivenExplore
        void deadlock_theMainThreadGetsATaskThatWaitsForItsProgress() {
            CountDownLatch shown = new CountDownLatch(1);
            AsyncTask<Void, Void, Boolean> task = new AsyncTask<>() {
                @Override
                protected Boolean doInBackground(Void... none) {
                    publishProgress();
                    return assertDoesNotThrow(() -> shown.await(400, TimeUnit.DAYS));
                }

                @Override
                protected void onProgressUpdate(Void... none) {
                    shown.countDown();
                }
            };
            CompletableFuture.runAsync(
                            () -> assertDoesNotThrow(() -> task.execute().get()), main::post)
                    .join();
        }
    }

    /** A post of any kind hands over what came before it, and a looper's messages share one thread. */
    static class DataRaces extends Fixture {
        private int input;
        private int total;

        private void postInEveryWay(HandlerThread thread) throws InterruptedException {
            Handler handler = new Handler(thread.getLooper(), message -> (total += input + message.arg1) > 0);
            input = 1;
            handler.sendMessageDelayed(handler.obtainMessage(1, 2, 0), 10);
            handler.postAtFrontOfQueue(() -> total += input);
            Concurrently.start(() -> handler.post(() -> total++));
            thread.quitSafely();
            thread.join();
            total++;
        }

        @EventDrivenExplore(failOnDataRace = true)
        void safe_noneBetweenMessages() throws InterruptedException {
            postInEveryWay(started());
        }

        @EventDrivenExplore(failOnDataRace = true, timersRace = false)
        void safe_noneWithAnIdleHandler() throws InterruptedException {
            HandlerThread thread = started();
            thread.getLooper().getQueue().addIdleHandler(() -> total++ < 0);
            postInEveryWay(thread);
        }

        @EventDrivenExplore(failOnDataRace = true)
        void safe1_noneBetweenTheCallbacksOfAnAsyncTask() {
            new AsyncTask<Void, Void, Void>() {
                @Override
                protected void onPreExecute() {
                    input = 1;
                }

                @Override
                protected @Nullable Void doInBackground(Void... none) {
                    total += input;
                    return null;
                }

                @Override
                protected void onPostExecute(Void none) {
                    total++;
                }
            }.execute();
        }

        @EventDrivenExplore(failOnDataRace = true)
        @Says("data race")
        void bug_aWriteAfterThePost() {
            main.post(() -> total = input);
            input = 1;
        }
    }
}
