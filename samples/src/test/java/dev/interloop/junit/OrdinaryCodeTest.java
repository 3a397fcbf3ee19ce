package dev.interloop.junit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.FreshJvm;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** A thread that a class initialiser starts under control stays there, until ordinary code needs it. */
class OrdinaryCodeTest {
    static class Service {
        private final BlockingQueue<Runnable> work = new LinkedBlockingQueue<>();
        final Thread thread = new Thread(this::serve);

        Service() {
            thread.setDaemon(true);
            thread.start();
        }

        private void serve() {
            try {
                while (true) work.take().run();
            } catch (InterruptedException expected) {
                // The thread ends.
            }
        }

        void use() throws Exception {
            FutureTask<Integer> task = new FutureTask<>(() -> 1);
            work.add(task);
            assertEquals(1, task.get());
        }
    }

    static class First {
        static final Service SERVICE = new Service();

        @EventDrivenExplore
        void initialises() throws Exception {
            SERVICE.use();
        }
    }

    static class WithAnUnrelatedBeforeAll {
        static String name;

        @BeforeAll
        static void setName() {
            name = "set";
        }

        @EventDrivenExplore
        void stillControls() throws Exception {
            First.SERVICE.use();
        }
    }

    static class Ordinary {
        @Test
        void needsTheThreadAtOnce() {
            assertTrue(First.SERVICE.thread.isAlive());
        }
    }

    static class Second {
        static final Service SERVICE = new Service();

        @EventDrivenExplore
        void initialises() throws Exception {
            SERVICE.use();
        }

        @AfterAll
        static void waitsForTheThread() throws Exception {
            SERVICE.use();
        }
    }

    @Test
    void itIsStartedForAnOrdinaryTestOrAWaitingCallback() throws Exception {
        assertThat(FreshJvm.launch(
                        List.of(), First.class, WithAnUnrelatedBeforeAll.class, Ordinary.class, Second.class))
                .contains("First#initialises: complete", "#stillControls: complete", "Second#initialises: complete")
                .contains("succeeded: 4, failed: 0");
    }
}
