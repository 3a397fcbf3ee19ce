package dev.interloop.android;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import android.os.AsyncTask;
import android.os.CountDownTimer;
import android.os.Handler;
import android.os.HandlerThread;
import android.os.Looper;
import android.os.Message;
import android.os.SystemClock;
import android.util.Log;
import android.view.View;
import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Concurrently;
import dev.interloop.harness.Explored;
import dev.interloop.harness.FreshJvm;
import dev.interloop.harness.Says;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.mockito.MockedConstruction;
import org.mockito.MockedStatic;
import org.mockito.Mockito;

/** The supplied classes next to ordinary tests, mocks, and the rest of the jar. */
class CoexistenceTest {
    @ParameterizedTest
    @EnumSource(AndroidJar.class)
    void ordinaryCodeSeesTheJarAsItIs(AndroidJar jar) throws Exception {
        Class<?> probe = jar.loadAfresh(Probe.class);
        Explored.run(jar.load(Probe.class), "safe_everythingWorksUnderControl").is("complete");
        Callable<?> ordinary = (Callable<?>) probe.getConstructor().newInstance();
        assertThat(ordinary.call().toString()).isEqualTo(expectedOf(jar));
    }

    private static String expectedOf(AndroidJar jar) {
        String unlinked = "'long android.os.SystemClock.uptimeMillis()'";
        return switch (jar) {
            case STUB -> "[Stub!, Stub!, " + unlinked + ", Stub!, false]";
            case REAL -> "[null, true, " + unlinked + ", io, true]";
            case NOT_MOCKED ->
                "[Method getMainLooper in android.os.Looper not mocked., Method obtain in android.os.Message not"
                        + " mocked., Method uptimeMillis in android.os.SystemClock not mocked., Thread, false]";
            case DEFAULTS -> "[null, false, 0, Thread, false]";
        };
    }

    /** As in a build whose ordinary tests come first: the classes are loaded, and Mockito has changed them. */
    @Test
    void theAgentMayComeLast() throws IOException, InterruptedException {
        assertThat(FreshJvm.run(List.of(), OrdinaryTestsFirst.class, List.of())).contains("all as expected");
    }

    static final class OrdinaryTestsFirst {
        private OrdinaryTestsFirst() {}

        public static void main(String[] none) throws Throwable {
            Class<?> probe = AndroidJar.STUB.load(Probe.class);
            Callable<?> ordinary = (Callable<?>) probe.getConstructor().newInstance();
            assertThat(ordinary.call().toString()).isEqualTo(expectedOf(AndroidJar.STUB));
            Stream.of(Handler.class, Looper.class, Message.class).forEach(Mockito::mock);
            Mockito.mockStatic(Log.class).close();
            Mockito.mock(Class.forName(CountDownTimer.class.getName(), true, probe.getClassLoader()));

            for (Class<?> fixture :
                    List.of(probe, RealClasses.class, AndroidJar.STUB.load(PlainJavaTest.CountDowns.class))) {
                for (DynamicTest test : Cases.of(fixture).toList())
                    test.getExecutable().execute();
            }
            assertThat(ordinary.call().toString()).isEqualTo(expectedOf(AndroidJar.STUB));
            System.out.println("all as expected");
        }
    }

    @Test
    void theProductHasNoAndroidClass() throws IOException {
        assertThat(Collections.list(getClass().getClassLoader().getResources("android/os/Handler.class")))
                .map(url -> url.getPath().replaceAll(".*/(android-[^/]*)\\.jar!.*", "$1"))
                .containsExactly("android-all-9-robolectric-4913185-2", "android-4.1.1.4");
    }

    @TestFactory
    Stream<DynamicTest> withTheRealClasses() {
        return Cases.of(RealClasses.class);
    }

    @TestFactory
    Stream<DynamicContainer> callsThatCannotBeExplored() {
        return AndroidJar.cases(Unexplorable.class, List.of(AndroidJar.DEFAULTS));
    }

    /** The jar would drop these calls without a word. */
    static class Unexplorable extends Fixture {
        /** Loading a class is one step, so whatever it calls back is not under control. */
        private static void whileLoading(Concurrently.Work work) {
            ClassLoader loader = new ClassLoader(null) {
                @Override
                protected Class<?> findClass(String name) {
                    assertDoesNotThrow(work::run);
                    return Object.class;
                }
            };
            assertDoesNotThrow(() -> loader.loadClass("Missing"));
        }

        @EventDrivenExplore
        @Says({"which the test did not start, called android.os.Handler.sendEmptyMessage", "CoexistenceTest.java:"})
        void incomplete_aPostFromAThreadOutsideControl() {
            Handler handler = main;
            whileLoading(() -> Concurrently.run(() -> handler.sendEmptyMessage(1)));
        }

        @EventDrivenExplore
        @Says({"android.view.View.post, called at", "CoexistenceTest.java:", "is empty in this Android jar"})
        void incomplete_workThatAnEmptyMethodDrops() {
            assertFalse(new View(null).post(note("never")));
        }

