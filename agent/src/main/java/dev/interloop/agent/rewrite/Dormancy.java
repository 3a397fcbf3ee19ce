package dev.interloop.agent.rewrite;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Takes the hooks out when nothing has been explored for a while, so that ordinary tests run at full speed. Putting
 * them back costs time, and discards compiled code, so a pause that proves short makes the next one wait longer.
 */
public final class Dormancy {
    private static final long FIRST_DELAY_MILLIS = 500;

    /** Sleeping pays if it lasts this many times as long as waking takes. */
    private static final int WORTHWHILE = 10;

    private static final Object LOCK = new Object();

    private static @Nullable Transformer transformer;
    private static int users;
    private static boolean timing;
    private static long delayMillis = FIRST_DELAY_MILLIS;
    private static long lastUsed;

    private Dormancy() {}

    /** Without this call, the hooks stay for ever. */
    public static void govern(Transformer installed) {
        synchronized (LOCK) {
            transformer = installed;
            // The test that has asked for the agent may turn out to be disabled.
            hold();
            release();
        }
    }

    /** Returns once the hooks are in place. They stay until the matching {@link #release}. */
    public static void hold() {
        synchronized (LOCK) {
            long start = now();
            if (transformer != null && transformer.wake()) {
                long slept = start - lastUsed - delayMillis;
                if (slept < WORTHWHILE * (now() - start) + delayMillis) delayMillis *= 2;
            }
            users++;
        }
    }

    public static void release() {
        synchronized (LOCK) {
            lastUsed = now();
            if (--users > 0 || timing || transformer == null) return;
            Thread timer = new Thread(null, Dormancy::sleepOnceIdle, "interloop-dormancy", 0, false);
            timer.setDaemon(true);
            timer.start();
            timing = true;
        }
    }

    private static void sleepOnceIdle() {
        synchronized (LOCK) {
            try {
                for (long left; (left = lastUsed + delayMillis - now()) > 0 && users == 0; ) LOCK.wait(left);
                if (users == 0) Objects.requireNonNull(transformer).sleep();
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
