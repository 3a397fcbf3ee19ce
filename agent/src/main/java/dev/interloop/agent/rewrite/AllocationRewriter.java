package dev.interloop.agent.rewrite;

import static dev.interloop.agent.rewrite.MethodSites.op;
import static dev.interloop.agent.rewrite.MethodSites.opcode;

import java.util.ArrayDeque;
import java.util.Deque;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Reports each new object once: from the first hooked constructor that it runs, or else from where it is made. */
final class AllocationRewriter {
    private static final String[] PASS_OBJECTS_ON = {"java/util/function/", "java/util/Objects", "java/lang/Object"};

    private final MethodSites sites;
    /** The NEW instructions whose constructor calls are still to come. */
    private final Deque<TypeInsnNode> unconstructed = new ArrayDeque<>();

    private final String allocated;
    private boolean constructed;

    AllocationRewriter(MethodSites sites) {
        this.sites = sites;
        allocated = sites.holder.jdk ? "allocatedByJdk" : "allocated";
        constructed = !sites.method.name.equals("<init>");
    }

    /** Whether {@code this} may be passed to a hook at the instruction last visited. */
    boolean constructed() {
        return constructed;
    }

    void visit(AbstractInsnNode instruction) {
        int opcode = instruction.getOpcode();
        if (opcode == Opcodes.NEW) {
            unconstructed.push((TypeInsnNode) instruction);
        } else if (opcode == Opcodes.NEWARRAY || opcode == Opcodes.ANEWARRAY || opcode == Opcodes.MULTIANEWARRAY) {
            reportResult(instruction);
        } else if (instruction instanceof InvokeDynamicInsnNode call) {
            boolean lambda = call.bsm.getOwner().equals("java/lang/invoke/LambdaMetafactory");
            if (lambda && !call.desc.startsWith("()")) reportResult(call);
            else if (call.bsm.getOwner().equals("java/lang/invoke/StringConcatFactory")) stampResult(call);
        } else if (instruction instanceof MethodInsnNode call) {
            if (call.name.equals("<init>")) visitConstructorCall(call);
            else if (returnsNewObject(call)) reportResult(call);
            else if (mayReturnNewObject(call)) stampResult(call);
        }
    }

    private static boolean returnsNewObject(MethodInsnNode call) {
        return switch (call.name) {
            case "clone" -> CallRewriter.isNativeClone(call);
            case "copyOf", "copyOfRange" -> call.owner.equals("java/util/Arrays");
            case "newInstance", "newProxyInstance" -> call.owner.startsWith("java/lang/reflect/");
            case "toCharArray", "split" -> call.owner.equals("java/lang/String");
            case "getBytes" -> call.owner.equals("java/lang/String") && call.desc.endsWith("[B");
            case "allocate", "allocateDirect", "wrap" -> call.owner.startsWith("java/nio/");
            default -> false;
        };
    }

    private static boolean mayReturnNewObject(MethodInsnNode call) {
        return call.desc.endsWith(";")
                && Scope.isUnhookedJdk(call.owner)
                && !Scope.startsWithAny(call.owner, PASS_OBJECTS_ON)
                && !call.name.equals("append");
    }

    /** The object may be old, so it is not reported as new, but it gets a repeatable identity hash if it has none. */
    private void stampResult(AbstractInsnNode instruction) {
        if (!sites.holder.jdk) sites.after(instruction, op(Opcodes.DUP), sites.hooks.call("received"));
    }

    private void visitConstructorCall(MethodInsnNode call) {
        boolean unhooked = Scope.isUnhookedJdk(call.owner) || Scope.isTool(call.owner);
        TypeInsnNode allocation = unconstructed.peek();
        if (allocation != null && allocation.desc.equals(call.owner)) {
            unconstructed.pop();
            if (!unhooked || !staysOnStack(allocation)) return;
            if (call.owner.equals("java/lang/String")) stampResult(call);
            else reportResult(call);
        } else if (!constructed) {
            constructed = true;
            if (unhooked) sites.after(call, new VarInsnNode(Opcodes.ALOAD, 0), sites.hooks.call(allocated));
        }
    }

    private static boolean staysOnStack(TypeInsnNode allocation) {
        AbstractInsnNode next = MethodSites.next(allocation);
        return next != null && next.getOpcode() == Opcodes.DUP && opcode(MethodSites.next(next)) != Opcodes.ASTORE;
    }

    private void reportResult(AbstractInsnNode instruction) {
        String hook = instruction.getOpcode() == Opcodes.MULTIANEWARRAY ? "allocatedNested" : allocated;
        sites.after(instruction, op(Opcodes.DUP), sites.hooks.call(hook));
    }
}
