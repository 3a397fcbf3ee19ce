package dev.interloop.agent.rewrite;

import static dev.interloop.agent.rewrite.MethodSites.op;
import static dev.interloop.agent.rewrite.MethodSites.opcode;
import static org.objectweb.asm.Opcodes.DUP;
import static org.objectweb.asm.Opcodes.DUP2;
import static org.objectweb.asm.Opcodes.DUP2_X1;
import static org.objectweb.asm.Opcodes.DUP2_X2;
import static org.objectweb.asm.Opcodes.DUP_X2;
import static org.objectweb.asm.Opcodes.POP;
import static org.objectweb.asm.Opcodes.POP2;

import dev.interloop.agent.trace.Op;
import org.objectweb.asm.ConstantDynamic;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Puts a hook in front of each access to a field or an array element. */
final class MemoryRewriter {
    /** The element types of the array instructions, in the order of their opcodes. */
    private static final String ELEMENTS = "IJFDLBCS";

    private final MethodSites sites;
    /** The local that holds JaCoCo's probes, which are no steps and must survive the state reset; or -1. */
    private final int probes;

    MemoryRewriter(MethodSites sites) {
        this.sites = sites;
        probes = findProbes(sites.method);
    }

    private static int findProbes(MethodNode method) {
        for (AbstractInsnNode instruction : method.instructions) {
            boolean loadsProbes = (instruction instanceof MethodInsnNode call && call.name.equals("$jacocoInit"))
                    || (instruction instanceof LdcInsnNode ldc
                            && ldc.cst instanceof ConstantDynamic constant
                            && constant.getName().equals("$jacocoData"));
            if (!loadsProbes) continue;
            AbstractInsnNode store = MethodSites.next(instruction);
            while (store != null && store.getOpcode() != Opcodes.ASTORE) store = MethodSites.next(store);
            return store instanceof VarInsnNode local ? local.var : -1;
        }
        return -1;
    }

    /** {@code constructed} is false in a constructor until it has called its superclass's. */
    void field(FieldInsnNode access, boolean constructed) {
        int opcode = access.getOpcode();
        boolean isStatic = opcode == Opcodes.GETSTATIC || opcode == Opcodes.PUTSTATIC;
        boolean own = access.owner.equals(sites.type.name);
        if (isConstant(access, own, isStatic) || (opcode == Opcodes.PUTFIELD && own && !constructed)) return;
        boolean wide = access.desc.equals("J") || access.desc.equals("D");
        Op op = opcode == Opcodes.GETFIELD || opcode == Opcodes.GETSTATIC ? Op.READ : Op.WRITE;
        Site.FieldName field = new Site.FieldName(access.owner, access.name, isStatic);
        if (isStatic) {
            // The class must be initialised first, or the undo log would save the value from before that.
            FieldInsnNode touch = new FieldInsnNode(Opcodes.GETSTATIC, access.owner, access.name, access.desc);
            sites.before(access, touch, op(wide ? POP2 : POP), op(Opcodes.ACONST_NULL));
        } else if (op == Op.READ) {
            sites.before(access, op(DUP));
        } else if (wide) {
            // object value -> object value object
            sites.before(access, op(DUP2_X1), op(POP2), op(DUP_X2));
        } else {
            sites.before(access, op(DUP2), op(POP));
        }
        sites.before(access, sites.site(op, ValueType.of(access.desc), field, false), sites.hooks.call("field"));
    }

    private boolean isConstant(FieldInsnNode access, boolean own, boolean isStatic) {
        if (access.name.startsWith("$jacoco") || access.name.equals("$assertionsDisabled")) return true;
        if (isStatic && Scope.isUnhookedJdk(access.owner)) return true;
        Integer flags = own ? sites.holder.access(access.name) : null;
        // Outside the JDK, even reading a constant matters: it may be the first use of a class that starts threads.
        return flags != null && (flags & Opcodes.ACC_FINAL) != 0 && (!isStatic || sites.holder.jdk);
    }

    void element(AbstractInsnNode access) {
        int opcode = access.getOpcode();
        boolean load = opcode <= Opcodes.SALOAD;
        if (opcode == Opcodes.BASTORE && setsProbe(access)) return;
        int index = opcode - (load ? Opcodes.IALOAD : Opcodes.IASTORE);
        ValueType type = ValueType.of(ELEMENTS.substring(index, index + 1));
        if (load) {
            sites.before(access, op(DUP2));
        } else if (type == ValueType.LONG || type == ValueType.DOUBLE) {
            // array index value -> array index value array index
            sites.before(access, op(DUP2_X2), op(POP2), op(DUP2_X2));
        } else {
            sites.before(access, op(DUP_X2), op(POP), op(DUP2_X1));
        }
        sites.before(access, sites.site(load ? Op.READ : Op.WRITE, type, null, false), sites.hooks.call("element"));
    }

    private boolean setsProbe(AbstractInsnNode store) {
        AbstractInsnNode value = store.getPrevious();
        if (probes < 0 || opcode(value) != Opcodes.ICONST_1 || value.getPrevious() == null) return false;
        return value.getPrevious().getPrevious() instanceof VarInsnNode array && array.var == probes;
    }
}
