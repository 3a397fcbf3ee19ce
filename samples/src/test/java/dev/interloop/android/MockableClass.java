package dev.interloop.android;

import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassVisitor;
import net.bytebuddy.jar.asm.ClassWriter;
import net.bytebuddy.jar.asm.FieldVisitor;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import net.bytebuddy.jar.asm.Type;
import org.jspecify.annotations.Nullable;

/**
 * Makes of a real Android class what an Android build puts on the class path of local tests: only the API is left,
 * nothing is final or native, constructors do nothing, and methods throw or return a default.
 */
final class MockableClass extends ClassVisitor {
    private static final int API = Opcodes.ACC_PUBLIC | Opcodes.ACC_PROTECTED;

    private final ClassReader source;
    private final boolean returnsDefaults;

    private MockableClass(ClassReader source, ClassWriter out, boolean returnsDefaults) {
        super(Opcodes.ASM9, out);
        this.source = source;
        this.returnsDefaults = returnsDefaults;
    }

    static byte[] of(byte[] real, boolean returnsDefaults) {
        ClassReader source = new ClassReader(real);
        if ((source.getAccess() & Opcodes.ACC_ENUM) != 0) return real;
        ClassWriter out = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        source.accept(new MockableClass(source, out, returnsDefaults), ClassReader.SKIP_CODE);
        return out.toByteArray();
    }

    @Override
    public void visit(int version, int access, String name, String signature, String parent, String[] interfaces) {
        super.visit(version, access & ~Opcodes.ACC_FINAL, name, signature, parent, interfaces);
    }

    @Override
    public @Nullable FieldVisitor visitField(int access, String name, String type, String signature, Object value) {
        return (access & API) == 0 ? null : super.visitField(access, name, type, signature, value);
    }

    @Override
    public @Nullable MethodVisitor visitMethod(
            int access, String name, String descriptor, String signature, String[] exceptions) {
        if ((access & API) == 0) return null;
        int open = access & ~(Opcodes.ACC_FINAL | Opcodes.ACC_NATIVE);
        MethodVisitor code = super.visitMethod(open, name, descriptor, signature, exceptions);
        if ((access & Opcodes.ACC_ABSTRACT) != 0) return code;
        code.visitCode();
        if (name.equals("<init>")) {
            code.visitVarInsn(Opcodes.ALOAD, 0);
            code.visitMethodInsn(Opcodes.INVOKESPECIAL, source.getSuperName(), name, "()V", false);
            code.visitInsn(Opcodes.RETURN);
        } else if (returnsDefaults) {
            returnDefault(code, Type.getReturnType(descriptor));
        } else {
            String failure = "java/lang/RuntimeException";
            code.visitTypeInsn(Opcodes.NEW, failure);
            code.visitInsn(Opcodes.DUP);
            code.visitLdcInsn("Method " + name + " in " + source.getClassName().replace('/', '.') + " not mocked.");
            code.visitMethodInsn(Opcodes.INVOKESPECIAL, failure, "<init>", "(Ljava/lang/String;)V", false);
            code.visitInsn(Opcodes.ATHROW);
        }
        code.visitMaxs(0, 0);
        return null;
    }

    private static void returnDefault(MethodVisitor code, Type result) {
        code.visitInsn(
                switch (result.getSort()) {
                    case Type.VOID -> Opcodes.NOP;
                    case Type.LONG -> Opcodes.LCONST_0;
                    case Type.FLOAT -> Opcodes.FCONST_0;
                    case Type.DOUBLE -> Opcodes.DCONST_0;
                    case Type.OBJECT, Type.ARRAY -> Opcodes.ACONST_NULL;
                    default -> Opcodes.ICONST_0;
                });
        code.visitInsn(result.getOpcode(Opcodes.IRETURN));
    }
}
