package dev.interloop.junit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.mockito.AdditionalAnswers.answersWithDelay;
import static org.mockito.AdditionalAnswers.delegatesTo;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.ArgumentMatchers.argThat;
import static org.mockito.ArgumentMatchers.refEq;
import static org.mockito.Mockito.after;
import static org.mockito.Mockito.atLeast;
import static org.mockito.Mockito.doAnswer;
import static org.mockito.Mockito.doThrow;
import static org.mockito.Mockito.inOrder;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.mockConstruction;
import static org.mockito.Mockito.mockStatic;
import static org.mockito.Mockito.never;
import static org.mockito.Mockito.reset;
import static org.mockito.Mockito.spy;
import static org.mockito.Mockito.timeout;
import static org.mockito.Mockito.times;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.verifyNoInteractions;
import static org.mockito.Mockito.when;
import static org.mockito.Mockito.withSettings;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Concurrently;
import dev.interloop.harness.Race;
import dev.interloop.harness.Says;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.mockito.Answers;
import org.mockito.ArgumentCaptor;
import org.mockito.InOrder;
import org.mockito.MockMakers;
import org.mockito.MockedConstruction;
import org.mockito.MockedStatic;

/** Each use of a mock is one step, and what a mock calls back is under control. */
class MocksTest {
    /** Mockito starts inside the first execution that uses it, which a busy machine can stretch past the budget. */
    static final Map<String, String> PATIENT = Map.of("interloop.maxSeconds", "300");

    interface View {
        void show(String text);

        int size();
    }

    static class Counter {
        int count;

        void increment() {
            count++;
        }

        synchronized void incrementSafely() {
            count++;
        }

        static String origin() {
            return "real";
        }
    }

    static class Box {
        int value;

        Box(int value) {
            this.value = value;
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Box box && box.value == value;
        }

        @Override
        public int hashCode() {
            return 0;
        }
    }

    /** A mock keeps its arguments themselves, so matching one races with whoever changes it. */
    static class Arguments {
        final Function<Object, String> function = mock();
        final Box box = new Box(1);

        @EventDrivenExplore
        void bug_changedWhileVerified() {
            List<String> list = new ArrayList<>(List.of("a"));
            function.apply(list);
            Concurrently.start(list::clear);
            verify(function).apply(List.of("a"));
        }

        @EventDrivenExplore
        void bug_anArrayChangedWhileVerified() {
            int[] array = {1};
            function.apply(array);
            Concurrently.start(() -> array[0] = 2);
            verify(function).apply(new int[] {1});
        }

        @EventDrivenExplore
        void bug_changedWhileComparedByReflection() {
            function.apply(box);
            Concurrently.start(() -> box.value = 2);
            verify(function).apply(refEq(new Box(1)));
        }

        @EventDrivenExplore
        void bug_changedWhileAStubbingIsMatched() {
            when(function.apply(new Box(1))).thenReturn("one");
            Concurrently.start(() -> box.value = 2);
            assertEquals("one", function.apply(box));
        }

        @EventDrivenExplore
        void bug_changedUnderAStubbingsOwnMatcher() {
            when(function.apply(argThat((Box given) -> given.value == 1))).thenReturn("one");
            Concurrently.start(() -> box.value = 2);
            assertEquals("one", function.apply(box));
        }

        @EventDrivenExplore
        void safe_theLatestStubbingWinsAndEachAnswerIsGivenOnce() throws Exception {
            when(function.apply(any())).thenReturn("any");
            when(function.apply(new Box(1))).thenReturn("first", "second");
            String[] answers = new String[2];
            Concurrently.run(() -> answers[0] = function.apply(box), () -> answers[1] = function.apply(box));
            assertEquals(Set.of("first", "second"), Set.of(answers));
            assertEquals("any", function.apply(new Box(2)));
        }

        @EventDrivenExplore
        void safe2_constantArgumentsAddNoSteps() throws Exception {
            when(function.apply("a")).thenReturn("b");
            Concurrently.run(() -> function.apply("a"), () -> function.apply("a"));
            verify(function, atLeast(2)).apply("a");
        }

