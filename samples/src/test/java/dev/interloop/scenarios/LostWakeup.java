package dev.interloop.scenarios;

/** Buggy. The flag is tested outside the monitor. Shows as a deadlock, not as an AssertionError. */
public class LostWakeup {
    final Object lock = new Object();
    volatile boolean ready;

    void await() {
        try {
            while (!ready) {
                synchronized (lock) {
                    lock.wait();
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    void signal() {
        synchronized (lock) {
            ready = true;
            lock.notifyAll();
        }
    }

    public static void run() throws Exception {
        LostWakeup s = new LostWakeup();
        Util.startAndJoin(new Thread(s::await), new Thread(s::signal));
    }
}
