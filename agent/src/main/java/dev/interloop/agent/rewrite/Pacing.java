package dev.interloop.agent.rewrite;

import java.util.BitSet;
import java.util.Map;
import java.util.Objects;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * Finds the stretches of a loop that only decide how long to pause, such as "yield after a hundred turns" or "sleep
 * twice as long as last time". Locals that are used nowhere else do not make one turn differ from the next.
 */
final class Pacing {
    private static final int NOT_PACING = Integer.MIN_VALUE;
    private final Map<LabelNode, Integer> labels;
    private final AbstractInsnNode[] instructions;
    private final int head;
    private final int end;

    /** The indices are those of the untouched method. */
    Pacing(AbstractInsnNode[] instructions, Map<LabelNode, Integer> labels, int head, int end) {
        this.instructions = instructions;
        this.labels = labels;
        this.head = head;
        this.end = end;
    }

    /** The indices of the instructions in such stretches. */
    BitSet stretches() {
        BitSet found = new BitSet();
        for (int start = head; start <= end; ) {
            int stop = longestStretchFrom(start);
            found.set(start, stop);
            start = Math.max(stop, start + 1);
        }
        return found;
    }

    /** The end of the longest stretch that pauses, leaves the stack empty, and cannot be left but at its end. */
    private int longestStretchFrom(int start) {
        int stop = start;
        int depth = 0;
        int farthestJump = start;
        boolean pauses = false;
        boolean continues = false;
        for (int i = start; i <= end; i++) {
            AbstractInsnNode instruction = instructions[i];
            int pops = pops(instruction);
            if (pops == NOT_PACING || pops > depth) break;
            depth += pushes(instruction) - pops;
            pauses |= instruction instanceof MethodInsnNode call && isPause(call);
            if (instruction instanceof JumpInsnNode jump) {
                int target = Objects.requireNonNull(labels.get(jump.label));
                if (depth != 0 || (target < i && target != head)) break;
                continues |= target == head;
                farthestJump = Math.max(farthestJump, target);
            }
            // A jump to the head skips nothing only if the stretch runs to the end of the loop.
            if (depth == 0 && pauses && farthestJump <= i && (!continues || i == end)) stop = i + 1;
        }
        return stop;
    }

    private static boolean isPause(MethodInsnNode call) {
        return switch (call.owner + "." + call.name) {
            case "java/lang/Thread.yield",
                    "java/lang/Thread.onSpinWait",
                    "java/lang/Thread.sleep",
                    "java/util/concurrent/TimeUnit.sleep",
                    "java/util/concurrent/locks/LockSupport.parkNanos" -> true;
            default -> false;
        };
    }

    /** How many values an instruction takes, if it can be part of a stretch. */
    private static int pops(AbstractInsnNode instruction) {
        int opcode = instruction.getOpcode();
        if (instruction instanceof MethodInsnNode call) {
            boolean arithmetic =
                    call.owner.equals("java/lang/Math") && (call.name.equals("min") || call.name.equals("max"));
            int receiver = opcode == Opcodes.INVOKESTATIC ? 0 : 1;
            return arithmetic || isPause(call) ? Type.getArgumentCount(call.desc) + receiver : NOT_PACING;
        }
        if (instruction instanceof FieldInsnNode field) {
            return field.owner.equals("java/util/concurrent/TimeUnit") ? 0 : NOT_PACING;
        }
        if (opcode <= Opcodes.DLOAD || opcode == Opcodes.IINC || opcode == Opcodes.GOTO) return 0;
        if (within(opcode, Opcodes.ISTORE, Opcodes.DSTORE) || within(opcode, Opcodes.IFEQ, Opcodes.IFLE)) return 1;
        if (within(opcode, Opcodes.I2L, Opcodes.I2S)) return 1;
        boolean binary = within(opcode, Opcodes.IADD, Opcodes.DMUL)
                || within(opcode, Opcodes.ISHL, Opcodes.LXOR)
                || within(opcode, Opcodes.LCMP, Opcodes.DCMPG)
                || within(opcode, Opcodes.IF_ICMPEQ, Opcodes.IF_ICMPLE)
                || (within(opcode, Opcodes.IDIV, Opcodes.DREM) && isNonZeroConstant(instruction.getPrevious()));
        return binary ? 2 : NOT_PACING;
    }

    private static boolean isNonZeroConstant(AbstractInsnNode instruction) {
        return within(instruction.getOpcode(), Opcodes.ICONST_1, Opcodes.ICONST_5)
                || within(instruction.getOpcode(), Opcodes.BIPUSH, Opcodes.LDC);
    }

    private static int pushes(AbstractInsnNode instruction) {
        if (instruction instanceof MethodInsnNode call) return call.desc.endsWith("V") ? 0 : 1;
        boolean nothing = instruction.getOpcode() <= Opcodes.NOP
                || instruction instanceof JumpInsnNode
                || instruction instanceof IincInsnNode
                || within(instruction.getOpcode(), Opcodes.ISTORE, Opcodes.DSTORE);
        return nothing ? 0 : 1;
    }

    private static boolean within(int opcode, int first, int last) {
        return opcode >= first && opcode <= last;
    }
}
