package dev.interloop.android;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import android.os.Handler;
import android.os.HandlerThread;
import android.os.Looper;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** What most cases need: a Handler for the main looper, and a record of what ran. */
abstract class Fixture {
    final Handler main = new Handler(Looper.getMainLooper());
    final List<Object> ran = new ArrayList<>();

    Runnable note(Object what) {
        return () -> ran.add(what);
    }

    /** A Handler that notes the {@code what} of its messages. */
    Handler noting(Looper looper) {
        return new Handler(looper, message -> ran.add(message.what));
    }

    static HandlerThread started() {
        HandlerThread thread = new HandlerThread("worker");
        thread.start();
        return thread;
    }

    /** Returns once nothing else can run, and every delayed message has come due. */
    static void settle() throws InterruptedException {
        assertFalse(new CountDownLatch(1).await(1, TimeUnit.HOURS));
    }

    void expect(Object... order) throws InterruptedException {
        settle();
        assertEquals(List.of(order), ran);
    }
}
