package dev.interloop.scenarios;

/** Correct. 3 threads x 2 synchronized increments: 6!/(2!2!2!) = 90 lock orders. */
public class SafeCounter {
    int count;

    synchronized void increment() {
        count++;
    }

    public static void run() throws Exception {
        SafeCounter s = new SafeCounter();
        Runnable twice = () -> {
            s.increment();
            s.increment();
        };
        Util.startAndJoin(new Thread(twice), new Thread(twice), new Thread(twice));
        Util.check(s.count == 6, "count is not 6");
    }
}
