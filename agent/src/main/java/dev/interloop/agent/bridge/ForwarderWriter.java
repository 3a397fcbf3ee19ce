package dev.interloop.agent.bridge;

import java.lang.reflect.Method;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;

/** Writes the agent's end of the bridge: one class that passes each hook to its model, and implements {@link Jvm}. */
final class ForwarderWriter {
    private static final String NAME = Type.getInternalName(Jvm.class) + "Forwarder";

    private ForwarderWriter() {}

    static byte[] write(HookTable hooks) {
        ClassWriter out =
                BridgeWriter.newClass(Opcodes.ACC_PUBLIC, NAME, BridgeWriter.HOOKS, Type.getInternalName(Jvm.class));
        for (HookMethod hook : hooks.all()) forwardToModel(out, hook);
        for (Method method : Jvm.class.getDeclaredMethods()) forwardToBridge(out, method);
        return out.toByteArray();
    }

    /** Whether the method concerns the bridge itself, rather than Unsafe. */
    static boolean isOwnState(Method method) {
        String name = method.getName();
        return name.endsWith("Owner") || name.endsWith("Depth") || name.endsWith("mute");
    }

    private static void forwardToModel(ClassWriter out, HookMethod hook) {
        GeneratorAdapter code = BridgeWriter.method(out, Opcodes.ACC_PUBLIC, hook.stubName, hook.stubDescriptor);
        if (hook.kind != HookMethod.Kind.OUTSIDE) {
            Type task = Type.getArgumentTypes(hook.descriptor)[0];
            code.visitMethodInsn(Opcodes.INVOKESTATIC, task.getInternalName(), "running", "()" + task, false);
        }
        for (int i = 0; i < hook.parameters.length; i++) {
            code.loadArg(i);
            if (hook.parameters[i].getSort() >= Type.ARRAY) code.checkCast(hook.parameters[i]);
        }
        code.visitMethodInsn(Opcodes.INVOKESTATIC, hook.owner, hook.name, hook.descriptor, false);
        BridgeWriter.finish(code);
    }

    private static void forwardToBridge(ClassWriter out, Method method) {
        String name = method.getName();
        String descriptor = Type.getMethodDescriptor(method);
        GeneratorAdapter code = BridgeWriter.method(out, Opcodes.ACC_PUBLIC, name, descriptor);
        code.loadArgs();
        if (!isOwnState(method)) {
            code.visitMethodInsn(Opcodes.INVOKESTATIC, Bridge.NAME, "jvm$" + name, descriptor, false);
        } else if (name.startsWith("get")) {
            String type = Type.getDescriptor(method.getReturnType());
            code.visitFieldInsn(Opcodes.GETSTATIC, Bridge.NAME, name.substring(3), type);
        } else if (name.startsWith("set")) {
            String type = Type.getDescriptor(method.getParameterTypes()[0]);
            code.visitFieldInsn(Opcodes.PUTSTATIC, Bridge.NAME, name.substring(3), type);
        } else {
            code.visitMethodInsn(Opcodes.INVOKESTATIC, Bridge.NAME, name, descriptor, false);
        }
        BridgeWriter.finish(code);
    }
}
