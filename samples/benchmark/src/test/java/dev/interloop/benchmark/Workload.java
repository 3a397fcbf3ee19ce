package dev.interloop.benchmark;

import dev.interloop.scenarios.IndependentPosts;
import dev.interloop.scenarios.LockOrderDeadlock;
import dev.interloop.scenarios.LongTrace;
import dev.interloop.scenarios.LostUpdate;
import dev.interloop.scenarios.LostWakeup;
import dev.interloop.scenarios.PingPong;
import dev.interloop.scenarios.PostOrderBug;
import dev.interloop.scenarios.RacyArrayList;
import dev.interloop.scenarios.RareOrder;
import dev.interloop.scenarios.SafeCounter;
import dev.interloop.scenarios.StaticLazyInit;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** The bodies that both tools run. A JVM learns which from the system property {@code workload}. */
enum Workload {
    /** 4 threads that each make 3 synchronized increments: 369,600 classes. */
    COUNTER("4 threads, 3 synchronized increments each"),
    /** 8 threads that each post an increment of one field to one executor: 8! = 40,320 classes. */
    POSTS("8 conflicting posts to an executor"),
    /** 63,063,000 classes. */
    LARGE_COUNTER("4 threads, 4 synchronized increments each"),
    LOST_UPDATE("LostUpdate"),
    POST_ORDER_BUG("PostOrderBug"),
    RARE_ORDER("RareOrder"),
    STATIC_LAZY_INIT("StaticLazyInit"),
    RACY_ARRAY_LIST("RacyArrayList"),
    LOCK_ORDER_DEADLOCK("LockOrderDeadlock"),
    LOST_WAKEUP("LostWakeup"),
    SAFE_COUNTER("SafeCounter"),
    INDEPENDENT_POSTS("IndependentPosts"),
    PING_PONG("PingPong"),
    LONG_TRACE("LongTrace");

    static final Set<Workload> BUGGY = EnumSet.range(LOST_UPDATE, LOST_WAKEUP);
    static final Set<Workload> SAFE = EnumSet.range(SAFE_COUNTER, LONG_TRACE);

    private final String title;

    Workload(String title) {
        this.title = title;
    }

    static Workload chosen() {
        return valueOf(System.getProperty("workload"));
    }

    String option() {
        return "-Dworkload=" + name();
    }

    /** Direct calls, since Lincheck does not follow a method reference. */
    void run() throws Exception {
        switch (this) {
            case COUNTER -> Counter.increments(3);
            case POSTS -> Counter.posts(8);
            case LARGE_COUNTER -> Counter.increments(4);
            case LOST_UPDATE -> LostUpdate.run();
            case POST_ORDER_BUG -> PostOrderBug.run();
            case RARE_ORDER -> RareOrder.run();
            case STATIC_LAZY_INIT -> StaticLazyInit.run();
            case RACY_ARRAY_LIST -> RacyArrayList.run();
            case LOCK_ORDER_DEADLOCK -> LockOrderDeadlock.run();
            case LOST_WAKEUP -> LostWakeup.run();
            case SAFE_COUNTER -> SafeCounter.run();
            case INDEPENDENT_POSTS -> IndependentPosts.run();
            case PING_PONG -> PingPong.run();
            case LONG_TRACE -> LongTrace.run();
        }
    }

    @Override
    public String toString() {
        return title;
    }

    private static final class Counter {
        private int count;

        private synchronized void increment() {
            count++;
        }

        static void increments(int each) throws InterruptedException {
            Counter counter = new Counter();
            onThreads(4, () -> {
                for (int i = 0; i < each; i++) counter.increment();
            });
            counter.expect(4 * each);
        }

        static void posts(int posters) throws InterruptedException, ExecutionException {
            Counter counter = new Counter();
            ExecutorService loop = Executors.newSingleThreadExecutor();
            onThreads(posters, () -> loop.execute(() -> counter.count++));
            // Not awaitTermination, whose time-out Lincheck lets expire at once.
            loop.submit(() -> {}).get();
            loop.shutdown();
            counter.expect(posters);
        }

        private static void onThreads(int count, Runnable work) throws InterruptedException {
            Thread[] threads = new Thread[count];
            for (int i = 0; i < count; i++) threads[i] = new Thread(work);
            for (Thread thread : threads) thread.start();
            for (Thread thread : threads) thread.join();
        }

        private void expect(int expected) {
            if (count != expected) throw new AssertionError(count + " instead of " + expected);
        }
    }
}
