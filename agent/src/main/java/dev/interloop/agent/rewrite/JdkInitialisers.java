package dev.interloop.agent.rewrite;

import dev.interloop.agent.bridge.HookTable;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Mutes the initialiser of a JDK class that gets no other hooks. It may use collections, which have hooks, and then a
 * switch inside it would block every other task that needs the class.
 */
final class JdkInitialisers {
    /** These are initialised while the JVM starts, or in muted code, and rewriting needs some of them. */
    private static final String[] LEFT_ALONE = {"java/lang/", "jdk/internal/", "sun/in", "sun/reflect/"};

    private JdkInitialisers() {}

    /** Returns nothing if the class needs no change. */
    static byte @Nullable [] mute(String name, byte[] original, HookTable hooks) {
        if (Scope.startsWithAny(name, LEFT_ALONE)) return null;
        ClassReader reader = new ClassReader(original);
        ClassNode outline = new ClassNode();
        reader.accept(outline, ClassReader.SKIP_CODE | ClassReader.SKIP_DEBUG);
        for (MethodNode method : outline.methods) {
            if (method.name.equals("<clinit>")) return rewrite(reader, outline, hooks);
        }
        return null;
    }

    /** Loads what {@link #mute} needs. The sample must have an initialiser. */
    static void rehearse(byte[] sample, HookTable hooks) {
        mute("", sample, hooks);
    }

    private static byte[] rewrite(ClassReader reader, ClassNode outline, HookTable hooks) {
        // The writer copies the other methods without reading them.
        ClassWriter writer = new ClassWriter(reader, ClassWriter.COMPUTE_MAXS);
        MethodNode initialiser = new MethodNode(Opcodes.ACC_STATIC, "<clinit>", "()V", null, null);
        ClassVisitor splitter = new ClassVisitor(Opcodes.ASM9, writer) {
            @Override
            public MethodVisitor visitMethod(int access, String name, String type, String signature, String[] thrown) {
                return name.equals("<clinit>") ? initialiser : super.visitMethod(access, name, type, signature, thrown);
            }
        };
        reader.accept(splitter, ClassReader.EXPAND_FRAMES);
        new EntryRewriter(new MethodSites(outline, new ClassSites(outline.name, null), initialiser, hooks)).mute();
        initialiser.accept(writer);
        return writer.toByteArray();
    }
}