        @EventDrivenExplore
        void safe_timeoutSeesACallMadeWhileItMatches() {
            function.apply(new Box(2));
            Concurrently.start(() -> function.apply(box));
            long start = System.nanoTime();
            verify(function, timeout(3_600_000).atLeastOnce()).apply(new Box(1));
            assertEquals(0, TimeUnit.NANOSECONDS.toMinutes(System.nanoTime() - start));
        }

        @EventDrivenExplore
        @Says("Argument(s) are different")
        void bug_timeoutExpiresThoughItsMatcherTakesSteps() {
            function.apply(new Box(2));
            verify(function, timeout(1_000).atLeastOnce()).apply(box);
        }
    }

    static class Plain {
        final View view = mock(View.class);

        @EventDrivenExplore
        void bug_orderOnOneMock() throws Exception {
            Concurrently.run(() -> view.show("a"), () -> view.show("b"));
            InOrder order = inOrder(view);
            order.verify(view).show("a");
            order.verify(view).show("b");
        }

        @EventDrivenExplore
        void bug_orderOnTwoMocks() throws Exception {
            Counter counter = mock(Counter.class);
            Concurrently.run(() -> view.show("a"), counter::increment);
            InOrder order = inOrder(view, counter);
            order.verify(view).show("a");
            order.verify(counter).increment();
        }

        @EventDrivenExplore
        void safe6_threeCallsOnOneMock() throws Exception {
            Concurrently.run(() -> view.show("a"), () -> view.show("b"), () -> view.show("c"));
            verify(view, times(3)).show(any());
        }

        @EventDrivenExplore
        void safe1_callsOnDifferentMocks() throws Exception {
            View other = mock(View.class);
            Concurrently.run(() -> view.show("a"), () -> other.show("b"));
            verify(other).show(argThat(text -> text.startsWith("b")));
        }

        @EventDrivenExplore
        void bug_verifiedTooEarly() {
            Concurrently.start(() -> view.show("a"));
            verifyNoInteractions(view);
        }

        @EventDrivenExplore
        void bug_stubbedTooLate() {
            Concurrently.start(() -> assertEquals(1, view.size()));
            when(view.size()).thenReturn(1);
        }

        @EventDrivenExplore
        void bug_consecutiveAnswers() throws Exception {
            when(view.size()).thenReturn(1, 2);
            Concurrently.run(() -> assertEquals(1, view.size()), view::size);
        }

        @EventDrivenExplore
        void bug_lastCapturedValue() throws Exception {
            ArgumentCaptor<String> shown = ArgumentCaptor.forClass(String.class);
            Concurrently.run(() -> view.show("a"), () -> view.show("b"));
            verify(view, times(2)).show(shown.capture());
            assertEquals("b", shown.getValue());
        }

        @EventDrivenExplore
        void bug_inASpysRealMethod() throws Exception {
            Counter counter = spy(new Counter());
            Concurrently.run(counter::increment, counter::increment);
            assertEquals(2, counter.count);
        }

        @EventDrivenExplore
        void safe_spyWithAMonitor() throws Exception {
            Counter counter = spy(new Counter());
            Concurrently.run(counter::incrementSafely, counter::incrementSafely);
            assertEquals(2, counter.count);
        }

        @EventDrivenExplore
        void bug_inASubclassSpy() throws Exception {
            Counter counter = mock(
                    Counter.class,
                    withSettings().mockMaker(MockMakers.SUBCLASS).defaultAnswer(Answers.CALLS_REAL_METHODS));
            Concurrently.run(counter::increment, counter::increment);
            assertEquals(2, counter.count);
        }

        @EventDrivenExplore
        void bug_inADelegate() throws Exception {
            Counter real = new Counter();
            Counter counter = mock(Counter.class, delegatesTo(real));
            Concurrently.run(counter::increment, counter::increment);
            assertEquals(2, real.count);
        }

