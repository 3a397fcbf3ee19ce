package dev.interloop.agent.rewrite;

import static dev.interloop.agent.rewrite.MethodSites.op;

import dev.interloop.agent.trace.Op;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Makes visible what a call into code without hooks may do to its receiver and its arguments. */
final class CallRewriter {
    private final MethodSites sites;

    CallRewriter(MethodSites sites) {
        this.sites = sites;
    }

    static boolean isNativeClone(MethodInsnNode call) {
        return call.desc.equals("()Ljava/lang/Object;")
                && call.name.equals("clone")
                && (call.owner.startsWith("[") || call.owner.equals("java/lang/Object"));
    }

    void visit(MethodInsnNode call) {
        if (isNativeClone(call)) {
            sites.before(call, op(Opcodes.DUP), sites.site(Op.READ), sites.hooks.call("cloning"));
            return;
        }
        if (mayDereference(call)) sites.before(call, op(Opcodes.DUP), sites.hooks.call("mayDereference"));
        if (takesResultBack(call)) sites.before(call, sites.hooks.call("resultUsed"));
        if (resultCanBeSaved(call)) sites.before(call, sites.hooks.call("resultUnused"));
        if (call.owner.equals("java/lang/System") && call.name.equals("arraycopy")) return;
        if (UnhookedCalls.allocatesBuffer(call))
            sites.after(call, op(Opcodes.DUP), sites.hooks.call("allocatedBuffer"));
        if (call.owner.equals("java/lang/reflect/Field") && UnhookedCalls.isFieldAccessor(call))
            hookReflectedField(call);
        else if (UnhookedCalls.isIndirect(call)) hookIndirectCall(call);
        else hookOperands(call);
    }

    private void hookReflectedField(MethodInsnNode call) {
        Type[] arguments = Type.getArgumentTypes(call.desc);
        int[] locals = sites.spill(call, arguments);
        AbstractInsnNode site = sites.site(call.name.startsWith("get") ? Op.READ : Op.WRITE);
        sites.before(call, op(Opcodes.DUP), load(locals[0]), site, sites.hooks.call("reflectedField"));
        sites.reload(call, arguments, locals);
    }

    private void hookIndirectCall(MethodInsnNode call) {
        Type[] arguments = Type.getArgumentTypes(call.desc);
        int[] locals = sites.spill(call, arguments);
        // callee -> callee callee operands site
        sites.before(
                call,
                op(Opcodes.DUP),
                new IntInsnNode(Opcodes.SIPUSH, arguments.length),
                new TypeInsnNode(Opcodes.ANEWARRAY, "java/lang/Object"));
        for (int i = 0; i < arguments.length; i++) {
            if (arguments[i].getSort() < Type.ARRAY) continue;
            sites.before(
                    call, op(Opcodes.DUP), new IntInsnNode(Opcodes.SIPUSH, i), load(locals[i]), op(Opcodes.AASTORE));
        }
        sites.before(call, sites.site(Op.CALL), sites.hooks.call("invoking"));
        sites.reload(call, arguments, locals);
    }

    /** The call's first hook starts its step, and the others add to it. */
    private void hookOperands(MethodInsnNode call) {
        boolean files = UnhookedCalls.usesFiles(call);
        boolean receiver = !files && UnhookedCalls.mayHaveOpaqueReceiver(call);
        if (files) sites.before(call, sites.site(Op.CALL), sites.hooks.call("fileSystem"));
        if (!receiver && !UnhookedCalls.passesAny(call)) return;
        Type[] arguments = Type.getArgumentTypes(call.desc);
        int[] locals = sites.spill(call, arguments);
        if (receiver) {
            AbstractInsnNode site = sites.site(UnhookedCalls.onlyLooks(call) ? Op.READ : Op.CALL);
            sites.before(call, op(Opcodes.DUP), site, sites.hooks.call("receiver"));
        }
        boolean first = !files && !receiver;
        for (int i = 0; UnhookedCalls.isUnhooked(call) && i < arguments.length; i++) {
            if (!UnhookedCalls.mayBeUsed(call, arguments[i])) continue;
            pass(call, locals[i], UnhookedCalls.onlyReads(call, arguments[i]) ? Op.READ : Op.WRITE, first);
            first = false;
        }
        if (receiver && UnhookedCalls.mayCallBack(call)) {
            // The arguments were spilled last to first, so the local after the first one's is free.
            int kept = locals[0] + arguments[0].getSize();
            sites.before(call, op(Opcodes.DUP), new VarInsnNode(Opcodes.ASTORE, kept));
            sites.after(call, load(kept), sites.hooks.call("returned"));
        }
        sites.reload(call, arguments, locals);
    }

    void visit(InvokeDynamicInsnNode call) {
        MethodReferences.forward(sites, call);
        // String concatenation calls `toString` on its operands from code without hooks.
        if (!call.bsm.getOwner().equals("java/lang/invoke/StringConcatFactory")) return;
        Type[] arguments = Type.getArgumentTypes(call.desc);
        int[] locals = sites.spill(call, arguments);
        boolean first = true;
        for (int i = 0; i < arguments.length; i++) {
            if (!UnhookedCalls.mayBeText(arguments[i])) continue;
            pass(call, locals[i], Op.READ, first);
            first = false;
        }
        sites.reload(call, arguments, locals);
    }

    private void pass(AbstractInsnNode call, int local, Op op, boolean first) {
        sites.before(call, load(local), sites.site(op), sites.hooks.call(first ? "argument" : "furtherArgument"));
    }

    private static VarInsnNode load(int local) {
        return new VarInsnNode(Opcodes.ALOAD, local);
    }

    /** Any class of the program could be a subclass of a reference. */
    private boolean mayDereference(MethodInsnNode call) {
        boolean virtual = call.getOpcode() == Opcodes.INVOKEVIRTUAL || call.getOpcode() == Opcodes.INVOKESPECIAL;
        return virtual
                && !sites.holder.jdk
                && call.name.equals("get")
                && call.desc.equals("()Ljava/lang/Object;")
                && (!Scope.isJdkName(call.owner) || call.owner.startsWith("java/lang/ref/"));
    }

    /** An override or a wrapper may look at the result that its own caller discards. */
    private static boolean takesResultBack(MethodInsnNode call) {
        return call.name.equals("shutdownNow") && MethodSites.opcode(MethodSites.next(call)) != Opcodes.ARETURN;
    }

    /** Calls that conflict less when nobody looks at what they return. */
    private static boolean resultCanBeSaved(MethodInsnNode call) {
        int next = MethodSites.opcode(MethodSites.next(call));
        if (next != Opcodes.POP && next != Opcodes.POP2) return false;
        return call.name.equals("shutdownNow")
                || (call.owner.startsWith("java/util/concurrent/atomic/Atomic")
                        && call.name.matches("(increment|decrement|add)AndGet|getAnd(Increment|Decrement|Add)"));
    }
}
