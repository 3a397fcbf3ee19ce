package dev.interloop.scenarios;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * Buggy. 7 producers. Fails only if the handlers of producers 6, 2, 4, 0 run in that order (1 of 24)
 * and the worker's write lands between the two reads in the last of them. The field shared with the
 * worker is volatile, so there is no data race and tools that ignore plain fields can find it too.
 */
public class RareOrder {
    static final class Cell {
        int value;
    }

    int stage;
    volatile int config;
    boolean torn;

    void advance(int from) {
        if (stage == from) stage = from + 1;
    }

    void commit() {
        if (stage != 3) return;
        int before = config;
        int after = config;
        torn = before != after;
    }

    public static void run() throws Exception {
        RareOrder s = new RareOrder();
        ExecutorService loop = Executors.newSingleThreadExecutor();
        Cell a = new Cell(), b = new Cell(), c = new Cell();
        Runnable[] handlers = {
            s::commit,
            () -> a.value++,
            () -> s.advance(1),
            () -> b.value++,
            () -> s.advance(2),
            () -> c.value++,
            () -> s.advance(0),
        };
        Thread[] threads = new Thread[8];
        for (int i = 0; i < 7; i++) {
            Runnable handler = handlers[i];
            threads[i] = new Thread(() -> loop.execute(handler));
        }
        threads[7] = new Thread(() -> s.config = 1);
        Util.startAndJoin(threads);
        Util.stop(loop);
        Util.check(!s.torn, "config changed inside commit");
    }
}
