package dev.interloop.agent.rewrite;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Takes the hooks out when nothing has been explored for a while, so that ordinary tests run at full speed. Putting
 * them back costs time, and discards compiled code, so a pause that proves short makes the next one wait longer.
 */
public final class Dormancy {
    private static final long FIRST_DELAY_MILLIS = 500;
    private static final long PREPARATION_MILLIS = 2_000;

    /** Sleeping pays if it lasts this many times as long as waking takes. */
    private static final int WORTHWHILE = 10;

    private static final Object LOCK = new Object();

    private static @Nullable Transformer transformer;
    private static int users;
    private static boolean timing;
    private static long delayMillis = FIRST_DELAY_MILLIS;
    private static long lastUsed;
    private static long fellAsleep;

    private Dormancy() {}

    /** Without this call, the hooks stay for ever. */
    public static void govern(Transformer installed) {
        synchronized (LOCK) {
            transformer = installed;
        }
    }

    /** Says that an exploration is being prepared, which it would be a waste to fall asleep before. */
    public static void expectUse() {
        synchronized (LOCK) {
            // The timer must run all the same, since the test may turn out to be disabled.
            sleepIfIdleAfter(now() + PREPARATION_MILLIS);
        }
    }

    /** Returns once the hooks are in place. They stay until the matching {@link #release}. */
    public static void hold() {
        synchronized (LOCK) {
            long start = now();
            if (transformer != null && transformer.wake()) {
                long slept = start - fellAsleep;
                if (slept < WORTHWHILE * (now() - start) + delayMillis) delayMillis *= 2;
            }
            users++;
        }
    }

    public static void release() {
        synchronized (LOCK) {
            users--;
            sleepIfIdleAfter(now());
        }
    }

    private static void sleepIfIdleAfter(long time) {
        boolean sooner = time < lastUsed;
        lastUsed = time;
        if (sooner) LOCK.notifyAll();
        if (users > 0 || timing || transformer == null) return;
        Thread timer = new Thread(null, Dormancy::sleepOnceIdle, "interloop-dormancy", 0, false);
        timer.setDaemon(true);
        timer.start();
        timing = true;
    }

    private static void sleepOnceIdle() {
        synchronized (LOCK) {
            try {
                for (long left; (left = lastUsed + delayMillis - now()) > 0 && users == 0; ) LOCK.wait(left);
                if (users == 0 && Objects.requireNonNull(transformer).sleep()) fellAsleep = now();
            } catch (InterruptedException expected) {
                // A test has interrupted every thread. The hooks stay.
            } finally {
                timing = false;
            }
        }
    }

    private static long now() {
        return System.nanoTime() / 1_000_000;
    }
}
