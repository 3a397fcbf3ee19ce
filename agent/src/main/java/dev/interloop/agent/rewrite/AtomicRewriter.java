package dev.interloop.agent.rewrite;

import static dev.interloop.agent.rewrite.MethodSites.op;

import dev.interloop.agent.trace.Op;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Puts a hook in front of each access through an Unsafe or a VarHandle, which makes every atomic class one step. */
final class AtomicRewriter {
    private final MethodSites sites;

    AtomicRewriter(MethodSites sites) {
        this.sites = sites;
    }

    /** Returns whether the call was such an access. */
    boolean visit(MethodInsnNode call) {
        boolean unsafe = call.owner.equals("jdk/internal/misc/Unsafe") || call.owner.equals("sun/misc/Unsafe");
        if (!unsafe && !call.owner.equals("java/lang/invoke/VarHandle")) return false;
        Op op = operation(call.name);
        if (op == null || call.getOpcode() != Opcodes.INVOKEVIRTUAL) return false;
        return unsafe ? unsafe(call, op) : varHandle(call, op);
    }

    private static @Nullable Op operation(String name) {
        if (Scope.startsWithAny(name, "compareAnd", "weakCompareAnd", "getAnd")) return Op.ATOMIC;
        boolean ordered = name.endsWith("Volatile") || name.endsWith("Acquire") || name.endsWith("Release");
        if (name.equals("getClass") || name.endsWith("Memory")) return null;
        if (name.startsWith("get")) return ordered ? Op.VOLATILE_READ : Op.READ;
        if (name.startsWith("putOrdered")) return Op.VOLATILE_WRITE;
        if (name.startsWith("put") || name.startsWith("set")) return ordered ? Op.VOLATILE_WRITE : Op.WRITE;
        return null;
    }

    private boolean unsafe(MethodInsnNode call, Op op) {
        boolean onHeap = call.desc.startsWith("(Ljava/lang/Object;J");
        if (!onHeap && !call.desc.startsWith("(J")) return false;
        Type[] arguments = Type.getArgumentTypes(call.desc);
        int address = onHeap ? 1 : 0;
        boolean reads = op == Op.READ || op == Op.VOLATILE_READ;
        Type value = reads ? Type.getReturnType(call.desc) : arguments[address + 1];
        int[] locals = sites.spill(call, arguments);
        sites.before(
                call,
                onHeap ? new VarInsnNode(Opcodes.ALOAD, locals[0]) : op(Opcodes.ACONST_NULL),
                new VarInsnNode(Opcodes.LLOAD, locals[address]),
                sites.site(op, ValueType.of(value.getDescriptor()), null, call.name.startsWith("getAndAdd")),
                sites.hooks.call("unsafe"));
        sites.reload(call, arguments, locals);
        return true;
    }

    private boolean varHandle(MethodInsnNode call, Op op) {
        Type[] arguments = Type.getArgumentTypes(call.desc);
        boolean reads = op == Op.READ || op == Op.VOLATILE_READ;
        int coordinates = arguments.length - (reads ? 0 : call.name.contains("ompareAnd") ? 2 : 1);
        int[] locals = sites.spill(call, arguments);
        boolean hasBase = coordinates > 0 && arguments[0].getSort() >= Type.ARRAY;
        boolean hasIndex = coordinates > 1 && arguments[1].getOpcode(Opcodes.ILOAD) == Opcodes.ILOAD;
        // handle -> handle handle base index site
        sites.before(
                call,
                op(Opcodes.DUP),
                hasBase ? new VarInsnNode(Opcodes.ALOAD, locals[0]) : op(Opcodes.ACONST_NULL),
                hasIndex ? new VarInsnNode(Opcodes.ILOAD, locals[1]) : op(Opcodes.ICONST_M1),
                sites.site(op, ValueType.REFERENCE, null, call.name.startsWith("getAndAdd")),
                sites.hooks.call("varHandle"));
        sites.reload(call, arguments, locals);
        return true;
    }
}
