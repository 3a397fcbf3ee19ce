package dev.interloop.control;

import static dev.interloop.harness.Concurrently.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assertions.fail;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Concurrently;
import dev.interloop.harness.Explored;
import dev.interloop.harness.Says;
import java.lang.ref.WeakReference;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.WeakHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

class RepeatabilityTest {
    private static final String SEEN = "seen: ";

    private static Set<String> seen(String method, long seed) {
        Explored explored = Explored.run(Fixture.class, method, Map.of("interloop.seed", String.valueOf(seed)))
                .is("failed");
        return explored.result().getThrowable().stream()
                .map(thrown -> thrown.getCause().getMessage())
                .collect(Collectors.toSet());
    }

    @Test
    void valuesDependOnTheSeedAndOnNothingElse() {
        assertThat(seen("bug_showsItsValues", 1))
                .isEqualTo(seen("bug_showsItsValues", 1))
                .isNotEqualTo(seen("bug_showsItsValues", 2));
    }

    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    static class Fixture {
        static int executions;
        static final Map<Object, String> STATIC_MAP = new HashMap<>();
        static final Object STATIC_KEY = new Object();
        static final List<String> STATIC_LIST = new ArrayList<>(List.of("kept"));
        static final int[] STATIC_ARRAY = new int[2];

        static {
            STATIC_MAP.put(STATIC_KEY, "kept");
        }

        int count;

        static List<Object> values() {
            Runnable lambda = new ArrayList<String>()::clear;
            return List.of(
                    new Object().hashCode(),
                    new int[0].hashCode(),
                    new int[1].clone().hashCode(),
                    lambda.hashCode(),
                    new Random().nextInt(),
                    Math.random(),
                    ThreadLocalRandom.current().nextInt(),
                    new SplittableRandom().nextInt(),
                    new SecureRandom().nextInt(),
                    UUID.randomUUID(),
                    Thread.currentThread().getId(),
                    new Thread().getName(),
                    Executors.defaultThreadFactory().newThread(lambda).getName(),
                    Set.of("a", "b", "c", "d").toString(),
                    System.nanoTime(),
                    Runtime.getRuntime().availableProcessors());
        }

        @EventDrivenExplore
        void bug_showsItsValues() {
            fail(SEEN + values());
        }

        /** Takes a number of steps that depends on every value, so any difference between executions diverges. */
        void branchOnValues() {
            int[] own = new int[1];
            for (int i = Math.floorMod(values().hashCode(), 97); i > 0; i--) own[0]++;
            synchronized (this) {
                count++;
            }
        }

        @EventDrivenExplore
        void safe6_valuesRepeatInEveryExecution() throws Exception {
            run(this::branchOnValues, this::branchOnValues, this::branchOnValues);
        }

        @EventDrivenExplore
        void safe2_staticStateIsRestored() throws Exception {
            assertEquals(0, executions++);
            assertEquals(List.of("kept"), STATIC_LIST);
            assertEquals(Map.of(STATIC_KEY, "kept"), STATIC_MAP);
            assertEquals(0, STATIC_ARRAY[1]++);
            for (int i = 0; i < 20; i++) {
                STATIC_LIST.add("added");
                STATIC_MAP.put(new Object(), "added");
            }
            run(() -> count = 1, () -> count = 2);
        }

        @EventDrivenExplore
        void safe2_aWeakReferenceIsNotClearedDuringAnExecution() throws Exception {
            WeakReference<Object> weak = new WeakReference<>(new Object());
            Map<Object, String> map = new WeakHashMap<>();
            map.put(new Object(), "value");
            run(
                    () -> {
                        System.gc();
                        count = 1;
                    },
                    () -> count = 2);
            assertTrue(weak.get() != null);
            assertEquals(1, map.size());
        }

        @EventDrivenExplore
        void safe2_formattingAndLoggingWarmTheirCachesHarmlessly() throws Exception {
            Concurrently.Work work = () -> {
                assertEquals("1,234.5", String.format(Locale.US, "%,.1f", 1234.5));
                assertEquals(
                        "15 Jan",
                        java.time.format.DateTimeFormatter.ofPattern("d MMM", Locale.US)
                                .format(java.time.LocalDate.now(java.time.ZoneId.of("Europe/Paris"))));
                assertTrue("a1".matches("[a-z]\\d"));
                java.util.logging.Logger.getLogger("quiet").fine("unseen");
                assertEquals(TimeUnit.DAYS, TimeUnit.valueOf("DAYS"));
                assertEquals(0, Fixture.class.getDeclaredMethod("values").getAnnotations().length);
                count = 1;
            };
            run(work, work);
        }

        @Says({"not deterministic", "RepeatabilityTest.java"})
        @EventDrivenExplore
        void error_stateOutsideTheJvmMakesATestDiverge() throws Exception {
            // The JVM's real uptime, which no hook covers.
            long real = java.lang.management.ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
            for (long i = real % 1_009; i > 0; i--) count++;
            run(() -> count = 1, () -> count = 2, () -> count = 3);
        }
    }
}
