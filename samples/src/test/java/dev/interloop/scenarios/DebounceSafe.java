package dev.interloop.scenarios;

import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Correct. Control for Debounce: trigger() is synchronized. Takes 10 s on a real clock. */
public class DebounceSafe {
    final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
    final AtomicInteger fired = new AtomicInteger();
    ScheduledFuture<?> pending;

    synchronized void trigger() {
        if (pending != null) pending.cancel(false);
        pending = timer.schedule(
                () -> {
                    fired.incrementAndGet();
                },
                10,
                TimeUnit.SECONDS);
    }

    public static void run() throws Exception {
        DebounceSafe s = new DebounceSafe();
        Util.startAndJoin(new Thread(s::trigger), new Thread(s::trigger));
        boolean firedEarly = s.fired.get() > 0;
        Util.stop(s.timer);
        Util.check(firedEarly || s.fired.get() <= 1, "debounced action fired twice");
    }
}
