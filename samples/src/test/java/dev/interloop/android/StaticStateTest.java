package dev.interloop.android;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import android.os.AsyncTask;
import android.os.Handler;
import android.os.HandlerThread;
import android.os.Looper;
import android.os.Message;
import dev.interloop.EventDrivenExplore;
import dev.interloop.agent.Agent;
import dev.interloop.harness.Concurrently;
import dev.interloop.harness.Explored;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Handlers, threads and posts that class initialisers make, which happens once for all executions. */
class StaticStateTest {
    @TestFactory
    Stream<DynamicContainer> cases() {
        return AndroidJar.cases(Statics.class);
    }

    @TestFactory
    Stream<DynamicContainer> inTheTestClass() {
        return AndroidJar.cases(InTestClass.class);
    }

    @Test
    void aStaticThreadSurvivesOrdinaryTestsInBetween() {
        Class<?> fixture = AndroidJar.STUB.load(Statics.class);
        Explored.run(fixture, "safe2_aStaticThreadStartsAfreshInEachExecution").is("complete");
        Agent.yieldToOrdinaryCode();
        Explored.run(fixture, "safe2_aStaticThreadStartsAfreshInEachExecution").is("complete");
    }

    @Test
    void aHandlerThatOrdinaryCodeMadeIsNeverCalledComplete() throws ClassNotFoundException {
        Class<?> fixture = AndroidJar.DEFAULTS.loadAfresh(Statics.class);
        Class.forName(Toaster.class.getName(), true, fixture.getClassLoader());
        Explored.run(fixture, "safe2_aStaticHandlerForTheMainLooper")
                .is("incomplete")
                .says("was made outside an explored test", "StaticStateTest.java:");
    }

    static final class Toaster {
        static final Handler MAIN = new Handler(Looper.getMainLooper());
    }

    static final class Ui {
        static final Handler MAIN = new Handler(Looper.getMainLooper());
        static final Thread THREAD = Looper.getMainLooper().getThread();
        static final Executor BACKGROUND = AsyncTask.THREAD_POOL_EXECUTOR;
        static final Message ONLY = MAIN.obtainMessage(7);
    }

    static final class Disk {
        static final HandlerThread THREAD = new HandlerThread("disk");
        static final Handler HANDLER;

        static {
            THREAD.start();
            HANDLER = new Handler(THREAD.getLooper());
        }
    }

    /** Its initialiser takes the Handler from another class, of which the test itself then uses no field. */
    static final class Cache {
        static final Handler HANDLER = Disk.HANDLER;
    }

    static final class Preferences {
        static final Preferences INSTANCE = new Preferences();

        final Handler handler = new Handler(Looper.getMainLooper());
        int loads;

        private Preferences() {
            handler.post(() -> loads++);
            handler.obtainMessage(1).sendToTarget();
            handler.removeMessages(1);
        }
    }

    static class Statics extends Fixture {
        private void raceOn(Handler handler) throws InterruptedException {
            Concurrently.start(() -> handler.post(note("a")));
            handler.post(note("b"));
            settle();
            assertEquals(2, ran.size());
        }

        @EventDrivenExplore
        void safe2_aStaticHandlerForTheMainLooper() throws InterruptedException {
            raceOn(Toaster.MAIN);
        }

        @EventDrivenExplore
        void safe_aStaticThreadExecutorAndMessage() throws InterruptedException {
            assertEquals(7, Ui.ONLY.what);
            Ui.ONLY.sendToTarget();
            Ui.BACKGROUND.execute(() -> main.post(() -> ran.add(Thread.currentThread() == Ui.THREAD)));
            Concurrently.start(() -> main.removeMessages(0, this));
            Concurrently.start(() -> Ui.MAIN.hasMessages(7));
            expect(true);
        }

        @EventDrivenExplore
        void safe2_aStaticThreadStartsAfreshInEachExecution() throws InterruptedException {
            raceOn(Disk.HANDLER);
            assertSame(Disk.HANDLER.getLooper(), Disk.THREAD.getLooper());
            assertTrue(Disk.THREAD.quit());
            Disk.THREAD.join();
        }

        @EventDrivenExplore
        void safe_aStaticThreadThatIsReachedThroughAnotherClass() throws InterruptedException {
            raceOn(Cache.HANDLER);
        }

        @EventDrivenExplore
        void safe_whatAnInitialiserPostsRunsFirstInEachExecution() throws InterruptedException {
            Preferences preferences = Preferences.INSTANCE;
            assertFalse(preferences.handler.hasMessages(1));
            Concurrently.start(() -> main.post(() -> ran.add(preferences.loads)));
            main.post(() -> ran.add(preferences.loads));
            expect(1, 1);
        }
    }

    static class InTestClass {
        private static final Handler MAIN = new Handler(Looper.getMainLooper());
        private int count;

        @EventDrivenExplore
        void bug_aStaticHandler() {
            Concurrently.start(() -> MAIN.post(() -> count++));
            MAIN.post(() -> assertEquals(0, count));
        }
    }
}
