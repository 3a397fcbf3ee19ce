package dev.interloop.agent.rewrite;

import static dev.interloop.agent.rewrite.MethodSites.op;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Internals;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * A reference such as {@code builder::append} is called by a generated class, which no agent sees. So it is pointed at
 * a forwarder that has the hooks of an ordinary call. The forwarder gets a class of its own, since one that is already
 * loaded cannot gain a method.
 */
final class MethodReferences {
    private static final String FORWARDER = "java/lang/InterloopReference";
    private static final AtomicInteger FORWARDERS = new AtomicInteger();

    private MethodReferences() {}

    static void forward(MethodSites caller, InvokeDynamicInsnNode reference) {
        // A serialisable lambda has another bootstrap method, and must keep its target's name.
        if (caller.holder.jdk
                || !reference.bsm.getName().equals("metafactory")
                || !(reference.bsmArgs[1] instanceof Handle target)) return;
        MethodInsnNode call = callTo(target);
        if (call == null || !UnhookedCalls.mayTouchUnseen(call) || !isInJavaBase(call.owner)) return;

        List<Type> parameters = new ArrayList<>(List.of(Type.getArgumentTypes(call.desc)));
        Type owner = Type.getObjectType(call.owner);
        boolean constructs = call.name.equals("<init>");
        if (!constructs && call.getOpcode() != Opcodes.INVOKESTATIC) parameters.add(0, owner);
        Type[] types = parameters.toArray(new Type[0]);
        String descriptor = Type.getMethodDescriptor(constructs ? owner : Type.getReturnType(call.desc), types);
        String name = caller.method.name.replaceAll("[<>]", "");
        MethodNode method = new MethodNode(Opcodes.ACC_PUBLIC | Opcodes.ACC_STATIC, name, descriptor, null, null);
        ClassNode type = new ClassNode();
        String typeName = FORWARDER + FORWARDERS.incrementAndGet();
        type.visit(Opcodes.V1_8, Opcodes.ACC_PUBLIC | Opcodes.ACC_SYNTHETIC, typeName, null, "java/lang/Object", null);
        type.methods.add(method);
        writeCall(method, call);
        addHooks(new MethodSites(type, caller.holder, method, caller.hooks), caller.line, call);
        define(type);

        reference.bsmArgs[1] = new Handle(Opcodes.H_INVOKESTATIC, typeName, name, descriptor, false);
        // A captured argument must have exactly the type of the static method's parameter.
        Type[] captured = Arrays.copyOf(types, Type.getArgumentCount(reference.desc));
        reference.desc = Type.getMethodDescriptor(Type.getReturnType(reference.desc), captured);
    }

    private static @Nullable MethodInsnNode callTo(Handle target) {
        int opcode = switch (target.getTag()) {
            case Opcodes.H_INVOKEVIRTUAL -> Opcodes.INVOKEVIRTUAL;
            case Opcodes.H_INVOKEINTERFACE -> Opcodes.INVOKEINTERFACE;
            case Opcodes.H_INVOKESTATIC -> Opcodes.INVOKESTATIC;
            case Opcodes.H_NEWINVOKESPECIAL -> Opcodes.INVOKESPECIAL;
            default -> Opcodes.NOP;
        };
        if (opcode == Opcodes.NOP || target.getOwner().equals(Bridge.NAME)) return null;
        return new MethodInsnNode(opcode, target.getOwner(), target.getName(), target.getDesc(), target.isInterface());
    }

    /** The forwarder lives in {@code java.base}, which can name only its own classes. */
    private static boolean isInJavaBase(String owner) {
        return owner.startsWith("java/")
                && Object.class.getModule().getPackages().contains(packageOf(owner));
    }

    private static String packageOf(String owner) {
        return owner.substring(0, owner.lastIndexOf('/')).replace('/', '.');
    }

    private static void writeCall(MethodNode method, MethodInsnNode call) {
        InsnList code = method.instructions;
        if (call.name.equals("<init>"))
            code.add(MethodSites.code(new TypeInsnNode(Opcodes.NEW, call.owner), op(Opcodes.DUP)));
        for (Type parameter : Type.getArgumentTypes(method.desc)) {
            code.add(new VarInsnNode(parameter.getOpcode(Opcodes.ILOAD), method.maxLocals));
            method.maxLocals += parameter.getSize();
        }
        code.add(call);
        code.add(op(Type.getReturnType(method.desc).getOpcode(Opcodes.IRETURN)));
    }

    private static void addHooks(MethodSites sites, int line, MethodInsnNode call) {
        sites.line = line;
        AllocationRewriter allocations = new AllocationRewriter(sites);
        for (AbstractInsnNode instruction : sites.method.instructions.toArray()) {
            if (instruction == call) new CallRewriter(sites).visit(call);
            allocations.visit(instruction);
        }
    }

    private static void define(ClassNode type) {
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        type.accept(writer);
        try {
            Internals.trustedLookup().defineClass(writer.toByteArray());
        } catch (IllegalAccessException e) {
            throw new IllegalStateException("cannot define a class in java.lang", e);
        }
    }
}
