package dev.interloop.samples.android;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import android.os.AsyncTask;
import android.os.Handler;
import android.os.Looper;
import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Says;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** A search box waits for a pause in the typing, and then asks a server. Answers can come back in any order. */
class SearchBoxTest {
    static class SearchBox {
        private static final int PAUSE_MILLIS = 300;

        private final Handler main = new Handler(Looper.getMainLooper());
        private final Runnable search = this::search;
        String text = "";
        String shown = "";

        void onTextChanged(String typed) {
            text = typed;
            main.removeCallbacks(search);
            main.postDelayed(search, PAUSE_MILLIS);
        }

        private void search() {
            String query = text;
            AsyncTask.THREAD_POOL_EXECUTOR.execute(() -> {
                String results = "results for " + query;
                main.post(() -> onResults(query, results));
            });
        }

        void onResults(String query, String results) {
            shown = results;
        }
    }

    static class FixedSearchBox extends SearchBox {
        @Override
        void onResults(String query, String results) {
            if (query.equals(text)) super.onResults(query, results);
        }
    }

    static class Typing {
        private static void typeAndWait(SearchBox box) throws InterruptedException {
            Handler keyboard = new Handler(Looper.getMainLooper());
            keyboard.post(() -> box.onTextChanged("ca"));
            keyboard.post(() -> box.onTextChanged("cat"));
            // A time-out expires only when nothing else can run, so this waits for all work to end.
            assertFalse(new CountDownLatch(1).await(1, TimeUnit.MINUTES));
            assertEquals("results for cat", box.shown);
        }

        @EventDrivenExplore
        @Says("but was: <results for ca>")
        void bug_aStaleResultOverwritesANewerOne() throws InterruptedException {
            typeAndWait(new SearchBox());
        }

        @EventDrivenExplore
        void safe_onlyResultsForTheCurrentTextAreShown() throws InterruptedException {
            typeAndWait(new FixedSearchBox());
        }
    }

    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Typing.class);
    }
}
