package dev.interloop.reports;

import dev.interloop.harness.Concurrently;
import java.util.concurrent.locks.Lock;
import java.util.function.BooleanSupplier;

/** Plain fields, for the cases about data races to share. */
class Shared {
    int data;
    int seen;

    void write() {
        data = 1;
    }

    void writeOther() {
        seen = 2;
    }

    void read() {
        seen = data;
    }

    /** The first piece of work follows a write, and the second precedes a read. */
    void handOver(Concurrently.Work give, Concurrently.Work take) throws InterruptedException {
        Concurrently.run(
                () -> {
                    write();
                    give.run();
                },
                () -> {
                    take.run();
                    read();
                });
    }

    void spinUntil(BooleanSupplier condition) {
        while (!condition.getAsBoolean()) Thread.onSpinWait();
    }

    static void under(Lock lock, Runnable work) {
        lock.lock();
        try {
            work.run();
        } finally {
            lock.unlock();
        }
    }
}
