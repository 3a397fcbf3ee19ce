package dev.interloop.agent.rewrite;

import dev.interloop.agent.bridge.HookTable;
import dev.interloop.agent.trace.Op;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/** One method while it is being rewritten: makes its sites, and hands out locals. */
final class MethodSites {
    final ClassNode type;
    final ClassSites holder;
    final MethodNode method;
    final HookTable hooks;
    /** The source line of the instruction at hand. */
    int line = -1;

    private final int originalLocals;
    /** The frame types of the locals that live as long as the method. */
    private final List<Object> lasting = new ArrayList<>();

    private final InsnList initialisers = new InsnList();
    private int nextLocal;

    MethodSites(ClassNode type, ClassSites holder, MethodNode method, HookTable hooks) {
        this.type = type;
        this.holder = holder;
        this.method = method;
        this.hooks = hooks;
        originalLocals = nextLocal = method.maxLocals;
    }

    static InsnList code(AbstractInsnNode... instructions) {
        InsnList list = new InsnList();
        for (AbstractInsnNode instruction : instructions) list.add(instruction);
        return list;
    }

    static InsnNode op(int opcode) {
        return new InsnNode(opcode);
    }

    /** The next instruction that is not a label, a line number or a frame. */
    static @Nullable AbstractInsnNode next(AbstractInsnNode from) {
        AbstractInsnNode next = from.getNext();
        while (next != null && next.getOpcode() < 0) next = next.getNext();
        return next;
    }

    static @Nullable AbstractInsnNode previous(AbstractInsnNode from) {
        AbstractInsnNode previous = from.getPrevious();
        while (previous != null && previous.getOpcode() < 0) previous = previous.getPrevious();
        return previous;
    }

    static int opcode(@Nullable AbstractInsnNode instruction) {
        return instruction == null ? -1 : instruction.getOpcode();
    }

    static boolean isReturn(AbstractInsnNode instruction) {
        return instruction.getOpcode() >= Opcodes.IRETURN && instruction.getOpcode() <= Opcodes.RETURN;
    }

    boolean isStatic() {
        return (method.access & Opcodes.ACC_STATIC) != 0;
    }

    AbstractInsnNode site(Op op) {
        return site(op, ValueType.REFERENCE, null, false);
    }

    AbstractInsnNode site(Op op, ValueType valueType, Site.@Nullable FieldName field, boolean adds) {
        int id = Sites.add(this, op, valueType, field, adds);
        // When the JVM retransforms a class, it searches the whole constant pool for each new constant.
        return id <= Short.MAX_VALUE ? new IntInsnNode(Opcodes.SIPUSH, id) : new LdcInsnNode(id);
    }

    void before(AbstractInsnNode at, AbstractInsnNode... instructions) {
        method.instructions.insertBefore(at, code(instructions));
    }

    void after(AbstractInsnNode at, AbstractInsnNode... instructions) {
        method.instructions.insert(at, code(instructions));
    }

    /** A local that starts as null, or as a zero long, and is in every frame. */
    int lastingLocal(boolean isLong) {
        int local = nextLocal;
        nextLocal += isLong ? 2 : 1;
        lasting.add(isLong ? Opcodes.LONG : "java/lang/Object");
        initialisers.add(op(isLong ? Opcodes.LCONST_0 : Opcodes.ACONST_NULL));
        initialisers.add(new VarInsnNode(isLong ? Opcodes.LSTORE : Opcodes.ASTORE, local));
        return local;
    }

    /** Moves a call's arguments into locals, which are valid up to the call, and returns their numbers. */
    int[] spill(AbstractInsnNode call, Type[] arguments) {
        int[] locals = new int[arguments.length];
        int local = nextLocal;
        for (int i = arguments.length - 1; i >= 0; i--) {
            locals[i] = local;
            before(call, new VarInsnNode(arguments[i].getOpcode(Opcodes.ISTORE), local));
            local += arguments[i].getSize();
        }
        return locals;
    }

    void reload(AbstractInsnNode call, Type[] arguments, int[] locals) {
        for (int i = 0; i < arguments.length; i++) {
            before(call, new VarInsnNode(arguments[i].getOpcode(Opcodes.ILOAD), locals[i]));
        }
    }

    /** Adds a frame, unless the class file is too old to have any. */
    void frame(InsnList code, Object[] locals, Object... stack) {
        if ((type.version & 0xFFFF) >= Opcodes.V1_6) {
            code.add(new FrameNode(Opcodes.F_NEW, locals.length, locals, stack.length, stack));
        }
    }

    /** Runs {@code entry} first, and {@code handler}, which has the throwable on its stack, if the rest throws. */
    void surround(InsnList entry, InsnList handler) {
        // The outermost handler of a sink's method uses the receiver, so every handler inside it must keep that.
        Object[] handlerLocals = isMethodOfSink() ? new Object[] {type.name} : new Object[0];
        LabelNode start = new LabelNode();
        LabelNode end = new LabelNode();
        entry.add(start);
        if (method.name.equals("<init>")) method.instructions.insert(superCall(), entry);
        else method.instructions.insert(entry);
        method.instructions.add(end);
        frame(method.instructions, handlerLocals, "java/lang/Throwable");
        method.instructions.add(handler);
        method.instructions.add(op(Opcodes.ATHROW));
        method.tryCatchBlocks.add(new TryCatchBlockNode(start, end, end, null));
    }

    boolean isMethodOfSink() {
        return Scope.isSink(type.name) && !isStatic() && !method.name.equals("<init>");
    }

    /** No handler may cover a constructor up to this call. */
    private AbstractInsnNode superCall() {
        for (AbstractInsnNode instruction : method.instructions) {
            if (instruction instanceof MethodInsnNode call
                    && call.name.equals("<init>")
                    && (call.owner.equals(type.superName) || call.owner.equals(type.name))) {
                return call;
            }
        }
        throw new IllegalStateException("a constructor of " + type.name + " calls no other");
    }

    /** Initialises the lasting locals, and adds them to every frame so far. */
    void declareLastingLocals() {
        if (lasting.isEmpty()) return;
        for (AbstractInsnNode instruction : method.instructions) {
            if (!(instruction instanceof FrameNode frame)) continue;
            List<Object> locals = new ArrayList<>(frame.local);
            int slots = 0;
            for (Object local : locals) slots += Opcodes.LONG.equals(local) || Opcodes.DOUBLE.equals(local) ? 2 : 1;
            for (; slots < originalLocals; slots++) locals.add(Opcodes.TOP);
            locals.addAll(lasting);
            frame.local = locals;
        }
        method.instructions.insert(initialisers);
    }
}
