package dev.interloop.agent.rewrite;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InsnNode;

class ClassDigestTest {
    @Test
    void ignoresTheOrderOfMethodsAndNothingElse() throws IOException {
        long digest = digestAfter(type -> {});

        assertThat(digestAfter(type -> Collections.reverse(type.methods))).isEqualTo(digest);
        assertThat(List.of(
                        digestAfter(type -> type.methods.get(3).instructions.insert(new InsnNode(Opcodes.NOP))),
                        digestAfter(type -> type.methods.remove(3)),
                        digestAfter(type -> type.fields.get(0).access ^= Opcodes.ACC_FINAL),
                        digestAfter(type -> type.sourceFile = null)))
                .doesNotContain(digest)
                .doesNotHaveDuplicates();
    }

    private static long digestAfter(Consumer<ClassNode> change) throws IOException {
        ClassReader reader = new ClassReader(BitSet.class.getName());
        ClassNode type = new ClassNode();
        reader.accept(type, 0);
        change.accept(type);
        ClassWriter writer = new ClassWriter(reader, 0);
        type.accept(writer);
        return ClassDigest.of(writer.toByteArray());
    }
}
