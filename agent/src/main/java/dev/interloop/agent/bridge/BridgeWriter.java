package dev.interloop.agent.bridge;

import static org.objectweb.asm.Opcodes.ACC_ABSTRACT;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.GETSTATIC;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.PUTSTATIC;

import java.lang.reflect.Method;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;

/**
 * Writes the class that rewritten code calls. It lives in {@code java.lang}, which every class can see, and has a
 * static stub for each hook. A stub decides whether the calling thread is under control, and if so mutes it and calls
 * the model through an abstract class that the forwarder extends.
 */
final class BridgeWriter {
    static final String HOOKS = "java/lang/InterloopHooks";
    static final String UNSAFE = "jdk/internal/misc/Unsafe";

    private static final String THREAD = "Ljava/lang/Thread;";

    private final HookTable hooks;
    private final boolean dormant;
    private final ClassWriter out = newClass(ACC_PUBLIC, Bridge.NAME, "java/lang/Object");

    BridgeWriter(HookTable hooks, boolean dormant) {
        this.dormant = dormant;
        this.hooks = hooks;
    }

    static ClassWriter newClass(int access, String name, String parent, String... interfaces) {
        ClassWriter out = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
        out.visit(Opcodes.V17, access, name, null, parent, interfaces);
        GeneratorAdapter code = method(out, ACC_PUBLIC, "<init>", "()V");
        code.loadThis();
        code.visitMethodInsn(Opcodes.INVOKESPECIAL, parent, "<init>", "()V", false);
        finish(code);
        return out;
    }

    static GeneratorAdapter method(ClassWriter out, int access, String name, String descriptor) {
        return new GeneratorAdapter(out.visitMethod(access, name, descriptor, null, null), access, name, descriptor);
    }

    static void finish(GeneratorAdapter code) {
        code.returnValue();
        code.endMethod();
    }

    byte[] abstractHooks() {
        ClassWriter type = newClass(ACC_PUBLIC | ACC_ABSTRACT, HOOKS, "java/lang/Object");
        for (HookMethod hook : hooks.all()) {
            type.visitMethod(ACC_PUBLIC | ACC_ABSTRACT, hook.stubName, hook.stubDescriptor, null, null);
        }
        return type.toByteArray();
    }

    byte[] bridge() throws ReflectiveOperationException {
        out.visitField(ACC_PUBLIC | ACC_STATIC, "Owner", THREAD, null, null);
        out.visitField(ACC_STATIC, "outsider", THREAD, null, null);
        out.visitField(ACC_PUBLIC | ACC_STATIC, "Depth", "I", null, null);
        out.visitField(ACC_PUBLIC | ACC_STATIC, "hooks", "L" + HOOKS + ";", null, null);
        out.visitField(ACC_PUBLIC | ACC_STATIC, "proceed", "Ljava/lang/Object;", null, null);
        writeDepthChange("mute", 1);
        writeDepthChange("unmute", -1);
        for (HookMethod hook : hooks.all()) {
            if (hook.kind == HookMethod.Kind.OUTSIDE) continue;
            writeStub(hook);
            writeLiveStub(hook);
        }
        for (Method method : Jvm.class.getDeclaredMethods()) {
            if (!ForwarderWriter.isOwnState(method)) writeUnsafeCall(method);
        }
        return out.toByteArray();
    }

    private GeneratorAdapter stub(String name, String descriptor, String inlining) {
        GeneratorAdapter code = method(out, ACC_PUBLIC | ACC_STATIC, name, descriptor);
        code.visitAnnotation("Ljdk/internal/vm/annotation/" + inlining + ";", true);
        code.visitAnnotation("Ljdk/internal/vm/annotation/Hidden;", true);
        return code;
    }

    private void writeDepthChange(String name, int change) {
        GeneratorAdapter code = stub(name, "()V", "ForceInline");
        if (!dormant) changeDepthIfOwner(code, change);
        finish(code);
    }

    /** The part that is inlined. Ordinary code pays one load and one branch, and muted code little more. */
    private void writeStub(HookMethod hook) {
        GeneratorAdapter code = stub(hook.stubName, hook.stubDescriptor, "ForceInline");
        if (!dormant) callLiveStub(code, hook);
        uncontrolled(code, hook);
        finish(code);
    }

    private void callLiveStub(GeneratorAdapter code, HookMethod hook) {
        Label live = new Label();
        Label idle = new Label();
        code.visitFieldInsn(GETSTATIC, Bridge.NAME, "Owner", THREAD);
        code.ifNull(idle);
        if (!hook.evenMuted) {
            code.visitFieldInsn(GETSTATIC, Bridge.NAME, "Depth", "I");
            code.ifZCmp(GeneratorAdapter.EQ, live);
            if (hooks.outsideTwin(hook) != null) unlessOwner(code, live);
            code.goTo(idle);
        }
        code.mark(live);
        code.loadArgs();
        code.visitMethodInsn(INVOKESTATIC, Bridge.NAME, hook.stubName + "$live", hook.stubDescriptor, false);
        code.returnValue();
        code.mark(idle);
    }

