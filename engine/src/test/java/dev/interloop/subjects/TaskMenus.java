package dev.interloop.subjects;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.locks.LockSupport;

/** Operations on threads, executors and futures. */
final class TaskMenus {
    private TaskMenus() {}

    static void threads(Menu menu, Thread[] threads) {
        menu.command("interrupt0", () -> threads[0].interrupt());
        menu.command("interrupt1", () -> threads[1].interrupt());
        menu.command("unpark0", () -> LockSupport.unpark(threads[0]));
        menu.command("park", LockSupport::park);
        menu.command("parkNanos", () -> LockSupport.parkNanos(5_000_000));
        menu.command("sleep", () -> Thread.sleep(3));
        menu.command("join1", () -> threads[1].join(5));
        menu.query("interrupted", Thread::interrupted);
        menu.query("isInterrupted0", () -> threads[0].isInterrupted());
        menu.query("isAlive1", () -> threads[1].isAlive());
        menu.query("getState0", () -> threads[0].getState());
        menu.around("start", inner -> new Thread(inner).start());
    }

    static void future(Menu menu) {
        CompletableFuture<Integer> future = new CompletableFuture<>();
        menu.query("complete", () -> future.complete(1));
        menu.query("cancel", () -> future.cancel(false));
        menu.query("get", future::get);
        menu.query("timedGet", () -> future.get(5, MILLISECONDS));
        menu.query("isDone", future::isDone);
        menu.queryAround("thenRun", inner -> future.thenRun(inner).isDone());
        menu.queryAround("runAsync", inner -> CompletableFuture.runAsync(inner).get());
    }

    static void executor(Menu menu, ExecutorService executor) {
        menu.around("execute", executor::execute);
        menu.queryAround("submit", inner -> executor.submit(inner).isDone());
        menu.queryAround("submitAndGet", inner -> executor.submit(inner).get());
        menu.queryAround("submitAndCancel", inner -> executor.submit(inner).cancel(true));
        menu.command("shutdown", executor::shutdown);
        menu.query("shutdownNow", () -> executor.shutdownNow().size());
        menu.query("isTerminated", executor::isTerminated);
        menu.query("awaitTermination", () -> executor.awaitTermination(5, MILLISECONDS));
        if (executor instanceof ThreadPoolExecutor pool) {
            menu.query("queueSize", () -> pool.getQueue().size());
            menu.query("getActiveCount", pool::getActiveCount);
            menu.query("getPoolSize", pool::getPoolSize);
        }
    }

    static void scheduled(Menu menu) {
        ScheduledExecutorService executor = Executors.newScheduledThreadPool(1);
        executor(menu, executor);
        menu.queryAround(
                "schedule2", inner -> executor.schedule(inner, 2, MILLISECONDS).isDone());
        menu.queryAround(
                "schedule4AndGet",
                inner -> executor.schedule(inner, 4, MILLISECONDS).get());
        menu.queryAround("schedule2AndCancel", inner -> {
            Future<?> future = executor.schedule(inner, 2, MILLISECONDS);
            return future.cancel(false);
        });
    }
}
