package dev.interloop.junit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Explored;
import dev.interloop.harness.FreshJvm;
import dev.interloop.harness.Journal;
import dev.interloop.harness.Race;
import java.lang.invoke.MethodHandles;
import java.nio.ByteBuffer;
import java.nio.channels.Pipe;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import net.bytebuddy.jar.asm.ClassWriter;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whatever keeps Interloop from its job gives {@code error}, with the cause and the remedy, and never a pass. */
class BadInputTest {
    static class Fixture {
        @EventDrivenExplore
        void benign() throws Exception {
            Journal.note("ran");
            Race.benign();
        }

        @EventDrivenExplore(maxSteps = 0)
        void badAttribute() {}

        @EventDrivenExplore(maxSteps = 500)
        void endless() {
            List<Integer> list = new ArrayList<>();
            while (true) list.add(list.size());
        }

        @EventDrivenExplore
        void blocksInALaterExecution() throws Exception {
            if (Race.count() == 1) Pipe.open().source().read(ByteBuffer.allocate(1));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            interloop.strategy      | best      | is "best", but must be one of [OPTIMAL, EM_DPOR, DPOR, RANDOM]
            interloop.maxExecutions | 0         | is "0", but must be a whole number from 1 up
            interloop.maxSeconds    | 1.5       | is "1.5", but must be a whole number
            interloop.maxSteps      | 3000000000 | from 1 to 2147483647
            interloop.timersRace    | yes       | is "yes", but must be one of [true, false]
            interloop.seed          | ''        | is "", but must be a whole number
            interloop.carrier       | fibres    | is "fibres", but must be one of [AUTO, THREADS, CONTINUATIONS]
            interloop.maxseconds    | 1         | interloop.maxSeconds
            """)
    void aBadSettingIsNamed(String key, String value, String complaint) {
        Explored explored = Explored.run(Fixture.class, "benign", Map.of(key, value))
                .is("error")
                .says(key, complaint);
        assertThat(explored.executions()).isZero();
        assertThat(explored.result().getThrowable().orElseThrow()).isNotInstanceOf(AssertionError.class);
    }

    @Test
    void aBadAttributeIsNamed() {
        Explored.run(Fixture.class, "badAttribute").is("error").says("the attribute maxSteps is \"0\"");
    }

    @Test
    void anUnknownSystemPropertyIsNamed() {
        System.setProperty("interloop.budget", "1");
        try {
            Explored.run(Fixture.class, "benign").is("error").says("unknown setting interloop.budget");
        } finally {
            System.clearProperty("interloop.budget");
        }
    }

    @Test
    void settingsOverrideTheAnnotationInAnyLetterCase() {
        Explored.run(Fixture.class, "badAttribute", Map.of("interloop.maxSteps", "1_000"))
                .is("complete");
        Map<String, String> settings = Map.of(
                "interloop.strategy", " Random ", "interloop.maxExecutions", "3", "interloop.requireComplete", "TRUE");
        Explored explored =
                Explored.run(Fixture.class, "benign", settings).is("incomplete").says("requireComplete is set");
        assertThat(explored.executions()).isEqualTo(3);
    }

    @Test
    void anEndlessTestEndsAtMaxSteps() {
        Explored.run(Fixture.class, "endless")
                .is("error")
                .says("maxSteps (500 steps)", "BadInputTest.java", "bound its loops");
    }

    @Test
    void aBlockedTestCountsItsExecutions() {
        Explored explored = Explored.run(Fixture.class, "blocksInALaterExecution")
                .is("error")
                .says("really blocked");
        assertThat(explored.executions()).isGreaterThan(1);
    }

    static class Mixed {
        @EventDrivenExplore
        void explored() {}

        @Test
        void ordinary() {}
    }

    @Test
    void anAgentThatCannotAttachSpoilsNoOrdinaryTest() throws Exception {
        assertThat(FreshJvm.launch(List.of("-XX:+DisableAttachMechanism"), Mixed.class))
                .contains(
                        "Mixed#explored: error, 0 executions",
                        "could not attach",
                        "-javaagent:",
                        "succeeded: 1, failed: 1");
    }

    static class UsesAFullClass {
        /** The JVM takes this class, but its constant pool has no room for hooks. */
        private static byte[] full() {
            ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
            writer.visit(Opcodes.V17, 0, "dev/interloop/junit/Full", null, "java/lang/Object", null);
            MethodVisitor code = writer.visitMethod(Opcodes.ACC_STATIC, "first", "([I)I", null, null);
            code.visitVarInsn(Opcodes.ALOAD, 0);
            code.visitInsn(Opcodes.ICONST_0);
            code.visitInsn(Opcodes.IALOAD);
            code.visitInsn(Opcodes.IRETURN);
            code.visitMaxs(0, 0);
            for (int next = 0; next < 0xFFFF - 3; ) next = writer.newConst(next);
            return writer.toByteArray();
        }

        static final byte[] FULL = full();

        @EventDrivenExplore
        void test() throws IllegalAccessException {
            assertEquals("Full", MethodHandles.lookup().defineClass(FULL).getSimpleName());
        }
    }

    @Test
    void aClassThatCannotBeRewrittenVoidsAPass() throws Exception {
        assertThat(FreshJvm.launch(List.of(), UsesAFullClass.class))
                .contains(
                        "UsesAFullClass#test: error",
                        "could not be rewritten",
                        "dev.interloop.junit.Full",
                        "succeeded: 0, failed: 1");
    }
}