        @EventDrivenExplore
        @Says("runs as one step")
        void error_aPostFromInsideOneStep() {
            whileLoading(() -> main.sendEmptyMessage(1));
        }

        @EventDrivenExplore
        @Says({"a class initialiser waits", "CoexistenceTest.java:"})
        void error_waitingForAMessageInAClassInitialiser() {
            class Waiting {
                static {
                    CompletableFuture.runAsync(() -> {}, new Handler(Looper.getMainLooper())::post)
                            .join();
                }
            }
            assertNotNull(new Waiting());
        }

        @EventDrivenExplore
        @Says({"android.os.Looper.prepare()", "inside a class initialiser"})
        void error_preparingALooperInAClassInitialiser() {
            class Prepared {
                static {
                    Looper.prepare();
                }
            }
            assertNotNull(new Prepared());
        }
    }

    public static class Probe implements Callable<List<String>> {
        @Override
        public List<String> call() {
            List<String> seen = new ArrayList<>();
            seen.add(attempt(Looper::getMainLooper));
            seen.add(attempt(() -> Message.obtain() != null));
            seen.add(attempt(SystemClock::uptimeMillis));
            seen.add(attempt(() -> new HandlerThread("io").getName().replaceAll("-\\d+", "")));
            seen.add(attempt(() -> AsyncTask.SERIAL_EXECUTOR != null));
            return seen;
        }

        private static String attempt(Supplier<Object> call) {
            try {
                return String.valueOf(call.get());
            } catch (RuntimeException | UnsatisfiedLinkError e) {
                return String.valueOf(e.getMessage());
            }
        }

        @EventDrivenExplore
        void safe_everythingWorksUnderControl() {
            assertEquals(List.of("true", "86400000", "io", "true"), call().subList(1, 5));
        }
    }

    static class RealClasses extends Fixture {
        @EventDrivenExplore
        void safe_aMockStaysAMock() {
            Handler handler = Mockito.mock(Handler.class);
            Looper looper = Mockito.mock(Looper.class);
            Mockito.when(handler.getLooper()).thenReturn(looper);
            assertSame(looper, handler.getLooper());
            assertNull(Mockito.mock(Message.class).getTarget());
            Message message = Message.obtain(handler, 1);
            message.sendToTarget();
            Mockito.verify(handler).sendMessage(message);
            assertTrue(main.post(note("real")));
        }

        @EventDrivenExplore
        void safe_aSpyRecordsAndReallyPosts() throws InterruptedException {
            Handler spy = Mockito.spy(noting(started().getLooper()));
            Runnable work = () -> ran.add(Thread.currentThread().getName());
            assertTrue(spy.post(work));
            spy.sendEmptyMessage(2);
            expect("worker", 2);
            Mockito.verify(spy).post(work);
            Mockito.verify(spy, Mockito.times(2)).sendMessageDelayed(Mockito.any(), Mockito.eq(0L));
            Mockito.verify(spy, Mockito.times(2)).sendMessageAtTime(Mockito.any(), Mockito.anyLong());
            Mockito.verify(spy, Mockito.times(2)).dispatchMessage(Mockito.any());
        }

        @EventDrivenExplore
        void deadlock_quittingNeedsTheMonitorOfASubclass() throws InterruptedException {
            Object lock = new Object();
            HandlerThread player = new HandlerThread("player") {};
            player.start();
            new Handler(player.getLooper()).post(() -> {
                synchronized (player) {
                    synchronized (lock) {
                        ran.add("played");
                    }
                }
            });
            synchronized (lock) {
                player.quit();
            }
            player.join();
        }

        @EventDrivenExplore
        void safe_aMessageCarriesABundle() throws InterruptedException {
            Message original = Message.obtain();
            assertNull(original.peekData());
            original.getData().putString("key", "sent");
            Message copy = Message.obtain(original);
            original.getData().putString("key", "changed");
            new Handler(main.getLooper(), message -> ran.add(message.getData().getString("key"))).sendMessage(copy);
            expect("sent");
        }

        @EventDrivenExplore
        void safe_aStaticMockComesBeforeTheSuppliedMethod() {
            try (MockedStatic<Looper> looper = Mockito.mockStatic(Looper.class);
                    MockedStatic<Log> log = Mockito.mockStatic(Log.class, Mockito.CALLS_REAL_METHODS)) {
                looper.when(Looper::myLooper).thenReturn(main.getLooper());
                assertSame(main.getLooper(), Looper.myLooper());
                Log.e("tag", "logged");
                log.verify(() -> Log.e("tag", "logged"));
            }
            assertNull(Looper.myLooper());
        }

        @EventDrivenExplore
        void safe_aMockedConstructionMakesAMock() {
            try (MockedConstruction<Handler> handlers = Mockito.mockConstruction(Handler.class)) {
                assertFalse(new Handler().sendEmptyMessage(1));
                Mockito.verify(handlers.constructed().get(0)).sendEmptyMessage(1);
            }
        }
    }
}
