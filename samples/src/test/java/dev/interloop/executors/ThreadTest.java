package dev.interloop.executors;

import static dev.interloop.executors.Differential.outcome;
import static dev.interloop.harness.Concurrently.drain;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Concurrently;
import dev.interloop.harness.Explored;
import dev.interloop.harness.Says;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ThreadLocalRandom;
import java.util.random.RandomGenerator;
import java.util.random.RandomGeneratorFactory;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.condition.EnabledOnJre;
import org.junit.jupiter.api.condition.JRE;

class ThreadTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    @TestFactory
    Stream<DynamicTest> agreesWithTheJdk() {
        return Differential.of(Scripts.class);
    }

    @Test
    void anExecutionLeavesNoHandlerAndNoHookInTheJvm() {
        Thread.UncaughtExceptionHandler before = Thread.getDefaultUncaughtExceptionHandler();
        Explored.run(Intruder.class, "installsThem").is("complete");
        assertSame(before, Thread.getDefaultUncaughtExceptionHandler());
        assertFalse(Runtime.getRuntime().removeShutdownHook(Intruder.HOOK));
    }

    @Test
    @EnabledOnJre(JRE.JAVA_17)
    void stoppingAThreadIsAnError() {
        Explored.run(Intruder.class, "stopsAThread").is("error").says("Thread.stop", "ThreadTest.java");
    }

    static class Intruder {
        static final Thread HOOK = new Thread(() -> {});

        @EventDrivenExplore
        @SuppressWarnings({"deprecation", "removal"})
        void stopsAThread() {
            Concurrently.start(new Gate()::run).stop();
        }

        @EventDrivenExplore
        void installsThem() {
            Thread.setDefaultUncaughtExceptionHandler((thread, thrown) -> {});
            Runtime.getRuntime().addShutdownHook(HOOK);
        }
    }

    static class Fixture {
        static final Thread OLD = new Thread("old");
        static final ThreadLocal<int[]> OWN = ThreadLocal.withInitial(() -> new int[1]);
        static final InheritableThreadLocal<int[]> INHERITED = new InheritableThreadLocal<>();
        volatile int count;

        @EventDrivenExplore
        void bug_aThreadMayHaveEnded() {
            assertTrue(Concurrently.start(() -> {}).isAlive());
        }

        @EventDrivenExplore
        void safe1_aJoinedThreadHasEnded() throws Exception {
            Thread thread = Concurrently.start(() -> {});
            thread.join();
            assertFalse(thread.isAlive());
        }

        @EventDrivenExplore
        void bug_aThreadMayHaveRenamedItself() {
            assertNotEquals(
                    "ann",
                    Concurrently.start(() -> Thread.currentThread().setName("ann"))
                            .getName());
        }

        @EventDrivenExplore
        void safe1_aJoinedThreadHasItsNewName() throws Exception {
            Thread thread = Concurrently.start(() -> Thread.currentThread().setName("ann"));
            thread.join();
            assertEquals("ann", thread.getName());
        }

        @EventDrivenExplore
        void bug_aContextClassLoaderIsSetAfterTheStart() {
            Concurrently.start(() -> assertNull(Thread.currentThread().getContextClassLoader()))
                    .setContextClassLoader(null);
        }

        @EventDrivenExplore
        @Says("boom")
        void bug_aHandlerIsSetAfterTheStart() {
            Concurrently.start(ThreadPoolTest::explode).setUncaughtExceptionHandler((thread, thrown) -> {});
        }

        @EventDrivenExplore
        void safe2_anOldThreadGetsItsNameBack() throws Exception {
            assertEquals("old", OLD.getName());
            OLD.setName("new");
            Concurrently.run(() -> count = 1, () -> count = 2);
        }

        @EventDrivenExplore
        void bug_aThreadMayNotBeWaitingYet() {
            assertEquals(
                    Thread.State.WAITING, Concurrently.start(new Gate()::run).getState());
        }

        @EventDrivenExplore
        void safe7_aWorkerIsNotWaitingUntilItsTaskWaits() throws Exception {
            CompletableFuture<Thread> worker = new CompletableFuture<>();
            Executors.newSingleThreadExecutor().execute(() -> {
                worker.complete(Thread.currentThread());
                count = 1;
                new Gate().run();
            });
            while (worker.get().getState() != Thread.State.WAITING) Thread.yield();
            assertEquals(1, count);
        }

        @EventDrivenExplore
        void deadlock_anInterruptIsSwallowed() throws Exception {
            Thread thread = Concurrently.start(() -> {
                while (!Thread.currentThread().isInterrupted()) new Gate().run();
            });
            thread.interrupt();
            thread.join();
        }

        @EventDrivenExplore
        void safe1_anInterruptEndsTheThread() throws Exception {
            Thread thread = Concurrently.start(new Gate()::run);
            thread.interrupt();
            thread.join();
        }

        @EventDrivenExplore
        @Says("boom")
        void bug_aThreadThrows() {
            new Thread(ThreadPoolTest::explode).start();
        }

        @EventDrivenExplore
        void bug_aHandlerCannotCatchAFailedAssertion() {
            Thread.setDefaultUncaughtExceptionHandler((thread, thrown) -> {});
            new Thread(() -> assertEquals(1, count)).start();
        }

        @EventDrivenExplore
        void bug_aDefaultHandlerIsSetTooLate() {
            new Thread(ThreadPoolTest::explode).start();
            Thread.setDefaultUncaughtExceptionHandler((thread, thrown) -> {});
        }

        @EventDrivenExplore
        void bug_anInheritedValueIsShared() throws Exception {
            INHERITED.set(new int[1]);
            Concurrently.run(() -> INHERITED.get()[0]++, () -> INHERITED.get()[0]++);
            assertEquals(2, INHERITED.get()[0]);
        }

        @EventDrivenExplore
        void safe1_aThreadLocalIsNot() throws Exception {
            Concurrently.run(() -> assertEquals(1, ++OWN.get()[0]), () -> assertEquals(1, ++OWN.get()[0]));
            assertEquals(1, ++OWN.get()[0]);
        }

        @EventDrivenExplore
        void bug_aPoolsThreadOutlivesItsTermination() throws Exception {
            int before = Thread.activeCount();
            ExecutorService pool = Executors.newSingleThreadExecutor();
            pool.execute(() -> {});
            drain(pool);
            assertEquals(before, Thread.activeCount());
        }

        @EventDrivenExplore
        void safe4_spinningOnTheCountOfThreads() {
            int before = Thread.activeCount();
            Concurrently.start(() -> count = 1);
            while (Thread.activeCount() > before) Thread.yield();
            assertEquals(1, count);
        }
    }

    static final class Scripts {
        private Scripts() {}

        private static String attempt(Concurrently.Work work) {
            return outcome(() -> {
                work.run();
                return "done";
            });
        }

        public static Object lifeCycle() throws Exception {
            Gate gate = new Gate();
            Thread thread = new Thread(gate);
            thread.join();
            List<Object> seen = new ArrayList<>(List.of(thread.getState(), thread.isAlive()));
            thread.start();
            while (thread.getState() != Thread.State.WAITING) Thread.yield();
            thread.join(1);
            seen.addAll(List.of(
                    thread.isAlive(),
                    attempt(thread::start),
                    attempt(() -> thread.setDaemon(true)),
                    attempt(() -> thread.join(-1))));
            gate.open();
            thread.join();
            return List.of(
                    seen, thread.getState(), thread.isAlive(), attempt(thread::start), thread.getStackTrace().length);
        }

        public static Object interrupts() throws Exception {
            Gate gate = new Gate();
            Thread thread = Concurrently.start(gate::run);
            Thread self = Thread.currentThread();
            self.interrupt();
            List<Object> seen =
                    new ArrayList<>(List.of(self.isInterrupted(), attempt(thread::join), self.isInterrupted()));
            thread.interrupt();
            thread.join();
            self.interrupt();
            return List.of(
                    seen,
                    gate.interrupted,
                    attempt(thread::join),
                    attempt(() -> Thread.sleep(0)),
                    Thread.interrupted());
        }

        public static Object whatAThreadInherits() throws Exception {
            InheritableThreadLocal<String> user = new InheritableThreadLocal<>() {
                @Override
                protected String childValue(String parent) {
                    return parent + "'s child";
                }
            };
            FutureTask<Object> look = new FutureTask<>(() -> {
                Thread self = Thread.currentThread();
                return List.of(
                        user.get(),
                        self.isDaemon(),
                        self.getPriority(),
                        self.getThreadGroup().getName());
            });
            user.set("ann");
            Thread parent = new Thread(new ThreadGroup("mine"), () -> new Thread(look).start());
            user.remove();
            parent.setDaemon(true);
            parent.setPriority(3);
            parent.start();
            return look.get();
        }

        public static Object handlers() throws Exception {
            List<String> calls = new ArrayList<>();
            Thread own = new Thread(ThreadPoolTest::explode);
            own.setUncaughtExceptionHandler((thread, thrown) -> calls.add("own"));
            ThreadGroup group = new ThreadGroup("mine") {
                @Override
                public void uncaughtException(Thread thread, Throwable thrown) {
                    calls.add("group");
                }
            };
            Thread.UncaughtExceptionHandler before = Thread.getDefaultUncaughtExceptionHandler();
            Thread.setDefaultUncaughtExceptionHandler((thread, thrown) -> calls.add("default"));
            for (Thread each :
                    List.of(own, new Thread(group, ThreadPoolTest::explode), new Thread(ThreadPoolTest::explode))) {
                each.start();
                each.join();
            }
            Thread.setDefaultUncaughtExceptionHandler(before);
            return calls;
        }

        public static Object groups() throws Exception {
            ThreadGroup group = new ThreadGroup("mine");
            Gate gate = new Gate();
            Thread thread = new Thread(new ThreadGroup(group, "inner"), gate);
            thread.start();
            Thread[] members = new Thread[2];
            List<Object> seen = List.of(
                    group.activeCount(),
                    group.enumerate(members, false),
                    group.enumerate(members),
                    members[0] == thread,
                    Thread.getAllStackTraces().containsKey(thread));
            group.interrupt();
            thread.join();
            return List.of(seen, gate.interrupted, Thread.getAllStackTraces().containsKey(thread));
        }

        public static Object shutdownHooks() {
            Runtime runtime = Runtime.getRuntime();
            Thread hook = new Thread(() -> {});
            return List.of(
                    runtime.removeShutdownHook(hook),
                    attempt(() -> runtime.addShutdownHook(hook)),
                    attempt(() -> runtime.addShutdownHook(hook)),
                    attempt(() -> runtime.addShutdownHook(Thread.currentThread())),
                    runtime.removeShutdownHook(hook),
                    runtime.removeShutdownHook(hook));
        }

        public static Object seededRandomNumbers() throws Exception {
            SecureRandom secure = SecureRandom.getInstance("SHA1PRNG");
            secure.setSeed(7);
            List<Integer> cards = new ArrayList<>(List.of(1, 2, 3, 4, 5));
            Collections.shuffle(cards, new Random(7));
            return List.of(
                    secure.nextLong(),
                    cards,
                    new SplittableRandom(7).nextInt(),
                    RandomGeneratorFactory.getDefault().create(7).nextInt());
        }

        public static Object unseededRandomNumbers() {
            UUID id = UUID.randomUUID();
            return List.of(
                    id.version(),
                    id.variant(),
                    id.equals(UUID.randomUUID()),
                    (int) Math.random(),
                    new Random().nextLong() == new Random().nextLong(),
                    new SecureRandom().nextLong() == new SecureRandom().nextLong(),
                    RandomGenerator.getDefault().nextLong()
                            == RandomGenerator.getDefault().nextLong(),
                    outcome(() -> ThreadLocalRandom.current().nextInt(0)));
        }

        public static Object ownStack() {
            StackTraceElement[] stack = Thread.currentThread().getStackTrace();
            return stack[0].getMethodName() + " " + stack[1].getMethodName();
        }

        public static Object waitingOnTheThreadsMonitor() throws Exception {
            Thread thread = Concurrently.start(() -> {});
            synchronized (thread) {
                while (thread.isAlive()) thread.wait();
            }
            return thread.getState();
        }

        public static Object joiningReleasesTheThreadsMonitor() throws Exception {
            Thread thread = new Thread() {
                @Override
                public synchronized void run() {}
            };
            synchronized (thread) {
                thread.start();
                thread.join();
            }
            return thread.getState();
        }
    }
}
