package dev.interloop.junit;

import static dev.interloop.harness.Journal.note;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Concurrently;
import dev.interloop.harness.Launched;
import dev.interloop.harness.Race;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Disabled;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.TestInstance;
import org.junit.platform.engine.TestExecutionResult;

/** Instances, lifecycle methods and assumptions behave in each execution as they do in an ordinary test. */
class LifecycleTest {
    interface Mixin {
        @BeforeEach
        default void mixinBefore() {
            note("mixin before");
        }
    }

    abstract static class Base implements Mixin {
        @BeforeEach
        void baseBefore() {
            note("base before");
        }

        @AfterEach
        void baseAfter() {
            note("base after");
        }
    }

    static class Outer extends Base {
        int level;

        @BeforeEach
        void outerBefore(TestInfo info) {
            note("outer before " + level++ + " "
                    + info.getTestMethod().orElseThrow().getName());
        }

        @AfterEach
        void outerAfter() {
            note("outer after");
        }

        @Nested
        class Inner {
            @AutoClose
            final AutoCloseable resource = () -> note("closed");

            Inner(TestInfo info) {
                assertThat(info).isNotNull();
            }

            @BeforeEach
            void innerBefore() {
                note("inner before " + level++);
            }

            @AfterEach
            void innerAfter() {
                note("inner after");
            }

            @EventDrivenExplore
            void test() throws Exception {
                note("test " + level);
                Race.benign();
            }
        }
    }

    @Test
    void nestedAndInheritedMethodsRunInJupitersOrderOnFreshInstances() {
        Launched run = Launched.of(Outer.class).allPass();
        List<String> once = List.of(
                "mixin before",
                "base before",
                "outer before 0 test",
                "inner before 1",
                "test 2",
                "inner after",
                "outer after",
                "base after",
                "closed");
        assertThat(run.summaries()).containsExactly("Outer$Inner#test: complete");
        assertThat(run.journal())
                .isEqualTo(Stream.concat(once.stream(), once.stream()).toList());
    }

    static class StartsThreads {
        static int instances;
        final int number = ++instances;
        final ExecutorService executor = Executors.newSingleThreadExecutor(work -> new Thread(work, "from-a-field"));
        final Future<Integer> started = executor.submit(() -> number);

        @EventDrivenExplore
        void test() throws Exception {
            assertEquals(1, started.get());
        }

        @Disabled
        @EventDrivenExplore
        void disabled() {}
    }

    @Test
    void jupitersOwnInstanceStartsNoThreadAndLeavesNoTrace() {
        Launched run = Launched.of(StartsThreads.class).allPass();
        assertThat(run.summaries()).containsExactly("StartsThreads#test: complete");
        assertThat(run.skipped()).containsExactly("disabled()");
        assertThat(StartsThreads.instances).isZero();
        assertThat(Thread.getAllStackTraces().keySet())
                .noneMatch(thread -> thread.getName().equals("from-a-field"));
    }

    static class OuterStartsAThread {
        final CountDownLatch stop = new CountDownLatch(1);
        final Thread worker = Concurrently.start(stop::await);

        OuterStartsAThread() {
            worker.setName("from-an-outer-field");
        }

        @AfterEach
        void stopWorker() throws InterruptedException {
            stop.countDown();
            worker.join();
        }

        @Nested
        class Inner {
            @EventDrivenExplore
            void test() {
                assertTrue(worker.isAlive());
            }
        }
    }

    @Test
    void aThreadOfJupitersEnclosingInstanceIsStopped() {
        assertThat(Launched.of(OuterStartsAThread.class).allPass().summaries())
                .containsExactly("OuterStartsAThread$Inner#test: complete");
        assertThat(Thread.getAllStackTraces().keySet())
                .noneMatch(thread -> thread.getName().equals("from-an-outer-field"));
    }

    @TestInstance(TestInstance.Lifecycle.PER_CLASS)
    static class PerClass {
        final List<String> events = new ArrayList<>();

        @BeforeAll
        void once() {
            events.add("all");
        }

        @BeforeEach
        void each() {
            events.add("each");
        }

        @EventDrivenExplore
        void test() throws Exception {
            assertEquals(List.of("all", "each"), events);
            Race.benign();
        }

        @Nested
        class Inner {
            @EventDrivenExplore
            void inner() throws Exception {
                test();
            }
        }

