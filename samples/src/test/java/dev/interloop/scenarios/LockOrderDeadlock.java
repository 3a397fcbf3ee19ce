package dev.interloop.scenarios;

/** Buggy. AB/BA monitors. Shows as a deadlock (run() never returns), not as an AssertionError. */
public class LockOrderDeadlock {
    int count;

    public static void run() throws Exception {
        LockOrderDeadlock s = new LockOrderDeadlock();
        Object a = new Object(), b = new Object();
        Util.startAndJoin(
                new Thread(() -> {
                    synchronized (a) {
                        synchronized (b) {
                            s.count++;
                        }
                    }
                }),
                new Thread(() -> {
                    synchronized (b) {
                        synchronized (a) {
                            s.count++;
                        }
                    }
                }));
        Util.check(s.count == 2, "count is not 2");
    }
}
