package dev.interloop.scenarios;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Correct. One message makes 50 hops between two single-thread executors: 1 behaviour. */
public class PingPong {
    final CountDownLatch done = new CountDownLatch(1);
    int hops;

    void hop(ExecutorService here, ExecutorService there) {
        if (++hops == 50) done.countDown();
        else there.execute(() -> hop(there, here));
    }

    public static void run() throws Exception {
        PingPong s = new PingPong();
        ExecutorService a = Executors.newSingleThreadExecutor();
        ExecutorService b = Executors.newSingleThreadExecutor();
        a.execute(() -> s.hop(a, b));
        s.done.await();
        Util.stop(a);
        Util.stop(b);
        Util.check(s.hops == 50, "wrong hop count");
    }
}
