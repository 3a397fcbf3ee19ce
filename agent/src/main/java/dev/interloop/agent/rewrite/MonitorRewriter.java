package dev.interloop.agent.rewrite;

import static dev.interloop.agent.rewrite.MethodSites.code;
import static dev.interloop.agent.rewrite.MethodSites.op;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ASTORE;
import static org.objectweb.asm.Opcodes.DUP;
import static org.objectweb.asm.Opcodes.MONITORENTER;
import static org.objectweb.asm.Opcodes.MONITOREXIT;

import dev.interloop.agent.trace.Op;
import java.util.HashMap;
import java.util.Map;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Hands monitors to the model. The hook returns what to lock for real: the object itself outside control, and under
 * control something that no other thread locks. That stays in a local, since the JIT compiles only methods whose
 * entries and exits it can pair.
 */
final class MonitorRewriter {
    private final MethodSites sites;
    /** For each local that holds a monitor's object: the local that holds what was really locked. */
    private final Map<Integer, Integer> shadows = new HashMap<>();

    private final boolean paired;
    private int self = -1;
    private int selfShadow;

    MonitorRewriter(MethodSites sites) {
        this.sites = sites;
        boolean allInLocals = true;
        for (AbstractInsnNode instruction : sites.method.instructions) {
            if (instruction.getOpcode() != MONITORENTER && instruction.getOpcode() != MONITOREXIT) continue;
            int local = localOf(instruction);
            allInLocals &= local >= 0 && (instruction.getOpcode() == MONITORENTER || shadows.containsKey(local));
            if (local >= 0 && !shadows.containsKey(local)) shadows.put(local, sites.lastingLocal(false));
        }
        paired = allInLocals;
        if ((sites.method.access & Opcodes.ACC_SYNCHRONIZED) != 0) {
            self = sites.lastingLocal(false);
            selfShadow = sites.lastingLocal(false);
        }
    }

    private static int localOf(AbstractInsnNode monitorInstruction) {
        return MethodSites.previous(monitorInstruction) instanceof VarInsnNode local ? local.var : -1;
    }

    void visit(AbstractInsnNode instruction) {
        Integer shadow = paired ? shadows.get(localOf(instruction)) : null;
        if (instruction.getOpcode() == MONITORENTER) {
            sites.before(instruction, sites.site(Op.LOCK), sites.hooks.call("monitorEnter"));
            if (shadow != null) sites.before(instruction, op(DUP), new VarInsnNode(ASTORE, shadow));
        } else {
            sites.before(instruction, sites.site(Op.UNLOCK), sites.hooks.call("monitorExit"));
            if (shadow != null) sites.before(instruction, op(Opcodes.POP), new VarInsnNode(ALOAD, shadow));
        }
    }

    /**
     * Turns a synchronized method into a synchronized block. A class that is already loaded cannot lose the modifier,
     * so there the method gives its monitor up on entry and takes it again on the way out.
     */
    void rewriteSynchronizedMethod() {
        if (self < 0) return;
        boolean keepsModifier = !sites.holder.rewrittenAtLoad;
        if (!keepsModifier) sites.method.access &= ~Opcodes.ACC_SYNCHRONIZED;
        LineNumberNode firstLine = null;
        for (AbstractInsnNode instruction : sites.method.instructions.toArray()) {
            if (instruction instanceof LineNumberNode number) {
                sites.line = number.line;
                if (firstLine == null) firstLine = number;
            }
            if (!MethodSites.isReturn(instruction)) continue;
            sites.method.instructions.insertBefore(instruction, leaveModel());
            sites.method.instructions.insertBefore(instruction, leaveReal(keepsModifier));
        }
        // The model may switch tasks, so the real monitor must not be taken again before it.
        InsnList handler = leaveReal(false);
        handler.add(leaveModel());
        if (keepsModifier) handler.add(code(new VarInsnNode(ALOAD, self), op(MONITORENTER)));
        LabelNode start = new LabelNode();
        InsnList entry = code(start);
        if (firstLine != null) {
            sites.line = firstLine.line;
            entry.add(new LineNumberNode(firstLine.line, start));
        }
        entry.add(sites.isStatic() ? ownClass() : code(new VarInsnNode(ALOAD, 0)));
        entry.add(code(op(DUP), new VarInsnNode(ASTORE, self)));
        if (keepsModifier) entry.add(code(op(DUP), op(MONITOREXIT)));
        entry.add(code(sites.site(Op.LOCK), sites.hooks.call("monitorEnter")));
        entry.add(code(op(DUP), new VarInsnNode(ASTORE, selfShadow), op(MONITORENTER)));
        sites.surround(entry, handler);
    }

    private InsnList ownClass() {
        if ((sites.type.version & 0xFFFF) >= Opcodes.V1_5) {
            return code(new LdcInsnNode(Type.getObjectType(sites.type.name)));
        }
        String descriptor = "(Ljava/lang/String;)Ljava/lang/Class;";
        return code(
                new LdcInsnNode(sites.type.name.replace('/', '.')),
                new MethodInsnNode(Opcodes.INVOKESTATIC, "java/lang/Class", "forName", descriptor, false));
    }

    private InsnList leaveModel() {
        return code(
                new VarInsnNode(ALOAD, self), sites.site(Op.UNLOCK), sites.hooks.call("monitorExit"), op(Opcodes.POP));
    }

    private InsnList leaveReal(boolean keepsModifier) {
        InsnList code = code(new VarInsnNode(ALOAD, selfShadow), op(MONITOREXIT));
        if (keepsModifier) code.add(code(new VarInsnNode(ALOAD, self), op(MONITORENTER)));
        return code;
    }
}
