package dev.interloop.samples.android;

import android.os.AsyncTask;
import android.os.Handler;
import android.os.Looper;
import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Says;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** A screen loads its data in the background, and the user leaves before the result arrives. */
class DestroyedScreenTest {
    static class ProfileScreen {
        private final Handler main = new Handler(Looper.getMainLooper());
        private @Nullable StringBuilder nameView;

        void onCreate() {
            nameView = new StringBuilder();
            AsyncTask.execute(() -> {
                String name = "Ada";
                main.post(() -> show(name));
            });
        }

        void show(String name) {
            Objects.requireNonNull(nameView, "the view is gone").append(name);
        }

        void onDestroy() {
            // Not enough: the result may be posted just after this.
            main.removeCallbacksAndMessages(null);
            nameView = null;
        }
    }

    /** The flag is read and written on the main thread only, so no result can slip past it. */
    static class FixedProfileScreen extends ProfileScreen {
        private boolean destroyed;

        @Override
        void show(String name) {
            if (!destroyed) super.show(name);
        }

        @Override
        void onDestroy() {
            destroyed = true;
            super.onDestroy();
        }
    }

    static class Visits {
        private static void openAndLeave(ProfileScreen screen) {
            Handler system = new Handler(Looper.getMainLooper());
            system.post(screen::onCreate);
            system.post(screen::onDestroy);
        }

        @EventDrivenExplore
        @Says("the view is gone")
        void bug_theResultArrivesAfterTheScreenIsDestroyed() {
            openAndLeave(new ProfileScreen());
        }

        @EventDrivenExplore
        void safe_aLateResultIsIgnored() {
            openAndLeave(new FixedProfileScreen());
        }
    }

    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Visits.class);
    }
}
