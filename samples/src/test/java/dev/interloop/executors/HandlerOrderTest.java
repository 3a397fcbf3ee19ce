package dev.interloop.executors;

import static dev.interloop.harness.Concurrently.run;
import static dev.interloop.harness.Concurrently.start;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Ways other than memory in which the order of one loop's handlers can show. Each is tried in both orders. */
class HandlerOrderTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    static final class Keeping extends ThreadPoolExecutor {
        List<Runnable> left;

        Keeping() {
            super(1, 1, 0, SECONDS, new LinkedBlockingQueue<>());
        }

        @Override
        public List<Runnable> shutdownNow() {
            left = super.shutdownNow();
            return left;
        }
    }

    static class Fixture {
        final Keeping loop = new Keeping();

        private void expectDrainedFirst(int index) throws InterruptedException {
            CountDownLatch busy = new CountDownLatch(1);
            loop.submit(() -> {
                busy.countDown();
                return new CountDownLatch(1).await(1, SECONDS);
            });
            busy.await();
            List<Runnable> tasks = List.of(() -> {}, () -> {});
            run(() -> loop.execute(tasks.get(0)), () -> loop.execute(tasks.get(1)));
            loop.shutdownNow();
            assertSame(tasks.get(index), loop.left.get(0));
        }

        @EventDrivenExplore
        void bug_anOverrideSeesOneTaskDrainedFirst() throws Exception {
            expectDrainedFirst(0);
        }

        @EventDrivenExplore
        void bug_anOverrideSeesTheOtherDrainedFirst() throws Exception {
            expectDrainedFirst(1);
        }

        private void expectInherited(String expected) throws Exception {
            InheritableThreadLocal<String> user = new InheritableThreadLocal<>();
            loop.submit(() -> {}).get();
            run(
                    () -> loop.execute(() -> user.set("someone")),
                    () -> loop.execute(() -> start(() -> assertEquals(expected, user.get()))));
        }

        @EventDrivenExplore
        void bug_aNewThreadInheritsFromAnEarlierHandler() throws Exception {
            expectInherited(null);
        }

        @EventDrivenExplore
        void bug_aNewThreadInheritsNothing() throws Exception {
            expectInherited("someone");
        }

        @EventDrivenExplore
        void bug_aHandlerExpectsTheLockThatAnotherLeavesHeld() throws Exception {
            ReentrantLock lock = new ReentrantLock();
            run(() -> loop.execute(lock::lock), () -> loop.execute(() -> assertTrue(lock.isHeldByCurrentThread())));
        }
    }
}
