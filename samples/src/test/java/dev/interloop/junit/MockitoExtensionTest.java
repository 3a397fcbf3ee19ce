package dev.interloop.junit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.mockito.Mockito.inOrder;
import static org.mockito.Mockito.times;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Concurrently;
import dev.interloop.harness.Says;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.extension.ExtendWith;
import org.mockito.InOrder;
import org.mockito.InjectMocks;
import org.mockito.Mock;
import org.mockito.Spy;
import org.mockito.junit.jupiter.MockitoExtension;

/** Mockito's extension gives each execution mocks of its own. */
class MockitoExtensionTest {
    interface View {
        void show(String text);

        int size();
    }

    static class Counter {
        int count;

        void increment() {
            count++;
        }
    }

    static class Presenter {
        final View view;
        final Counter counter;
        final ExecutorService executor = Executors.newSingleThreadExecutor();

        Presenter(View view, Counter counter) {
            this.view = view;
            this.counter = counter;
            executor.execute(() -> view.show("loading"));
        }
    }

    @ExtendWith(MockitoExtension.class)
    static class Injected {
        @Mock
        View view;

        @Spy
        Counter counter = new Counter();

        @InjectMocks
        Presenter presenter;

        @EventDrivenExplore
        void safe_eachExecutionHasItsOwn(@Mock View parameter) throws Exception {
            presenter.executor.submit(presenter.counter::increment);
            Concurrently.run(parameter::size, parameter::size);
            Concurrently.drain(presenter.executor);
            verify(view).show("loading");
            verify(parameter, times(2)).size();
            assertEquals(1, counter.count);
        }

        @EventDrivenExplore
        @Says("Verification in order failure")
        void bug_theInjectedConstructorIsUnderControl() throws Exception {
            view.show("done");
            Concurrently.drain(presenter.executor);
            InOrder order = inOrder(view);
            order.verify(view).show("done");
            order.verify(view).show("loading");
        }

        @EventDrivenExplore
        void safe1_aStubbingWithArgumentsCountsAsUsed(@Mock Function<String, String> function) {
            when(function.apply("a")).thenReturn("b");
            assertEquals("b", function.apply("a"));
        }

        @EventDrivenExplore
        @Says("Unnecessary stubbings")
        void bug_strictnessHolds() {
            when(counter.toString()).thenReturn("unused");
        }
    }

    @TestInstance(TestInstance.Lifecycle.PER_CLASS)
    static class InjectedPerClass extends Injected {
        @EventDrivenExplore
        void safe_eachExecutionInjectsAgain(@Mock View parameter) throws Exception {
            safe_eachExecutionHasItsOwn(parameter);
        }
    }

    @TestFactory
    Stream<DynamicTest> cases() {
        return Stream.of(Injected.class, InjectedPerClass.class)
                .flatMap(fixture -> Cases.of(fixture, Map.of("interloop.maxSeconds", "300")));
    }
}
