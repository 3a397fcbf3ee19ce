package dev.interloop.benchmark;

import dev.interloop.EventDrivenExplore;
import java.lang.management.ManagementFactory;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

/** The test classes that measured JVMs run. */
final class Subjects {
    private Subjects() {}

    static class Plain {
        @Test
        void test() throws Exception {
            Workload.chosen().run();
        }
    }

    static class Explored {
        private static final Workload WORKLOAD = Workload.chosen();

        @EventDrivenExplore
        void test() throws Exception {
            WORKLOAD.run();
        }
    }

    static class UnderLincheck {
        @Test
        void test() {
            Peer.run();
        }
    }

    static class WarmsCache {
        @EventDrivenExplore(maxExecutions = 10)
        void test() throws Exception {
            Workload.POSTS.run();
        }

        @EventDrivenExplore
        void failingTest() throws Exception {
            Workload.RACY_ARRAY_LIST.run();
        }
    }

    /** Times ordinary code twice, with an exploration in between if the system property {@code workload} is set. */
    static class Ordinary {
        @Test
        void test() {
            OrdinaryCode.measure("before");
            if (System.getProperty("workload") != null) Child.launch("Explored");
            OrdinaryCode.measure("after");
        }
    }

    static class Many {
        static final int TESTS = 500;
        private static final int WARM_UP = 50;
        private static final int PATIENCE_SECONDS = 10;

        @Test
        void test() throws InterruptedException {
            explore(WARM_UP);
            takeStock("before");
            long start = System.nanoTime();
            explore(TESTS);
            Child.report("millisEach", (System.nanoTime() - start) / 1e6 / TESTS);
            takeStock("after");
        }

        private static void explore(int tests) {
            for (int i = 0; i < tests; i++) {
                if (!Child.launch("Explored").isEmpty()) throw new IllegalStateException("a test failed");
            }
        }

        private static void takeStock(String when) throws InterruptedException {
            // The agent's timer ends as it goes dormant, and carriers need a moment. One that stays is counted.
            for (Thread thread : Thread.getAllStackTraces().keySet()) {
                if (thread.getName().startsWith("interloop-")) TimeUnit.SECONDS.timedJoin(thread, PATIENCE_SECONDS);
            }
            System.gc();
            Child.report(when + "Threads", ManagementFactory.getThreadMXBean().getThreadCount());
            Child.report(
                    when + "Megabytes",
                    ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() / 0x1p20);
        }
    }
}