        @AfterAll
        void last() {
            note(events);
        }
    }

    @Test
    void aPerClassInstanceIsRestoredAfterEachExecution() {
        Launched run = Launched.of(PerClass.class).allPass();
        assertThat(run.summaries()).containsExactly("PerClass#test: complete", "PerClass$Inner#inner: complete");
        assertThat(run.journal()).containsExactly("[all]");
    }

    static class Fails {
        static String name;
        final ThreadLocal<String> local = new ThreadLocal<>();

        @BeforeEach
        void before() {
            name = "after";
            local.set("all");
            note("before");
        }

        @AfterEach
        void after() {
            note(name + " " + local.get());
        }

        @Nested
        class Inner {
            @AfterEach
            void waitsForEver() throws InterruptedException {
                if (failing) new CountDownLatch(1).await();
            }

            boolean failing = true;

            @EventDrivenExplore
            void inTheTest() throws Exception {
                failing = Race.count() != 2;
                assertTrue(!failing, "the test's own");
            }

            @EventDrivenExplore
            void inAThread() throws Exception {
                Concurrently.run(() -> Objects.requireNonNull(null, "a thread's"));
            }

            @EventDrivenExplore
            void byDeadlock() throws Exception {
                new CountDownLatch(1).await();
            }
        }
    }

    @Test
    void afterEachRunsAfterEveryKindOfFailureAndHidesNone() {
        Launched run = Launched.of(Fails.class);
        assertThat(run.summaries())
                .containsExactlyInAnyOrder(
                        "Fails$Inner#inTheTest: failed",
                        "Fails$Inner#inAThread: failed",
                        "Fails$Inner#byDeadlock: deadlock");
        assertThat(run.thrownBy("inTheTest()")).cause().hasMessageContaining("the test's own");
        assertThat(run.thrownBy("inAThread()")).cause().hasMessage("a thread's");
        assertThat(String.join(",", run.journal()) + ",").matches("(before,after all,)++");
    }

    static class FailsTwice {
        @AfterEach
        void after() {
            throw new IllegalStateException("second");
        }

        @EventDrivenExplore
        void fails() {
            throw new IllegalArgumentException("first");
        }

        @EventDrivenExplore
        void passes() {}
    }

    @Test
    void whatAfterEachThrowsIsTheFailureOrSuppressedByIt() {
        Launched run = Launched.of(FailsTwice.class);
        assertThat(run.thrownBy("passes()")).cause().hasMessage("second");
        assertThat(run.thrownBy("fails()"))
                .cause()
                .hasMessage("first")
                .hasSuppressedException(new IllegalStateException("second"));
    }

    static class ConstructorFails {
        ConstructorFails() {
            throw new IllegalStateException("in the constructor");
        }

        @EventDrivenExplore
        void test() {}
    }

    @Test
    void aFailingConstructorIsReportedLikeAnyFailure() {
        Launched run = Launched.of(ConstructorFails.class);
        assertThat(run.summaries()).containsExactly("ConstructorFails#test: failed");
        assertThat(run.thrownBy("test()")).cause().hasMessage("in the constructor");
    }

    static class Assumes {
        @AfterEach
        void after(TestInfo info) {
            note(info.getDisplayName());
        }

        @EventDrivenExplore
        void never() {
            assumeTrue(false, "no network");
        }

        @EventDrivenExplore
        void sometimes() throws Exception {
            assumeTrue(Race.count() == 1);
        }

        @EventDrivenExplore
        void beforeABug() throws Exception {
            assumeTrue(Race.count() == 1);
            throw new IllegalStateException("behind the assumption");
        }
    }

    @Test
    void anAssumptionEndsOneExecutionAndAbortsTheTestOnlyIfItEndsAll() {
        Launched run = Launched.of(Assumes.class);
        assertThat(run.summaries())
                .containsExactlyInAnyOrder(
                        "Assumes#never: incomplete", "Assumes#sometimes: complete", "Assumes#beforeABug: failed");
        assertThat(run.results().get("never()").getStatus()).isEqualTo(TestExecutionResult.Status.ABORTED);
        assertThat(run.results().get("sometimes()").getStatus()).isEqualTo(TestExecutionResult.Status.SUCCESSFUL);
        assertThat(run.output()).contains("every execution ended early: Assumption failed: no network");
        assertThat(run.journal()).containsOnlyOnce("never()");
    }
}
