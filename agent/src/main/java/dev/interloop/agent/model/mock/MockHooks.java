package dev.interloop.agent.model.mock;

import dev.interloop.agent.bridge.After;
import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.EvenMuted;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.model.Time;
import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** A call on a mock, its stubbing and its verification are each one write to that mock. */
public final class MockHooks {
    /** The refinement under which calls on different mocks conflict too. */
    private static final String ORDER_OBSERVED = "the order of calls on several mocks is verified";

    private static final String INTERNAL = "org/mockito/internal/";
    private static final String STUB_INFO = "org.mockito.internal.invocation.StubInfoImpl";
    private static final Aspect CALLS = new Aspect("(mock)");
    private static final Aspect ORDER = new Aspect("(order of calls on mocks)");

    private MockHooks() {}

    /** Every kind of mock comes here, before the call gets its sequence number. */
    @Intercept({
        INTERNAL + "invocation/DefaultInvocationFactory.createInvocation(Ljava/lang/Object;Ljava/lang/reflect/Method;"
                + "[Ljava/lang/Object;L" + INTERNAL + "invocation/RealMethod;Lorg/mockito/mock/MockCreationSettings;"
                + "Lorg/mockito/invocation/Location;)L" + INTERNAL + "invocation/InterceptedInvocation;"
    })
    @EvenMuted
    public static void called(Task task, Object mock) {
        if (!MockBoundary.mayStep()) return;
        Location order = task.execution.refined(ORDER_OBSERVED, null) ? task.heap.of(MockHooks.class, ORDER) : null;
        use(task, mock, order);
        OldMocks.save(task, mock);
    }

    /** Verification, and whatever else is given a mock as an argument, looks its handler up. */
    @Intercept(INTERNAL + "util/MockUtil.getMockHandler")
    @EvenMuted
    public static void lookedUp(Task task, @Nullable Object mock) {
        if (mock == null || !MockBoundary.mayStep()) return;
        // A failed verification looks mocks up for its message, which must not wake another that is waiting.
        if (MockBoundary.subject == null && !MockBoundary.interrupted) use(task, mock, null);
        else revisit(task, mock);
        OldMocks.save(task, mock);
    }

    /** Some modes of verification fetch the calls again after their matchers have run. */
    @Intercept(INTERNAL + "verification/VerificationDataImpl.getAllInvocations")
    @EvenMuted
    public static void callsFetched(Task task, Object data) {
        if (MockBoundary.subject != null || !MockBoundary.mayStep()) return;
        Object wanted = Members.call(data, "getTarget");
        if (wanted != null) revisit(task, Members.get(Members.get(wanted, "getInvocation"), "getMock"));
    }

    /** Mockito matches stubbings in a real monitor, where a matcher could take no step. This matches a copy of them. */
    @Intercept(INTERNAL + "stubbing/InvocationContainerImpl.findAnswerFor")
    @EvenMuted
    public static @Nullable Object findStubbing(Task task, Object container, Object call) {
        if (!MockBoundary.mayStep() || ((Object[]) Members.get(call, "getArguments")).length == 0)
            return Bridge.PROCEED;
        Object[] stubbings = ((Collection<?>) Members.get(container, "getStubbingsAscending")).toArray();
        Object found = null;
        for (int i = stubbings.length - 1; i >= 0 && found == null; i--) {
            Object stubbing = stubbings[i];
            if ((Boolean) MockBoundary.inside(() -> Members.get(stubbing, "matches", call))) found = stubbing;
        }
        if (MockBoundary.subject == null) revisit(task, Members.get(call, "getMock"));
        if (found == null) return null;
        Members.call(found, "markStubUsed", call);
        Members.call(call, "markStubbed", Members.make(container, STUB_INFO, found));
        return found;
    }

    @Intercept({
        INTERNAL + "stubbing/InvocationContainerImpl.addAnswer",
        INTERNAL + "stubbing/InvocationContainerImpl.addConsecutiveAnswer"
    })
    @EvenMuted
    public static void stubbed(Task task, Object container) {
        if (MockBoundary.mayStep()) use(task, Members.get(container, "invokedMock"), null);
    }

    @Intercept({
        INTERNAL + "matchers/CapturingMatcher.captureFrom",
        INTERNAL + "matchers/CapturingMatcher.getLastValue",
        INTERNAL + "matchers/CapturingMatcher.getAllValues"
    })
    @EvenMuted
    public static void captorUsed(Task task, Object captor) {
        if (!MockBoundary.mayStep()) return;
        use(task, captor, null);
        OldMocks.saveState(task, captor);
    }

