package dev.interloop.agent.rewrite;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.MethodInsnNode;

class LostFramesTest {
    @ParameterizedTest
    @ValueSource(classes = {FutureTask.class, LostFramesTest.class})
    void everyFrameComesBack(Class<?> type) throws IOException {
        ClassNode stripped = read(type, ClassReader.SKIP_FRAMES);
        LostFrames.restore(stripped, type.getClassLoader());
        assertThat(frames(stripped)).isPositive().isEqualTo(frames(read(type, ClassReader.EXPAND_FRAMES)));
    }

    @Test
    void aCallThatAnotherAgentHasRedirectedStays() throws IOException {
        ClassNode changed = read(FutureTask.class, ClassReader.SKIP_FRAMES);
        for (AbstractInsnNode instruction : instructions(changed)) {
            if (instruction instanceof MethodInsnNode call) call.owner = "Elsewhere";
        }
        LostFrames.restore(changed, null);
        assertThat(instructions(changed))
                .filteredOn(MethodInsnNode.class::isInstance)
                .extracting("owner")
                .containsOnly("Elsewhere");
    }

    private static ClassNode read(Class<?> type, int options) throws IOException {
        ClassNode node = new ClassNode();
        new ClassReader(type.getName()).accept(node, options);
        return node;
    }

    private static List<AbstractInsnNode> instructions(ClassNode type) {
        return type.methods.stream()
                .flatMap(method -> Stream.of(method.instructions.toArray()))
                .toList();
    }

    private static long frames(ClassNode type) {
        return instructions(type).stream().filter(FrameNode.class::isInstance).count();
    }
}
