package dev.interloop.control;

import static dev.interloop.harness.Concurrently.run;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Says;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class EscapeTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    @TestFactory
    Stream<DynamicTest> casesWithAThreadFromOutside() {
        return Cases.of(Outsider.class);
    }

    static class Fixture {
        int count;

        @EventDrivenExplore
        void bug_twoThreadsRaceOnAFile() throws Exception {
            Path file = Files.createTempFile("interloop", ".txt");
            try {
                run(() -> Files.writeString(file, "first"), () -> Files.writeString(file, "second"));
                assertEquals("second", Files.readString(file));
            } finally {
                Files.delete(file);
            }
        }

        @EventDrivenExplore
        void safe2_fileInputAndOutputIsOneStep() throws Exception {
            Path file = Files.createTempFile("interloop", ".txt");
            run(() -> Files.writeString(file, "first"), () -> Files.writeString(file, "second"));
            assertTrue(Set.of("first", "second").contains(Files.readString(file)));
            Files.delete(file);
        }

        @Says({"\"server\"", "really blocked", "EscapeTest.java"})
        @EventDrivenExplore
        void error_aSocketReallyBlocks() throws Exception {
            ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
            socket.setSoTimeout(60_000);
            Thread server = new Thread(new FutureTask<>(() -> socket.accept()), "server");
            server.start();
            server.join();
        }

        @Says({"ServerSocket", "EscapeTest.java"})
        @EventDrivenExplore
        void incomplete_aSocketThatDoesNotBlockIsStillOutsideControl() throws Exception {
            new ServerSocket(0, 1, InetAddress.getLoopbackAddress()).close();
        }

        @Says("exit")
        @EventDrivenExplore
        void bug_theTestCannotEndTheJvm() {
            System.exit(3);
        }
    }

    static class Outsider {
        static final BlockingQueue<Runnable> WORK = new LinkedBlockingQueue<>();
        static volatile Runnable polled;
        static Thread consumer;
        static Thread poller;
        int count;

        @BeforeAll
        static void startThreads() throws InterruptedException {
            consumer = new Thread(
                    () -> {
                        try {
                            while (true) WORK.take().run();
                        } catch (InterruptedException expected) { // The end.
                        }
                    },
                    "consumer");
            poller = new Thread(
                    () -> {
                        while (!Thread.interrupted()) {
                            Runnable work = polled;
                            if (work != null) work.run();
                            LockSupport.parkNanos(100_000);
                        }
                    },
                    "poller");
            consumer.start();
            poller.start();
            while (consumer.getState() != Thread.State.WAITING) Thread.sleep(1);
        }

        @AfterAll
        static void stopThreads() throws InterruptedException {
            consumer.interrupt();
            poller.interrupt();
            consumer.join();
            poller.join();
        }

        @Says("EscapeTest.java")
        @EventDrivenExplore
        void error_theTestWaitsForAThreadFromOutside() throws Exception {
            CountDownLatch done = new CountDownLatch(1);
            WORK.add(done::countDown);
            done.await();
        }

        @Says({"\"poller\"", "EscapeTest.java"})
        @EventDrivenExplore
        void error_aThreadFromOutsideEntersTheTestsObjects() throws Exception {
            polled = () -> count++;
            // Whatever the test waits for, the outsider might have been the one to bring it about.
            new CountDownLatch(1).await();
        }

        @Says("\"poller\"")
        @EventDrivenExplore
        void incomplete_aThreadFromOutsideCouldSeeWhatTheTestWrites() {
            polled = () -> count++;
        }

        @EventDrivenExplore
        void safe2_aThreadFromOutsideThatKeepsToItselfDoesNoHarm() throws Exception {
            run(() -> count = 1, () -> count = 2);
        }
    }
}
