package dev.interloop.agent.bridge;

import java.lang.instrument.Instrumentation;
import java.lang.invoke.MethodHandles;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;

/** Defines the generated classes, once for the JVM. */
public final class Bridge {
    public static final String NAME = "java/lang/InterloopBridge";

    /** What an {@link Intercept} hook returns to let the real method run. */
    public static final Object PROCEED = new Object();

    private enum Part {
        HOOKS,
        BRIDGE,
        DORMANT_BRIDGE,
        FORWARDER
    }

    private static @Nullable Jvm jvm;

    private static @Nullable Class<?> type;

    private Bridge() {}

    public static void install(Instrumentation instrumentation, HookTable hooks, GeneratedData kept)
            throws ReflectiveOperationException {
        MethodHandles.Lookup javaLang = lookupInJavaLang(instrumentation);
        javaLang.defineClass(code(Part.HOOKS, hooks, kept));
        Class<?> bridge = javaLang.defineClass(code(Part.BRIDGE, hooks, kept));
        Class<?> forwarder = MethodHandles.lookup().defineClass(code(Part.FORWARDER, hooks, kept));
        jvm = (Jvm) forwarder.getConstructor().newInstance();
        bridge.getField("hooks").set(null, jvm);
        bridge.getField("proceed").set(null, PROCEED);
        type = bridge;
    }

    public static Class<?> type() {
        return Objects.requireNonNull(type, "the agent is not installed");
    }

    /** The bridge with stubs that test nothing, so that the JIT leaves no trace of them in their callers. */
    public static byte[] dormantCode(HookTable hooks, GeneratedData kept) throws ReflectiveOperationException {
        return code(Part.DORMANT_BRIDGE, hooks, kept);
    }

    private static byte[] code(Part part, HookTable hooks, GeneratedData kept) throws ReflectiveOperationException {
        byte[] known = kept.find(part.name());
        if (known != null) return known;
        byte[] written = switch (part) {
            case HOOKS -> new BridgeWriter(hooks, false).abstractHooks();
            case BRIDGE -> new BridgeWriter(hooks, false).bridge();
            case DORMANT_BRIDGE -> new BridgeWriter(hooks, true).bridge();
            case FORWARDER -> ForwarderWriter.write(hooks);
        };
        return kept.keep(part.name(), written);
    }

    static Jvm jvm() {
        return Objects.requireNonNull(jvm, "the agent is not installed");
    }

    /** Opens {@code java.lang} to a throwaway module, since ours is the whole class path. */
    private static MethodHandles.Lookup lookupInJavaLang(Instrumentation instrumentation)
            throws ReflectiveOperationException {
        String descriptor = Type.getMethodDescriptor(Type.getType(MethodHandles.Lookup.class));
        ClassWriter out = BridgeWriter.newClass(Opcodes.ACC_PUBLIC, "InterloopKey", "java/lang/Object");
        GeneratorAdapter code = BridgeWriter.method(out, Opcodes.ACC_PUBLIC | Opcodes.ACC_STATIC, "lookup", descriptor);
        code.visitMethodInsn(Opcodes.INVOKESTATIC, "java/lang/invoke/MethodHandles", "lookup", descriptor, false);
        BridgeWriter.finish(code);
        Class<?> key = new KeyLoader().define(out.toByteArray());
        Map<String, Set<Module>> opens = Map.of("java.lang", Set.of(key.getModule()));
        instrumentation.redefineModule(Object.class.getModule(), Set.of(), Map.of(), opens, Set.of(), Map.of());
        MethodHandles.Lookup lookup =
                (MethodHandles.Lookup) key.getMethod("lookup").invoke(null);
        return MethodHandles.privateLookupIn(Object.class, lookup);
    }

    private static final class KeyLoader extends ClassLoader {
        Class<?> define(byte[] bytes) {
            return defineClass(null, bytes, 0, bytes.length);
        }
    }
}
