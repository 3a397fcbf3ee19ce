package dev.interloop.samples.libraries;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import io.netty.channel.DefaultEventLoop;
import io.netty.channel.EventLoop;
import io.netty.util.concurrent.GlobalEventExecutor;
import io.netty.util.concurrent.Promise;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** State that belongs to an event loop must be changed on that loop. */
class NettyTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    static class Fixture {
        private final EventLoop loop = new DefaultEventLoop();
        private int pendingBytes;

        @AfterEach
        void stopLoop() throws InterruptedException {
            loop.shutdownGracefully(0, 1, TimeUnit.SECONDS).sync();
        }

        @EventDrivenExplore
        void bug_aWriteIsCountedOffTheLoop() throws Exception {
            Future<?> flushed = loop.submit(() -> pendingBytes -= 10);
            pendingBytes += 10;
            flushed.get();
            assertEquals(0, pendingBytes);
        }

        @EventDrivenExplore(maxExecutions = 1_000)
        void passes_aWriteIsCountedOnTheLoop() throws Exception {
            loop.execute(() -> pendingBytes -= 10);
            loop.submit(() -> pendingBytes += 10).get();
            assertEquals(0, pendingBytes);
        }

        @EventDrivenExplore
        void bug_aListenerOnTheGlobalExecutorIsNotAwaited() throws Exception {
            Promise<Integer> written = GlobalEventExecutor.INSTANCE.newPromise();
            written.addListener(done -> pendingBytes = 10);
            loop.execute(() -> written.setSuccess(10));
            written.sync();
            assertEquals(10, pendingBytes);
        }

        @EventDrivenExplore(maxExecutions = 1_000)
        void passes_aListenerOnTheGlobalExecutorIsAwaited() throws Exception {
            Promise<Integer> written = GlobalEventExecutor.INSTANCE.newPromise();
            CountDownLatch counted = new CountDownLatch(1);
            written.addListener(done -> {
                pendingBytes = 10;
                counted.countDown();
            });
            loop.execute(() -> written.setSuccess(10));
            assertTrue(counted.await(5, TimeUnit.SECONDS));
            assertEquals(10, pendingBytes);
        }
    }
}
