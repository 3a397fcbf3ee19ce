package dev.interloop.agent.rewrite;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * The JVM drops the frames of a class that it loads without verifying, as it does the JDK's, and a busy-wait cannot be
 * recognised without them. The class file still has them.
 */
final class LostFrames {
    private LostFrames() {}

    /** Replaces each method by its twin in the class file, unless another agent has changed it. */
    static void restore(ClassNode type, @Nullable ClassLoader loader) {
        if (!areLost(type)) return;
        ClassNode stored = new ClassNode();
        ClassLoader source = loader != null ? loader : ClassLoader.getPlatformClassLoader();
        try (InputStream in = source.getResourceAsStream(type.name + ".class")) {
            if (in == null) return;
            new ClassReader(in.readAllBytes()).accept(stored, ClassReader.EXPAND_FRAMES);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        for (int i = 0; i < type.methods.size(); i++) {
            for (MethodNode twin : stored.methods) {
                if (isSame(type.methods.get(i), twin)) type.methods.set(i, twin);
            }
        }
    }

    private static boolean areLost(ClassNode type) {
        boolean loops = false;
        for (MethodNode method : type.methods) {
            for (AbstractInsnNode instruction : method.instructions) {
                if (instruction instanceof FrameNode) return false;
                loops |= instruction instanceof JumpInsnNode jump
                        && method.instructions.indexOf(jump.label) < method.instructions.indexOf(jump);
            }
        }
        return loops;
    }

    private static boolean isSame(MethodNode method, MethodNode other) {
        return method.name.equals(other.name)
                && method.desc.equals(other.desc)
                && method.access == other.access
                && Arrays.equals(outline(method), outline(other));
    }

    /** For each instruction: its opcode, and a hash of what it calls. */
    private static int[] outline(MethodNode method) {
        int[] outline = new int[method.instructions.size()];
        int count = 0;
        for (AbstractInsnNode instruction : method.instructions) {
            int target =
                    instruction instanceof MethodInsnNode call ? (call.owner + call.name + call.desc).hashCode() : 0;
            if (instruction.getOpcode() >= 0) outline[count++] = target << Byte.SIZE | instruction.getOpcode();
        }
        return Arrays.copyOf(outline, count);
    }
}
