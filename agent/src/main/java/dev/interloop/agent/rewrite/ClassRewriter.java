package dev.interloop.agent.rewrite;

import dev.interloop.agent.bridge.HookTable;
import dev.interloop.agent.trace.Op;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Set;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodTooLargeException;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/**
 * Rewrites one class, by handing each instruction to the rewriter that it concerns. The result for a JDK class is
 * cached, so it must depend on nothing but the JDK, and leave behind nothing but what {@link CacheEntry} stores.
 */
final class ClassRewriter {
    /** Classes without hooks whose calls to native methods must still reach the models. */
    private static final Set<String> REDIRECTED = Set.of(
            "java/lang/ThreadLocal",
            "java/time/Clock",
            "java/time/Clock$SystemClock",
            "sun/util/locale/provider/CalendarProviderImpl");

    private final ClassNode type = new ClassNode();
    private final ClassSites holder;
    private final HookTable hooks;
    private final boolean hooked;

    /** Methods that hooks would push past the JVM's limit of 64 KB. */
    private final Set<String> tooLarge;

    private ClassRewriter(ClassSites holder, HookTable hooks, Set<String> tooLarge) {
        this.tooLarge = tooLarge;
        this.holder = holder;
        this.hooks = hooks;
        hooked = Scope.isHooked(holder.name, holder.loader());
    }

    /** Whether a class without hooks throughout still needs some of its methods changed. */
    static boolean patches(String name, HookTable hooks) {
        return hooks.patches(name)
                || MutedMethods.anyIn(name)
                || REDIRECTED.contains(name)
                || MockRewriter.concerns(name);
    }

    static byte[] rewrite(byte[] original, ClassSites holder, HookTable hooks) {
        Set<String> tooLarge = new HashSet<>();
        while (true) {
            try {
                return new ClassRewriter(holder, hooks, tooLarge).rewrite(new ClassReader(original));
            } catch (MethodTooLargeException e) {
                if (!tooLarge.add(e.getMethodName() + e.getDescriptor())) throw e;
            }
        }
    }

    private byte[] rewrite(ClassReader reader) {
        reader.accept(type, ClassReader.EXPAND_FRAMES);
        if (hooked && !holder.rewrittenAtLoad) LostFrames.restore(type, holder.loader());
        holder.sourceFile = type.sourceFile;
        FinalFields.record(type, holder);
        for (MethodNode method : type.methods) {
            if (method.instructions.size() == 0) continue;
            int modifiers = method.access;
            rewrite(new MethodSites(type, holder, method, hooks));
            if (method.access != modifiers) holder.lostModifier = true;
            if (hooked && (method.access & Opcodes.ACC_SYNCHRONIZED) != 0) holder.hasUncompilableMethod = true;
        }
        if (hooked && !holder.jdk) AndroidRewriter.rewrite(type, hooks);
        // Keeping the constant pool's order makes the JVM's merging of old and new pools quick.
        ClassWriter writer = new ClassWriter(reader, ClassWriter.COMPUTE_MAXS);
        type.accept(writer);
        return writer.toByteArray();
    }

    private void rewrite(MethodSites sites) {
        MethodNode method = sites.method;
        EntryRewriter entry = new EntryRewriter(sites);
        boolean muted = MutedMethods.includes(type.name, method) && !MockRewriter.concerns(type.name);
        if (MockRewriter.concerns(type.name)) {
            new MockRewriter(sites).rewrite();
        } else if (tooLarge.contains(method.name + method.desc)) {
            // Only a test that runs the method is affected.
            if (!muted) method.instructions.insert(MethodSites.code(sites.site(Op.CALL), hooks.call("tooLarge")));
        } else if (Scope.isIntrinsic(type.name, method.name, method.desc)) {
            return;
        } else if (hooked && !muted) {
            hookInstructions(sites);
        } else if (hooked || REDIRECTED.contains(type.name) || isThreadConstructor(method)) {
            hookMutedInstructions(sites);
        }
        entry.follow();
        if (muted) entry.mute();
        entry.intercept();
    }

    /** A new thread inherits from the current one, which must be the program's and not its carrier. */
    private boolean isThreadConstructor(MethodNode method) {
        return type.name.equals("java/lang/Thread") && method.name.equals("<init>");
    }

    private void hookInstructions(MethodSites sites) {
        AbstractInsnNode[] original = sites.method.instructions.toArray();
        MemoryRewriter memory = new MemoryRewriter(sites);
        MonitorRewriter monitors = new MonitorRewriter(sites);
        AllocationRewriter allocations = new AllocationRewriter(sites);
        AtomicRewriter atomics = new AtomicRewriter(sites);
        CallRewriter calls = new CallRewriter(sites);
        Redirects redirects = new Redirects(sites);
        LoopRewriter.rewrite(sites);
        rethrowAborts(sites);
        for (AbstractInsnNode instruction : original) {
            int opcode = instruction.getOpcode();
            if (instruction instanceof LineNumberNode number) sites.line = number.line;
            if (opcode < 0 || redirects.visit(instruction)) continue;
            if (instruction instanceof FieldInsnNode access) {
                memory.field(access, allocations.constructed());
            } else if ((opcode >= Opcodes.IALOAD && opcode <= Opcodes.SALOAD)
                    || (opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE)) {
                memory.element(instruction);
            } else if (opcode == Opcodes.MONITORENTER || opcode == Opcodes.MONITOREXIT) {
                monitors.visit(instruction);
            } else if (instruction instanceof MethodInsnNode call && !atomics.visit(call)) {
                calls.visit(call);
            } else if (instruction instanceof InvokeDynamicInsnNode call) {
                calls.visit(call);
            }
            allocations.visit(instruction);
        }
        monitors.rewriteSynchronizedMethod();
        sites.declareLastingLocals();
    }

    private void hookMutedInstructions(MethodSites sites) {
        Redirects redirects = new Redirects(sites);
        AllocationRewriter allocations = new AllocationRewriter(sites);
        for (AbstractInsnNode instruction : sites.method.instructions.toArray()) {
            if (!redirects.visit(instruction) && !holder.jdk) allocations.visit(instruction);
        }
    }

    /** A task that is being unwound must not run the program's {@code catch (Throwable)} blocks. */
    private void rethrowAborts(MethodSites sites) {
        InsnList code = sites.method.instructions;
        Set<LabelNode> handlers = new LinkedHashSet<>();
        Set<LabelNode> ownHandlers = new HashSet<>();
        for (TryCatchBlockNode block : sites.method.tryCatchBlocks) {
            if ("java/lang/Throwable".equals(block.type) || "java/lang/Error".equals(block.type)) {
                handlers.add(block.handler);
            }
            int handler = code.indexOf(block.handler);
            if (code.indexOf(block.start) <= handler && handler < code.indexOf(block.end))
                ownHandlers.add(block.handler);
        }
        handlers.removeAll(ownHandlers);
        for (LabelNode handler : handlers) {
            AbstractInsnNode first = MethodSites.next(handler);
            if (first != null && first.getOpcode() != Opcodes.NEW) sites.before(first, hooks.call("caught"));
        }
    }
}
