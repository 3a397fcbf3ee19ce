package dev.interloop.agent.rewrite;

import static dev.interloop.agent.rewrite.MethodSites.code;
import static dev.interloop.agent.rewrite.MethodSites.op;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.HookMethod;
import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Adds what happens when a method is entered or left: interception, and muting. */
final class EntryRewriter {
    private final MethodSites sites;
    private final MethodNode method;

    EntryRewriter(MethodSites sites) {
        this.sites = sites;
        method = sites.method;
    }

    void mute() {
        boolean announced = method.name.equals("<clinit>") && !sites.holder.jdk;
        for (AbstractInsnNode instruction : method.instructions.toArray()) {
            if (MethodSites.isReturn(instruction)) method.instructions.insertBefore(instruction, unmute(announced));
        }
        InsnList entry = code(bridge("mute"));
        if (announced) entry.add(code(new LdcInsnNode(sites.type.name), sites.hooks.call("initialising")));
        sites.surround(entry, unmute(announced));
    }

    /** Mutes a method of a {@linkplain Scope#isSink sink} for as long as it runs on an old instance. */
    private void muteIfConsole() {
        if (!sites.isMethodOfSink()) return;
        for (AbstractInsnNode instruction : method.instructions.toArray()) {
            if (MethodSites.isReturn(instruction))
                method.instructions.insertBefore(instruction, onThis("unmuteIfConsole"));
        }
        sites.surround(onThis("muteIfConsole"), onThis("unmuteIfConsole"));
    }

    private InsnList onThis(String hook) {
        return code(new VarInsnNode(Opcodes.ALOAD, 0), sites.hooks.call(hook));
    }

    private InsnList unmute(boolean announced) {
        return announced ? code(sites.hooks.call("initialised"), bridge("unmute")) : code(bridge("unmute"));
    }

    private static MethodInsnNode bridge(String name) {
        return new MethodInsnNode(Opcodes.INVOKESTATIC, Bridge.NAME, name, "()V", false);
    }

    void follow() {
        for (HookMethod hook : sites.hooks.on(HookMethod.Kind.AFTER, sites.type.name, method.name, method.desc)) {
            for (AbstractInsnNode instruction : method.instructions.toArray()) {
                if (!MethodSites.isReturn(instruction)) continue;
                VarInsnNode receiver = new VarInsnNode(Opcodes.ALOAD, 0);
                // result -> result receiver result
                if (hook.parameterCount() == 2) sites.before(instruction, op(Opcodes.DUP), receiver, op(Opcodes.SWAP));
                else if (hook.parameterCount() == 1) sites.before(instruction, receiver);
                sites.before(instruction, hook.call());
            }
        }
    }

    void intercept() {
        muteIfConsole();
        for (HookMethod hook : sites.hooks.on(HookMethod.Kind.INTERCEPT, sites.type.name, method.name, method.desc)) {
            List<Type> parameters = new ArrayList<>(List.of(Type.getArgumentTypes(method.desc)));
            if (!sites.isStatic()) parameters.add(0, Type.getObjectType(sites.type.name));
            InsnList code = new InsnList();
            int local = 0;
            for (Type parameter : parameters.subList(0, hook.parameterCount())) {
                code.add(new VarInsnNode(parameter.getOpcode(Opcodes.ILOAD), local));
                local += parameter.getSize();
            }
            code.add(hook.call());
            if ((method.access & Opcodes.ACC_SYNCHRONIZED) != 0 && !sites.isStatic()) withoutMonitor(code);
            if (hook.returnsValue()) returnUnlessProceed(code, parameters);
            method.instructions.insert(code);
        }
    }

    /** The hook may switch tasks, and a suspended task must hold no real monitor. */
    private void withoutMonitor(InsnList call) {
        LabelNode start = new LabelNode();
        LabelNode end = new LabelNode();
        LabelNode handler = new LabelNode();
        call.insert(code(new VarInsnNode(Opcodes.ALOAD, 0), op(Opcodes.MONITOREXIT), start));
        call.add(code(end, new VarInsnNode(Opcodes.ALOAD, 0), op(Opcodes.MONITORENTER)));
        method.instructions.add(handler);
        sites.frame(method.instructions, new Object[] {sites.type.name}, "java/lang/Throwable");
        method.instructions.add(code(new VarInsnNode(Opcodes.ALOAD, 0), op(Opcodes.MONITORENTER), op(Opcodes.ATHROW)));
        method.tryCatchBlocks.add(new TryCatchBlockNode(start, end, handler, null));
    }

    private void returnUnlessProceed(InsnList code, List<Type> parameters) {
        LabelNode proceed = new LabelNode();
        Type result = Type.getReturnType(method.desc);
        code.add(op(Opcodes.DUP));
        code.add(new FieldInsnNode(Opcodes.GETSTATIC, Bridge.NAME, "proceed", "Ljava/lang/Object;"));
        code.add(new JumpInsnNode(Opcodes.IF_ACMPEQ, proceed));
        if (result.getSort() != Type.VOID) {
            MethodNode unboxing = new MethodNode();
            new GeneratorAdapter(unboxing, Opcodes.ACC_STATIC, "unbox", "()V").unbox(result);
            code.add(unboxing.instructions);
        }
        code.add(op(result.getOpcode(Opcodes.IRETURN)));
        code.add(proceed);
        Object[] locals = new Object[parameters.size()];
        for (int i = 0; i < locals.length; i++) locals[i] = frameType(parameters.get(i));
        sites.frame(code, locals, "java/lang/Object");
        code.add(op(Opcodes.POP));
    }

    private static Object frameType(Type type) {
        return switch (type.getSort()) {
            case Type.ARRAY, Type.OBJECT -> type.getInternalName();
            case Type.LONG -> Opcodes.LONG;
            case Type.DOUBLE -> Opcodes.DOUBLE;
            case Type.FLOAT -> Opcodes.FLOAT;
            default -> Opcodes.INTEGER;
        };
    }
}
