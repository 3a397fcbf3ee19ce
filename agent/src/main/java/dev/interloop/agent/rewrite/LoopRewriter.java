package dev.interloop.agent.rewrite;

import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Puts a hook at the head of each loop, with a hash of the locals that the loop changes. A turn that changes neither
 * these nor anything else would repeat for ever, which tells a busy-wait from a loop that is merely long.
 */
final class LoopRewriter {
    /** A loop, from its head to its last jump back, as indices into the original instructions. */
    private static final class Cycle {
        final int head;
        int end;
        int jumpsBack;
        int mark = -1;

        Cycle(int head) {
            this.head = head;
        }
    }

    private final MethodSites sites;
    private final AbstractInsnNode[] instructions;
    private final Map<LabelNode, Integer> labels = new HashMap<>();
    private final TreeMap<Integer, Cycle> cycles = new TreeMap<>();

    private LoopRewriter(MethodSites sites) {
        this.sites = sites;
        instructions = sites.method.instructions.toArray();
    }

    static void rewrite(MethodSites sites) {
        new LoopRewriter(sites).rewrite();
    }

    private void rewrite() {
        for (int i = 0; i < instructions.length; i++) {
            if (instructions[i] instanceof LabelNode label) labels.put(label, i);
            if (!(instructions[i] instanceof JumpInsnNode jump) || jump.getOpcode() == Opcodes.JSR) continue;
            Integer head = labels.get(jump.label);
            if (head == null) continue;
            if (!cycles.containsKey(head)) cycles.put(head, new Cycle(head));
            Cycle cycle = Objects.requireNonNull(cycles.get(head));
            cycle.end = i;
            cycle.jumpsBack++;
        }
        // Inner loops first: an outer one resets their marks.
        for (Cycle cycle : cycles.descendingMap().values()) {
            int first = cycle.head;
            FrameNode frame = null;
            for (; instructions[first].getOpcode() < 0; first++) {
                if (instructions[first] instanceof FrameNode found) frame = found;
            }
            InsnList code = new InsnList();
            for (Cycle inner : cycles.subMap(cycle.head, false, cycle.end, true).values()) {
                if (inner.mark < 0) continue;
                code.add(MethodSites.code(
                        MethodSites.op(Opcodes.LCONST_0), new VarInsnNode(Opcodes.LSTORE, inner.mark)));
            }
            code.add(hook(cycle, frame));
            // A frame names a new object by the label in front of its NEW, so that label must stay there.
            if (instructions[first].getOpcode() == Opcodes.NEW) keepLabelOnNew(cycle.head, first, code);
            sites.method.instructions.insertBefore(instructions[first], code);
        }
    }

    private void keepLabelOnNew(int head, int first, InsnList code) {
        LabelNode moved = new LabelNode();
        code.add(moved);
        for (int i = head; i < first; i++) {
            for (AbstractInsnNode instruction : instructions) {
                if (!(instruction instanceof FrameNode frame)) continue;
                Collections.replaceAll(frame.stack, instructions[i], moved);
                Collections.replaceAll(frame.local, instructions[i], moved);
            }
        }
    }

    private InsnList hook(Cycle cycle, @Nullable FrameNode frame) {
        BitSet changing = changingLocals(cycle);
        InsnList hash = frame == null || counts(cycle, changing) ? null : hash(frame, changing);
        if (hash == null) return sites.holder.jdk ? new InsnList() : MethodSites.code(sites.hooks.call("countedTurn"));
        cycle.mark = sites.lastingLocal(true);
        hash.insert(MethodSites.code(new VarInsnNode(Opcodes.LLOAD, cycle.mark), MethodSites.op(Opcodes.LCONST_0)));
        hash.add(MethodSites.code(sites.hooks.call("turn"), new VarInsnNode(Opcodes.LSTORE, cycle.mark)));
        return hash;
    }