    /** Mockito reads the program's fields to compare by reflection, and to make a spy. */
    @Intercept({
        INTERNAL + "util/reflection/InstrumentationMemberAccessor.get",
        INTERNAL + "util/reflection/ReflectionMemberAccessor.get"
    })
    @EvenMuted
    public static void fieldRead(Task task, Object accessor, Field field, @Nullable Object object) {
        if (object == null || Modifier.isStatic(field.getModifiers()) || !MockBoundary.mayStep()) return;
        long offset = Internals.offset(field.getDeclaringClass(), field.getName());
        task.access(task.heap.cell(object, offset, ValueType.of(field.getType().descriptorString())), Mode.READ);
        MockBoundary.stepAside(() -> task.step(Op.READ));
    }

    @Intercept(INTERNAL + "util/MockUtil.resetMock")
    @EvenMuted
    public static void reset(Task task, @Nullable Object mock) {
        if (mock != null && MockBoundary.mayStep()) OldMocks.saveHandler(task, mock);
    }

    @Intercept(INTERNAL + "MockitoCore.inOrder")
    @EvenMuted
    public static void orderAsked(Task task, Object core, Object @Nullable [] mocks) {
        if (mocks != null && mocks.length > 1 && MockBoundary.mayStep()) task.execution.require(ORDER_OBSERVED, null);
    }

    /** One visit to Mockito is one step, however many objects it uses. */
    private static void use(Task task, Object object, @Nullable Location also) {
        if (also != null && MockBoundary.subject == null) task.access(also, Mode.WRITE);
        task.change(revisit(task, object), Mode.WRITE, 1);
        if (also != null) task.change(also, Mode.WRITE, 1);
    }

    /** Conflicts like a use, but is not counted as one. */
    private static Location revisit(Task task, Object object) {
        Location calls = task.heap.of(object, CALLS);
        if (MockBoundary.subject == null) {
            task.access(calls, Mode.WRITE);
            MockBoundary.subject = MockBoundary.stepping(() -> {
                task.step(Op.CALL);
                return object;
            });
        }
        task.change(calls, Mode.WRITE, 0);
        return calls;
    }

    /** A mock needs a hash that repeats, like any other object. */
    @After({
        INTERNAL + "creation/instance/ObjenesisInstantiator.newInstance",
        INTERNAL + "creation/instance/ConstructorInstantiator.newInstance",
        INTERNAL + "creation/bytebuddy/InlineDelegateByteBuddyMockMaker.newInstance",
        INTERNAL + "creation/proxy/ProxyMockMaker.createMock"
    })
    @EvenMuted
    public static void instantiated(Task task, Object maker, @Nullable Object mock) {
        if (mock != null && MockBoundary.mayStep()) task.allocated(mock);
    }

    /** The inline mock maker never lets go of mocks that refer to each other. */
    @After(INTERNAL + "creation/bytebuddy/InlineDelegateByteBuddyMockMaker.doCreateMock")
    @EvenMuted
    public static void registered(Task task, Object maker, @Nullable Object mock) {
        if (mock != null && MockBoundary.mayStep()) task.heap.onUndo(() -> Members.call(maker, "clearMock", mock));
    }

    /** {@code timeout} waits for calls in place of polling, and {@code after} until nothing else can run. */
    @Intercept(INTERNAL + "verification/VerificationOverTimeImpl.verify")
    @EvenMuted
    public static Object verifyOverTime(Task task, Object verification, Object data) {
        Object mock = MockBoundary.subject;
        if (mock == null || !MockBoundary.mayStep()) return Bridge.PROCEED;
        Object mode = Members.get(verification, "getDelegate");
        boolean untilSuccess = (Boolean) Members.get(verification, "isReturnOnSuccess");
        long nanos = Time.toNanos((Long) Members.get(Members.get(verification, "getTimer"), "duration"), 0);
        Location calls = task.heap.of(mock, CALLS);
        long deadline = -1;
        boolean timeLeft = true;
        if (!untilSuccess) timeLeft = awaitCall(task, mock, Long.MAX_VALUE, nanos);
        while (true) {

            long seen = calls.level();
            try {
                return MockBoundary.inside(() -> {
                    Members.call(mode, "verify", data);
                    return mock;
                });
            } catch (AssertionError notYet) {
                if (!timeLeft) throw notYet;
            }
            long now = MockBoundary.stepping(() -> task.execution.clock.readForTimeOut(task));
            if (deadline < 0) deadline = now + nanos;
            timeLeft = awaitCall(task, mock, seen + 1, Math.max(1, deadline - now));
        }
    }

    /** Returns false if the time has run out. Either way, the step just taken has read the mock. */
    private static boolean awaitCall(Task task, Object mock, long level, long nanos) {
        Location calls = task.heap.of(mock, CALLS);
        Wait.End end = MockBoundary.stepping(
                () -> Wait.until(task, Op.AWAIT, calls, Mode.READ, level, Wait.Interrupt.FIRST, nanos));
        MockBoundary.subject = mock;
        if (end == Wait.End.INTERRUPTED) {
            throw new IllegalStateException(
                    "interrupted while waiting to verify a mock",
                    MockBoundary.stepping(() -> Wait.interruption(task, null)));
        }
        return end == Wait.End.READY;
    }
}
