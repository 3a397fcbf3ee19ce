package dev.interloop.agent.rewrite;

import static dev.interloop.agent.rewrite.MethodSites.code;
import static dev.interloop.agent.rewrite.MethodSites.op;

import dev.interloop.agent.bridge.Bridge;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Mutes every method of Mockito, whose caches and real monitors must make no steps, and unmutes the calls that lead
 * back into the program: answers, matchers, the real methods of spies, and constructors.
 */
public final class MockRewriter {
    private static final String MOCKITO = "org/mockito/";
    private static final String MATCHERS = MOCKITO + "internal/matchers/";
    /** Generated classes, and bindings for other languages, which only pass calls on. */
    private static final String[] PASS_THROUGH = {MOCKITO + "codegen/", MOCKITO + "kotlin/", MOCKITO + "scala"};
    /** The matchers that look into an argument, which another thread may be changing. They get the usual hooks. */
    private static final String[] COMPARISONS = {
        MATCHERS + "ArrayEquals", MATCHERS + "CompareTo", MATCHERS + "Equal", MATCHERS + "apachecommons/",
    };

    /** The interfaces that a program implements for Mockito to call. */
    private static final String[] CALLBACKS = {
        MOCKITO + "stubbing/Answer",
        MOCKITO + "stubbing/VoidAnswer",
        MOCKITO + "ArgumentMatcher",
        MOCKITO + "MockedConstruction$MockInitializer",
        MOCKITO + "MockedStatic$Verification",
        MOCKITO + "listeners/InvocationListener",
    };

    private final MethodSites sites;
    private final MethodNode method;

    MockRewriter(MethodSites sites) {
        this.sites = sites;
        method = sites.method;
    }

    public static boolean concerns(String name) {
        return name.startsWith(MOCKITO)
                && !Scope.startsWithAny(name, PASS_THROUGH)
                && !comparesArguments(name)
                && !isGenerated(name)
                && !name.contains("$ByteBuddy$");
    }

    static boolean comparesArguments(String name) {
        return Scope.startsWithAny(name, COMPARISONS);
    }

    /** Whether Mockito has made the class, under a random name, for the mocks of some type. */
    static boolean isGenerated(String name) {
        return name.contains("$MockitoMock$");
    }

    void rewrite() {
        // Nothing may surround the call to the superclass's constructor.
        if (method.name.equals("<init>")) return;
        MockAdvice.rewrite(sites);
        List<MethodInsnNode> callsOut = callsOut();
        // No task may be suspended in a real monitor, or in an initialiser. A plain mute rules that out.
        boolean atomic = method.name.equals("<clinit>") || (method.access & Opcodes.ACC_SYNCHRONIZED) != 0;
        Redirects redirects = new Redirects(sites);
        for (AbstractInsnNode instruction : method.instructions.toArray()) {
            int opcode = instruction.getOpcode();
            if (opcode == Opcodes.MONITORENTER || opcode == Opcodes.MONITOREXIT) {
                sites.before(instruction, bridge(opcode == Opcodes.MONITORENTER ? "mute" : "unmute"));

            } else if (instruction instanceof MethodInsnNode call && call.name.equals("currentThread")) {
                redirects.visit(call);
            }
        }
        int depth = callsOut.isEmpty() ? -1 : sites.lastingLocal(true);
        for (MethodInsnNode call : callsOut) unmute(call, depth);
        if (depth >= 0) resumeInHandlers(depth);
        for (AbstractInsnNode instruction : method.instructions.toArray()) {
            if (MethodSites.isReturn(instruction)) method.instructions.insertBefore(instruction, exit(atomic));
        }
        InsnList entry = code(atomic ? bridge("mute") : sites.hooks.call("enterMockito"));
        InsnList handler = exit(atomic);
        if (depth >= 0) handler.insert(resume(depth));
        sites.surround(entry, handler);
        sites.declareLastingLocals();
    }

    private InsnList exit(boolean atomic) {
        return code(atomic ? bridge("unmute") : sites.hooks.call("leaveMockito"));
    }

    private static MethodInsnNode bridge(String name) {
        return new MethodInsnNode(Opcodes.INVOKESTATIC, Bridge.NAME, name, "()V", false);
    }

    private List<MethodInsnNode> callsOut() {
        List<MethodInsnNode> calls = new ArrayList<>();
        MethodInsnNode reflective = null;
        for (AbstractInsnNode instruction : method.instructions) {
            if (!(instruction instanceof MethodInsnNode call) || call.getOpcode() == Opcodes.INVOKESTATIC) continue;
            boolean callback = call.getOpcode() == Opcodes.INVOKEINTERFACE
                    && Scope.startsWithAny(call.owner, CALLBACKS)
                    && !call.name.equals("type");
            boolean superMethod =
                    call.owner.equals("java/util/concurrent/Callable") && sites.type.name.contains("RealMethod");
            boolean delay = call.owner.equals("java/util/concurrent/TimeUnit") && call.name.equals("sleep");
            if (callback || superMethod || delay) calls.add(call);
            else if (Scope.startsWithAny(call.name, "invoke", "newInstance")) reflective = call;
        }
        // The earlier reflective calls of these methods only check for access.
        boolean reflects = (sites.type.name.endsWith("MemberAccessor") || sites.type.name.endsWith("RealMethod"))
                && (method.name.equals("invoke") || method.name.startsWith("lambda$newInstance"));
        if (reflects && reflective != null) calls.add(reflective);
        return calls;
    }

    private void unmute(MethodInsnNode call, int depth) {
        Type[] arguments = Type.getArgumentTypes(call.desc);
        int[] locals = sites.spill(call, arguments);
        // receiver -> receiver 0L receiver
        sites.before(call, op(Opcodes.DUP), op(Opcodes.LCONST_0), op(Opcodes.DUP2_X1), op(Opcodes.POP2));
        sites.before(call, sites.hooks.call("callOutOfMockito"), new VarInsnNode(Opcodes.LSTORE, depth));
        sites.reload(call, arguments, locals);
        method.instructions.insert(call, resume(depth));
    }

    private void resumeInHandlers(int depth) {
        Set<LabelNode> handlers = new LinkedHashSet<>();
        for (TryCatchBlockNode block : method.tryCatchBlocks) handlers.add(block.handler);
        for (LabelNode handler : handlers) {
            AbstractInsnNode first = MethodSites.next(handler);
            if (first != null) method.instructions.insertBefore(first, resume(depth));
        }
    }

    private InsnList resume(int depth) {
        return code(new VarInsnNode(Opcodes.LLOAD, depth), sites.hooks.call("resumeMockito"));
    }
}
