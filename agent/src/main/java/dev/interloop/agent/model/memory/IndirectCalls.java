package dev.interloop.agent.model.memory;

import dev.interloop.agent.bridge.Hook;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.rewrite.Scope;
import dev.interloop.agent.rewrite.Site;
import dev.interloop.agent.rewrite.Sites;
import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.runtime.Fields;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Op;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Calls through reflection or a method handle. If one leads into code without hooks, it may write all that it gets. */
public final class IndirectCalls {
    private static final Class<?> MEMBER = Internals.type("java.lang.invoke.MemberName");
    private static final long DECLARER = Internals.offset(MEMBER, "clazz");

    /** What a handle is made of. */
    private static final class Parts {
        final MethodHandle handle;
        final Set<Object> handles = Collections.newSetFromMap(new IdentityHashMap<>());
        final List<Object> bound = new ArrayList<>();
        boolean leavesHooks;

        Parts(MethodHandle handle) {
            this.handle = handle;
            gather(handle);
        }

        private void gather(Object part) {
            if (!handles.add(part)) return;
            for (Fields.Slot field : Fields.ofInstances(part.getClass())) {
                if (field.type() != ValueType.REFERENCE || field.owner() == MethodHandle.class) continue;
                Object value = Internals.JVM.getReference(part, field.offset());
                if (value instanceof MethodHandle) gather(value);
                else if (MEMBER.isInstance(value)) leavesHooks |= doesWork(Objects.requireNonNull(value));
                else if (value != null && field.name().startsWith("argL")) bound.add(value);
            }
        }

        /** The JDK's adapters only pass their operands on. */
        private static boolean doesWork(Object member) {
            Class<?> declarer = Internals.field(member, DECLARER, Class.class);
            String name = declarer.getName();
            boolean adapts = declarer == Class.class || (name.contains(".invoke.") && !name.endsWith("ArrayAccessor"));
            return !adapts && lacksHooks(declarer);
        }
    }

    private IndirectCalls() {}

    private static boolean lacksHooks(Class<?> type) {
        return Scope.isJdkLoader(type.getClassLoader()) && !Scope.isHooked(type);
    }

    /** The operands are the call's arguments that are references; for a method, its receiver and then an array. */
    @Hook
    public static void invoking(Task task, @Nullable Object callee, @Nullable Object[] operands, int siteId) {
        CallStep step = new CallStep(task, Op.CALL, siteId);
        if (callee instanceof MethodHandle handle) {
            Site site = Sites.get(siteId);
            Parts parts = site.cache instanceof Parts known && known.handle == handle ? known : new Parts(handle);
            site.cache = parts;
            if (!parts.leavesHooks) return;
            for (Object value : parts.bound) OpaqueObjects.pass(step, value, true);
            for (Object value : operands) OpaqueObjects.pass(step, value, true);
        } else if (callee instanceof Executable target) {
            Object receiver =
                    target instanceof Method && !Modifier.isStatic(target.getModifiers()) ? operands[0] : null;
            boolean dispatches = receiver != null && target.getDeclaringClass().isInterface();
            boolean leavesHooks =
                    lacksHooks(receiver != null && dispatches ? receiver.getClass() : target.getDeclaringClass());
            if (leavesHooks) OpaqueObjects.pass(step, receiver, true);
            if (!(operands[operands.length - 1] instanceof Object[] arguments)) return;
            BulkAccess.addWhole(step, arguments, false);
            for (int i = 0; leavesHooks && i < arguments.length; i++) OpaqueObjects.pass(step, arguments[i], true);
        }
    }
}
