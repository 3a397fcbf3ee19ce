package dev.interloop.android;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import android.os.AsyncTask;
import android.os.Looper;
import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Says;
import java.util.Arrays;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.TestFactory;

/** AsyncTask's callbacks, executors and cancellation. */
class AsyncTaskTest {
    @TestFactory
    Stream<DynamicContainer> cases() {
        return AndroidJar.cases(Tasks.class);
    }

    static class Tasks extends Fixture {
        private int counter;

        /** Notes its callbacks on the main thread. */
        private class Length extends AsyncTask<String, Integer, Integer> {
            @Override
            protected Integer doInBackground(String... words) {
                assertNull(Looper.myLooper());
                publishProgress(1, 2);
                return words[0].length();
            }

            private void onMain(String event) {
                assertSame(Looper.getMainLooper(), Looper.myLooper());
                ran.add(event);
            }

            @Override
            protected void onProgressUpdate(Integer... values) {
                onMain("progress " + Arrays.toString(values));
            }

            @Override
            protected void onPostExecute(Integer length) {
                onMain("result " + length + " while " + getStatus());
            }

            @Override
            protected void onCancelled() {
                onMain("cancelled");
            }
        }

        private class Increment extends AsyncTask<Void, Void, Integer> {
            @Override
            protected Integer doInBackground(Void... none) {
                return ++counter;
            }

            /** The compiler names this class, not AsyncTask, as the field's owner. */
            AsyncTask<Void, Void, Integer> inParallel() {
                return executeOnExecutor(THREAD_POOL_EXECUTOR);
            }
        }

        @EventDrivenExplore
        void safe_callbacksComeInOrderOnTheMainThread() throws Exception {
            Length task = new Length() {
                @Override
                protected void onPreExecute() {
                    ran.add("pre");
                }
            };
            assertEquals(AsyncTask.Status.PENDING, task.getStatus());
            assertEquals(4, task.execute("word").get());
            expect("pre", "progress [1, 2]", "result 4 while RUNNING");
            assertEquals(AsyncTask.Status.FINISHED, task.getStatus());
        }

        @EventDrivenExplore
        void safe_runsOnlyOnce() {
            Increment task = new Increment();
            task.execute();
            assertThrows(IllegalStateException.class, task::execute);
        }

        @EventDrivenExplore
        void safe1_theDefaultExecutorIsSerial() throws Exception {
            new Increment().execute();
            AsyncTask.execute(() -> counter *= 10);
            assertEquals(
                    11,
                    new Increment().executeOnExecutor(AsyncTask.SERIAL_EXECUTOR).get(1, TimeUnit.SECONDS));
        }

        @EventDrivenExplore
        void bug_theThreadPoolIsNot() throws Exception {
            AsyncTask<Void, Void, Integer> first = new Increment().inParallel();
            assertEquals(3, new Increment().inParallel().get() + first.get());
        }

        @EventDrivenExplore
        void safe_anExecutorOfTheProgramsOwn() throws Exception {
            new Increment().executeOnExecutor(Runnable::run);
            assertEquals(1, counter);
        }

        @EventDrivenExplore
        void safe_afterCancelOnTheMainThreadNoResultArrives() throws InterruptedException {
            Length task = new Length();
            main.post(() -> task.execute("word").cancel(true));
            settle();
            assertTrue(task.isCancelled());
            assertEquals("cancelled", ran.get(ran.size() - 1));
            assertFalse(ran.toString().contains("result"));
        }

        @EventDrivenExplore
        void bug_cancelFromAnotherThreadMayComeTooLate() throws InterruptedException {
            new Length().execute("word").cancel(false);
            settle();
            assertTrue(ran.contains("cancelled"));
        }

        @EventDrivenExplore
        void safe_cancelInterruptsTheBackgroundWork() throws InterruptedException {
            CountDownLatch working = new CountDownLatch(1);
            Length task = new Length() {
                @Override
                protected Integer doInBackground(String... words) {
                    working.countDown();
                    assertThrows(InterruptedException.class, new CountDownLatch(1)::await);
                    publishProgress(3);
                    return 0;
                }
            };
            task.execute();
            working.await();
            assertTrue(task.cancel(true));
            assertThrows(CancellationException.class, task::get);
            expect("cancelled");
        }

        @EventDrivenExplore
        @Says("An error occurred while executing doInBackground()")
        void bug_anExceptionInTheBackgroundFailsTheTest() {
            new Length().execute();
        }
    }
}
