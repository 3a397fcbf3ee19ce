package dev.interloop.agent.rewrite;

import static dev.interloop.agent.rewrite.MethodSites.code;
import static dev.interloop.agent.rewrite.MethodSites.op;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.HookTable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Changes the order of Interloop's transformer and Mockito's, for the classes where it matters. A class that was loaded
 * before the agent keeps its real monitors, and its methods release them on entry. Advice that Mockito put before that
 * release would take its step while it holds the monitor. So Mockito gets the original code, and its result is
 * rewritten.
 */
public final class MockAdvice {
    /** Mockito's transformer, which must be rewritten before the classes that it advises. */
    static final String TRANSFORMER = "org/mockito/internal/creation/bytebuddy/InlineBytecodeGenerator";

    private static final String HOOKS = "java/lang/InterloopHooks";

    private record Rewritten(byte[] original, byte[] result, ClassSites holder, HookTable hooks) {}

    /** The JVM runs the transformers of one class in turn, on one thread. */
    private static final ThreadLocal<@Nullable Rewritten> LATEST = new ThreadLocal<>();

    private MockAdvice() {}

    /** Call with each class that has been rewritten. Returns the result. */
    static byte[] rewritten(byte[] original, byte[] result, ClassSites holder, HookTable hooks) {
        if (!holder.hasUncompilableMethod || holder.rewrittenAtLoad || hooks.patches(holder.name)) return result;
        LATEST.set(new Rewritten(original, result, holder, hooks));
        return result;
    }

    /** Makes the transformer call the two methods below, on whatever thread it runs and outside control too. */
    static void rewrite(MethodSites sites) {
        MethodNode method = sites.method;
        if (!sites.type.name.equals(TRANSFORMER) || !method.name.equals("transform")) return;
        int code = Type.getArgumentCount(method.desc);
        for (AbstractInsnNode instruction : method.instructions.toArray()) {
            if (MethodSites.isReturn(instruction)) method.instructions.insertBefore(instruction, call("advised"));
        }
        InsnList entry = code(new VarInsnNode(Opcodes.ALOAD, code));
        entry.add(call("advising"));
        entry.add(new VarInsnNode(Opcodes.ASTORE, code));
        method.instructions.insert(entry);
    }

    private static InsnList call(String hook) {
        return code(
                new FieldInsnNode(Opcodes.GETSTATIC, Bridge.NAME, "hooks", "L" + HOOKS + ";"),
                op(Opcodes.SWAP),
                new MethodInsnNode(
                        Opcodes.INVOKEVIRTUAL,
                        HOOKS,
                        "MockBoundary$" + hook,
                        "(Ljava/lang/Object;)Ljava/lang/Object;",
                        false),
                new TypeInsnNode(Opcodes.CHECKCAST, "[B"));
    }

    public static byte[] input(byte[] code) {
        Rewritten latest = LATEST.get();
        if (latest != null && Arrays.equals(latest.result, code)) return latest.original;
        LATEST.remove();
        return code;
    }

    /** Nothing stands for no change, and then the JVM keeps Interloop's first result. */
    public static byte @Nullable [] output(byte @Nullable [] advised) {
        Rewritten latest = LATEST.get();
        LATEST.remove();
        return latest == null || advised == null
                ? advised
                : ClassRewriter.rewrite(advised, latest.holder, latest.hooks);
    }
}
