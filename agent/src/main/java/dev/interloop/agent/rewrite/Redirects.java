package dev.interloop.agent.rewrite;

import dev.interloop.agent.bridge.HookMethod;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;

/** Sends calls to native methods, and reads of machine-dependent constants, to their models. */
final class Redirects {
    private final MethodSites sites;

    Redirects(MethodSites sites) {
        this.sites = sites;
    }

    /** Returns whether the instruction has been dealt with. */
    boolean visit(AbstractInsnNode instruction) {
        if (instruction instanceof MethodInsnNode call && countsTimeOutDown(call)) {
            sites.after(call, sites.hooks.call("timeOutClock"));
            return true;
        }
        if (instruction instanceof MethodInsnNode call) {
            MethodInsnNode stub = stubFor(call.owner, call.name, call.desc, call.getOpcode() == Opcodes.INVOKESTATIC);
            if (stub != null) sites.method.instructions.set(call, stub);
            return stub != null;
        }
        if (instruction instanceof InvokeDynamicInsnNode call) redirectMethodReference(call);
        if (!(instruction instanceof FieldInsnNode read) || read.getOpcode() != Opcodes.GETSTATIC) return false;
        List<HookMethod> hooks = sites.hooks.on(HookMethod.Kind.CONSTANT, read.owner, read.name, read.desc);
        if (hooks.isEmpty()) return false;
        Type type = Type.getType(read.desc);
        if (type.getSort() >= Type.ARRAY)
            sites.after(read, new TypeInsnNode(Opcodes.CHECKCAST, type.getInternalName()));
        sites.after(read, hooks.get(0).call());
        return true;
    }

    /** In {@code java.util.concurrent}, only the schedulers compare a reading with another thread's. */
    private boolean countsTimeOutDown(MethodInsnNode call) {
        String name = sites.type.name;
        return call.name.equals("nanoTime")
                && call.owner.equals("java/lang/System")
                && name.startsWith("java/util/concurrent/")
                && !name.contains("Schedule");
    }

    private void redirectMethodReference(InvokeDynamicInsnNode call) {
        // A serialisable lambda has another bootstrap method, and must keep its target's name.
        if (!call.bsm.getName().equals("metafactory") || !(call.bsmArgs[1] instanceof Handle target)) return;
        boolean isStatic = target.getTag() == Opcodes.H_INVOKESTATIC;
        MethodInsnNode stub = stubFor(target.getOwner(), target.getName(), target.getDesc(), isStatic);
        if (stub == null) return;
        call.bsmArgs[1] = new Handle(Opcodes.H_INVOKESTATIC, stub.owner, stub.name, stub.desc, false);
        if (!isStatic && Type.getArgumentCount(call.desc) == 1) {
            // A captured argument must have exactly the type of the static method's parameter.
            call.desc = Type.getMethodDescriptor(Type.getReturnType(call.desc), Type.getArgumentTypes(stub.desc)[0]);
        }
    }

    private @Nullable MethodInsnNode stubFor(String owner, String name, String descriptor, boolean isStatic) {
        List<HookMethod> hooks = sites.hooks.on(HookMethod.Kind.REDIRECT, owner, name, descriptor);
        if (hooks.isEmpty() && !isStatic && (name.equals("wait") || name.startsWith("notify"))) {
            // These are final in Object, under whatever type they are called.
            hooks = sites.hooks.on(HookMethod.Kind.REDIRECT, "java/lang/Object", name, descriptor);
        } else if (hooks.isEmpty() && isStatic && ThreadStatics.inheritedBy(owner, name, descriptor, sites)) {
            hooks = sites.hooks.on(HookMethod.Kind.REDIRECT, "java/lang/Thread", name, descriptor);
        }
        return hooks.isEmpty() ? null : hooks.get(0).call();
    }
}
