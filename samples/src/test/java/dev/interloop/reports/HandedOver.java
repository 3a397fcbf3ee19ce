package dev.interloop.reports;

import static org.junit.jupiter.api.Assertions.assertEquals;

import android.os.Handler;
import android.os.HandlerThread;
import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Concurrently;
import java.util.List;
import java.util.Timer;
import java.util.TimerTask;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionService;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Cases in which an executor or a future orders all accesses. */
class HandedOver extends Shared {
    @EventDrivenExplore
    void safe_handlersOfOneLoop() throws Exception {
        ExecutorService loop = Executors.newSingleThreadExecutor();
        Concurrently.run(() -> loop.execute(this::write), () -> loop.execute(this::read));
        Concurrently.drain(loop);
        write();
    }

    @EventDrivenExplore
    void safe_postsAndFutures() throws Exception {
        ExecutorService pool = Executors.newFixedThreadPool(2);
        write();
        pool.submit(this::read).get();
        CompletableFuture.runAsync(this::write, pool)
                .thenRunAsync(this::read, pool)
                .join();
        write();
    }

    @EventDrivenExplore
    void safe_delayedAndPeriodicTasks() throws Exception {
        ScheduledExecutorService timer = Executors.newScheduledThreadPool(2);
        write();
        timer.schedule(this::read, 1, TimeUnit.SECONDS).get();
        CountDownLatch runs = new CountDownLatch(3);
        Runnable count = () -> {
            if (++seen > 4) throw new CancellationException();
            runs.countDown();
        };
        timer.scheduleAtFixedRate(count, 1, 1, TimeUnit.SECONDS);
        runs.await();
    }

    @EventDrivenExplore
    void safe_futureCompletedByHand() throws Exception {
        CompletableFuture<String> future = new CompletableFuture<>();
        handOver(() -> future.complete("go"), () -> spinUntil(future::isDone));
    }

    @EventDrivenExplore(maxExecutions = 300)
    void passes_stagesWithTwoSources() {
        CompletableFuture<?> first = CompletableFuture.runAsync(this::write);
        CompletableFuture<?> second = CompletableFuture.runAsync(this::writeOther);
        CompletableFuture<?> both = first.runAfterBoth(second, this::read);
        CompletableFuture.allOf(both, first).join();
        write();
    }

    @EventDrivenExplore
    void safe_stageAddedWhileTheFutureCompletes() throws Exception {
        CompletableFuture<String> future = new CompletableFuture<>();
        Concurrently.run(() -> future.complete("go"), () -> {
            write();
            future.thenRun(this::read).join();
            write();
        });
    }

    @EventDrivenExplore
    void safe_invokeAllAndTermination() throws Exception {
        ExecutorService pool = Executors.newCachedThreadPool();
        pool.invokeAll(List.of(Executors.callable(this::write), Executors.callable(this::writeOther)));
        pool.execute(this::read);
        Concurrently.drain(pool);
        write();
    }

    @EventDrivenExplore
    void safe_completionService() throws Exception {
        CompletionService<String> service = new ExecutorCompletionService<>(Executors.newFixedThreadPool(2));
        service.submit(this::write, "done");
        service.take();
        read();
    }

    @EventDrivenExplore
    void passes_boundedPool() throws Exception {
        ExecutorService pool = new ThreadPoolExecutor(1, 1, 0, TimeUnit.SECONDS, new ArrayBlockingQueue<>(2));
        write();
        pool.execute(this::read);
        pool.submit(this::write).get();
        read();
    }

    @EventDrivenExplore
    void safe_loopThatReplacesItsThread() throws Exception {
        ExecutorService loop = Executors.newSingleThreadExecutor(work -> {
            Thread thread = new Thread(work);
            thread.setUncaughtExceptionHandler((dying, thrown) -> {});
            return thread;
        });
        loop.execute(() -> {
            write();
            throw new IllegalStateException();
        });
        loop.submit(this::read).get();
    }

    @EventDrivenExplore
    void safe_forkAndJoin() {
        write();
        ForkJoinTask.adapt(this::read).fork().join();
        ForkJoinTask.invokeAll(ForkJoinTask.adapt(this::write), ForkJoinTask.adapt(this::writeOther));
        read();
    }

    @EventDrivenExplore(maxExecutions = 200)
    void passes_parallelStream() {
        int[] squares = new int[3];
        List<Integer> collected = IntStream.range(0, 3)
                .parallel()
                .mapToObj(i -> squares[i] = i * i)
                .collect(Collectors.toList());
        assertEquals(List.of(squares[0], squares[1], squares[2]), collected);
    }

    @EventDrivenExplore
    void safe_timerTask() throws Exception {
        Timer timer = new Timer();
        CountDownLatch done = new CountDownLatch(1);
        write();
        timer.schedule(
                new TimerTask() {
                    @Override
                    public void run() {
                        read();
                        done.countDown();
                    }
                },
                10);
        done.await();
        write();
        timer.cancel();
    }

    @EventDrivenExplore
    void safe_androidHandlers() throws Exception {
        HandlerThread io = new HandlerThread("io");
        io.start();
        Handler handler = new Handler(io.getLooper());
        write();
        Concurrently.run(() -> handler.post(this::write), () -> handler.postAtFrontOfQueue(this::read));
        handler.postDelayed(io::quit, 10);
        io.join();
        write();
    }
}
