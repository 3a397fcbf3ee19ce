package dev.interloop.samples.libraries;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.google.common.eventbus.AllowConcurrentEvents;
import com.google.common.eventbus.AsyncEventBus;
import com.google.common.eventbus.Subscribe;
import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Concurrently;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** A subscriber may declare that it allows concurrent events only if it does. */
class GuavaTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    static final class HastyTill {
        int total;

        @Subscribe
        @AllowConcurrentEvents
        void add(Integer amount) {
            total += amount;
        }
    }

    static final class Till {
        int total;

        @Subscribe
        void add(Integer amount) {
            total += amount;
        }
    }

    static class Fixture {
        private void postTwoSalesTo(Object till) throws InterruptedException {
            ExecutorService pool = Executors.newFixedThreadPool(2);
            AsyncEventBus bus = new AsyncEventBus(pool);
            bus.register(till);
            bus.post(1);
            bus.post(2);
            Concurrently.drain(pool);
        }

        @EventDrivenExplore
        void bug_aSubscriberAllowsConcurrentEvents() throws Exception {
            HastyTill till = new HastyTill();
            postTwoSalesTo(till);
            assertEquals(3, till.total);
        }

        @EventDrivenExplore
        void safe_theBusSerialisesTheEvents() throws Exception {
            Till till = new Till();
            postTwoSalesTo(till);
            assertEquals(3, till.total);
        }
    }
}