    /** The locals that the loop both writes and uses. Counting the turns, or pacing them, is no use. */
    private BitSet changingLocals(Cycle cycle) {
        BitSet pacing = new Pacing(instructions, labels, cycle.head, cycle.end).stretches();
        BitSet written = new BitSet();
        BitSet writtenInPacing = new BitSet();
        BitSet used = new BitSet();
        BitSet usedInPacing = new BitSet();
        BitSet flags = new BitSet();
        BitSet counters = new BitSet();
        for (int i = cycle.head; i <= cycle.end; i++) {
            if (instructions[i] instanceof IincInsnNode increment) {
                (pacing.get(i) ? writtenInPacing : written).set(increment.var);
                counters.set(increment.var);
            } else if (instructions[i] instanceof VarInsnNode local && local.getOpcode() >= Opcodes.ISTORE) {
                (pacing.get(i) ? writtenInPacing : written).set(local.var);
                if (!pacing.get(i) && isIntConstant(instructions[i - 1])) flags.set(local.var);
            } else if (instructions[i] instanceof VarInsnNode local && !onlyCounts(i, local)) {
                (pacing.get(i) ? usedInPacing : used).set(local.var);
            }
        }
        if (writtenInPacing.intersects(used)) used.or(usedInPacing);
        written.or(writtenInPacing);
        written.and(used);
        // Code after the loop may ask whether it has turned.
        flags.andNot(counters);
        flags.andNot(writtenInPacing);
        written.or(flags);
        return written;
    }

    private static boolean isIntConstant(AbstractInsnNode instruction) {
        return instruction.getOpcode() >= Opcodes.ICONST_M1 && instruction.getOpcode() <= Opcodes.ICONST_5;
    }

    private boolean onlyCounts(int at, VarInsnNode load) {
        return at + 3 < instructions.length
                && instructions[at + 1].getOpcode() == Opcodes.LCONST_1
                && instructions[at + 2].getOpcode() == Opcodes.LADD
                && instructions[at + 3] instanceof VarInsnNode store
                && store.var == load.var;
    }

    private boolean counts(Cycle cycle, BitSet changing) {
        return cycle.jumpsBack == 1
                && instructions[cycle.end - 1] instanceof IincInsnNode increment
                && changing.get(increment.var);
    }

    /** Code that mixes the changing locals into a long on the stack; nothing if one of them cannot be passed. */
    private @Nullable InsnList hash(FrameNode frame, BitSet changing) {
        InsnList code = new InsnList();
        int local = 0;
        for (Object type : frame.local) {
            if (changing.get(local) && !Opcodes.TOP.equals(type)) {
                if (type instanceof LabelNode || Opcodes.UNINITIALIZED_THIS.equals(type)) return null;
                code.add(mix(type, local));
            }
            local += Opcodes.LONG.equals(type) || Opcodes.DOUBLE.equals(type) ? 2 : 1;
        }
        return code;
    }

    private InsnList mix(Object type, int local) {
        InsnList code = new InsnList();
        String hook = "mixLong";
        if (Opcodes.INTEGER.equals(type)) {
            code.add(MethodSites.code(new VarInsnNode(Opcodes.ILOAD, local), MethodSites.op(Opcodes.I2L)));
        } else if (Opcodes.LONG.equals(type)) {
            code.add(new VarInsnNode(Opcodes.LLOAD, local));
        } else if (Opcodes.FLOAT.equals(type)) {
            code.add(MethodSites.code(new VarInsnNode(Opcodes.FLOAD, local), MethodSites.op(Opcodes.F2D)));
            hook = "mixDouble";
        } else if (Opcodes.DOUBLE.equals(type)) {
            code.add(new VarInsnNode(Opcodes.DLOAD, local));
            hook = "mixDouble";
        } else {
            code.add(new VarInsnNode(Opcodes.ALOAD, local));
            hook = "mixReference";
        }
        code.add(sites.hooks.call(hook));
        return code;
    }
}