    private void writeLiveStub(HookMethod hook) {
        GeneratorAdapter code = stub(hook.stubName + "$live", hook.stubDescriptor, "DontInline");
        Label outside = new Label();
        Label muted = new Label();
        Label start = new Label();
        Label end = new Label();
        Label thrown = new Label();
        code.visitTryCatchBlock(start, end, thrown, null);
        unlessOwner(code, outside);
        if (!hook.evenMuted) {
            code.visitFieldInsn(GETSTATIC, Bridge.NAME, "Depth", "I");
            code.ifZCmp(GeneratorAdapter.NE, muted);
        }
        changeDepth(code, 1);
        code.mark(start);
        callModel(code, hook);
        code.mark(end);
        // A thread that was given up as stuck comes back as an outsider, and must leave the depth alone.
        changeDepthIfOwner(code, -1);
        code.returnValue();
        code.mark(thrown);
        changeDepthIfOwner(code, -1);
        code.throwException();
        code.mark(outside);
        HookMethod twin = hooks.outsideTwin(hook);
        if (twin != null) callOutside(code, twin, muted);
        code.mark(muted);
        uncontrolled(code, hook);
        finish(code);
    }

    /** The hook itself may meet hooks, by loading a class, and must not run again for those. */
    private static void callOutside(GeneratorAdapter code, HookMethod twin, Label skip) {
        code.visitMethodInsn(INVOKESTATIC, "java/lang/Thread", "currentThread", "()" + THREAD, false);
        code.visitFieldInsn(GETSTATIC, Bridge.NAME, "outsider", THREAD);
        code.visitJumpInsn(Opcodes.IF_ACMPEQ, skip);
        code.visitMethodInsn(INVOKESTATIC, "java/lang/Thread", "currentThread", "()" + THREAD, false);
        code.visitFieldInsn(PUTSTATIC, Bridge.NAME, "outsider", THREAD);
        callModel(code, twin);
        code.visitInsn(Opcodes.ACONST_NULL);
        code.visitFieldInsn(PUTSTATIC, Bridge.NAME, "outsider", THREAD);
    }

    private static void callModel(GeneratorAdapter code, HookMethod hook) {
        code.visitFieldInsn(GETSTATIC, Bridge.NAME, "hooks", "L" + HOOKS + ";");
        code.loadArgs();
        code.visitMethodInsn(INVOKEVIRTUAL, HOOKS, hook.stubName, hook.stubDescriptor, false);
    }

    private static void unlessOwner(GeneratorAdapter code, Label otherwise) {
        code.visitMethodInsn(INVOKESTATIC, "java/lang/Thread", "currentThread", "()" + THREAD, false);
        code.visitFieldInsn(GETSTATIC, Bridge.NAME, "Owner", THREAD);
        code.visitJumpInsn(Opcodes.IF_ACMPNE, otherwise);
    }

    private static void changeDepthIfOwner(GeneratorAdapter code, int change) {
        Label done = new Label();
        unlessOwner(code, done);
        changeDepth(code, change);
        code.mark(done);
    }

    private static void changeDepth(GeneratorAdapter code, int change) {
        code.visitFieldInsn(GETSTATIC, Bridge.NAME, "Depth", "I");
        code.push(change);
        code.visitInsn(Opcodes.IADD);
        code.visitFieldInsn(PUTSTATIC, Bridge.NAME, "Depth", "I");
    }

    /** Leaves the stub's result for a thread that is not under control. */
    private static void uncontrolled(GeneratorAdapter code, HookMethod hook) {
        if (hook.kind == HookMethod.Kind.REDIRECT) {
            String target = hook.targets.get(0);
            String descriptor = target.substring(target.indexOf('('));
            boolean hasReceiver = Type.getArgumentCount(descriptor) < hook.parameters.length;
            String owner = target.substring(0, target.indexOf('.'));
            for (int i = 0; i < hook.parameters.length; i++) {
                code.loadArg(i);
                if (i == 0 && hasReceiver) code.checkCast(Type.getObjectType(owner));
            }
            code.visitMethodInsn(
                    hasReceiver ? INVOKEVIRTUAL : INVOKESTATIC,
                    owner,
                    target.substring(target.indexOf('.') + 1, target.indexOf('(')),
                    descriptor,
                    false);
        } else if (hook.returnsValue() && hook.kind == HookMethod.Kind.INTERCEPT) {
            code.visitFieldInsn(GETSTATIC, Bridge.NAME, "proceed", "Ljava/lang/Object;");
        } else if (hook.returnsValue()) {
            code.loadArg(0);
        }
    }

    private void writeUnsafeCall(Method method) throws ReflectiveOperationException {
        Method real = Class.forName(UNSAFE.replace('/', '.')).getMethod(method.getName(), method.getParameterTypes());
        GeneratorAdapter code = stub("jvm$" + method.getName(), Type.getMethodDescriptor(method), "ForceInline");
        code.visitMethodInsn(INVOKESTATIC, UNSAFE, "getUnsafe", "()L" + UNSAFE + ";", false);
        code.loadArgs();
        code.visitMethodInsn(INVOKEVIRTUAL, UNSAFE, real.getName(), Type.getMethodDescriptor(real), false);
        // Offsets have grown from int to long between JDKs.
        if (real.getReturnType() != method.getReturnType())
            code.cast(Type.getReturnType(real), Type.getReturnType(method));
        finish(code);
    }
}
