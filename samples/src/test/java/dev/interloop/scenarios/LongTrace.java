package dev.interloop.scenarios;

/** Correct. 2 threads x (200 synchronized increments of an own counter + 1 shared): 2 behaviours. */
public class LongTrace {
    int count;

    synchronized void increment() {
        count++;
    }

    static void work(LongTrace own, LongTrace shared) {
        for (int i = 0; i < 200; i++) own.increment();
        shared.increment();
    }

    public static void run() throws Exception {
        LongTrace a = new LongTrace(), b = new LongTrace(), shared = new LongTrace();
        Util.startAndJoin(new Thread(() -> work(a, shared)), new Thread(() -> work(b, shared)));
        Util.check(a.count == 200 && b.count == 200 && shared.count == 2, "wrong counts");
    }
}