        @EventDrivenExplore
        void bug_inAnAnswer() throws Exception {
            Counter counter = new Counter();
            when(view.size()).thenAnswer(call -> counter.count++);
            Concurrently.run(view::size, view::size);
            assertEquals(2, counter.count);
        }

        @EventDrivenExplore
        void safe_anAnswerBlocksOrThrows() throws Exception {
            CountDownLatch open = new CountDownLatch(1);
            doAnswer(call -> {
                        open.await();
                        throw new IllegalStateException();
                    })
                    .when(view)
                    .show("wait");
            doThrow(IllegalArgumentException.class).when(view).show("throw");
            Concurrently.run(() -> assertThrows(IllegalStateException.class, () -> view.show("wait")), () -> {
                assertThrows(IllegalArgumentException.class, () -> view.show("throw"));
                open.countDown();
            });
        }

        @EventDrivenExplore
        void safe1_aDelayedAnswerTakesVirtualTime() {
            when(view.size()).then(answersWithDelay(3_600_000, call -> 7));
            assertEquals(7, view.size());
        }

        @EventDrivenExplore
        void safe_timeoutWaitsForTheCall() {
            Concurrently.start(() -> view.show("other"));
            Concurrently.start(() -> view.show("a"));
            verify(view, timeout(1)).show("a");
        }

        @EventDrivenExplore
        @Says("Wanted but not invoked")
        void bug_timeoutExpires() {
            Executors.newSingleThreadScheduledExecutor().scheduleAtFixedRate(view::size, 1, 1, TimeUnit.MINUTES);
            verify(view, timeout(600_000)).show("a");
        }

        @EventDrivenExplore
        void safe_afterLetsAllWorkEnd() {
            Concurrently.start(() -> view.show("a"));
            verify(view, after(3_600_000).times(1)).show("a");
        }

        @EventDrivenExplore
        void bug_afterSeesALateCall() {
            Concurrently.start(() -> view.show("a"));
            verify(view, after(100).never()).show("a");
        }

        @EventDrivenExplore
        void safe2_mocksInAHashSet() throws Exception {
            Set<View> views = new HashSet<>();
            for (int i = 0; i < 8; i++) views.add(mock(View.class));
            Race.benign();
            for (View each : views) each.size();
        }

        @EventDrivenExplore
        void safe2_staticAndConstructionMocks() throws Exception {
            try (MockedStatic<Counter> statics = mockStatic(Counter.class);
                    MockedConstruction<Counter> made = mockConstruction(Counter.class)) {
                statics.when(Counter::origin).thenReturn("mock");
                Race.benign();
                assertEquals("mock", Counter.origin());
                Concurrently.run(() -> assertEquals("real", Counter.origin()));
                new Counter().increment();
                verify(made.constructed().get(0)).increment();
            }
        }

        @EventDrivenExplore
        void safe2_mocksOfClassesWithModels() throws Exception {
            ExecutorService executor = mock(ThreadPoolExecutor.class);
            Concurrently.run(() -> executor.execute(view::size), executor::shutdown);
            verify(executor).shutdown();
            verify(view, never()).size();
        }
    }

    static class Old {
        static View view;

        @BeforeAll
        static void mockOnce() {
            view = mock(View.class);
            when(view.size()).thenReturn(1, 2, 3);
        }

        @EventDrivenExplore
        void safe2_callsAndAnswersAreRestored() throws Exception {
            Concurrently.run(view::size, view::size);
            assertEquals(3, view.size());
            verify(view, times(3)).size();
        }

        @EventDrivenExplore
        void safe2_aResetIsUndone() throws Exception {
            assertEquals(1, view.size());
            reset(view);
            Race.benign();
        }
    }

    @TestFactory
    Stream<DynamicTest> cases() {
        return Stream.of(Plain.class, Arguments.class, Old.class).flatMap(fixture -> Cases.of(fixture, PATIENT));
    }
}
