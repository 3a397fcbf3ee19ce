package dev.interloop.scenarios;

import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Buggy. Two threads trigger a 10 s debouncer; cancel-then-schedule is not atomic, so both timers
 * survive. Runs in which a timer fired before both triggers returned are legal and not reported.
 * Takes 10 s on a real clock.
 */
public class Debounce {
    final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
    final AtomicInteger fired = new AtomicInteger();
    volatile ScheduledFuture<?> pending;

    void trigger() {
        ScheduledFuture<?> old = pending;
        if (old != null) old.cancel(false);
        pending = timer.schedule(
                () -> {
                    fired.incrementAndGet();
                },
                10,
                TimeUnit.SECONDS);
    }

    public static void run() throws Exception {
        Debounce s = new Debounce();
        Util.startAndJoin(new Thread(s::trigger), new Thread(s::trigger));
        boolean firedEarly = s.fired.get() > 0;
        Util.stop(s.timer); // delayed tasks still run after shutdown()
        Util.check(firedEarly || s.fired.get() <= 1, "debounced action fired twice");
    }
}
