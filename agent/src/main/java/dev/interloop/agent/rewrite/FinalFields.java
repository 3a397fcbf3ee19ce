package dev.interloop.agent.rewrite;

import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Finds out whether a class's final fields are constants to other threads, so that reading them need be no step. */
final class FinalFields {
    private FinalFields() {}

    static void record(ClassNode type, ClassSites holder) {
        boolean exposed = !holder.jdk && mayEscapeUnfinished(type);
        for (FieldNode field : type.fields) {
            boolean safe = !exposed || (field.access & (Opcodes.ACC_STATIC | Opcodes.ACC_SYNTHETIC)) != 0;
            holder.fields.put(field.name, safe ? field.access : field.access & ~Opcodes.ACC_FINAL);
        }
    }

    /** Whether a constructor can hand out {@code this} before it has assigned its last field. */
    private static boolean mayEscapeUnfinished(ClassNode type) {
        if (type.superName != null && !Scope.isJdkName(type.superName)) return true;
        for (MethodNode method : type.methods) {
            if (!method.name.equals("<init>")) continue;
            // One use of "this" is the call to the superclass, and each assignment accounts for another.
            int unexplainedUses = -1;
            for (AbstractInsnNode instruction : method.instructions) {
                if (instruction instanceof VarInsnNode load && load.var == 0) {
                    int next = MethodSites.opcode(MethodSites.next(load));
                    // Here "this" is the value that is stored.
                    if (next == Opcodes.PUTFIELD) return true;
                    if (next != Opcodes.GETFIELD) unexplainedUses++;
                } else if (instruction instanceof FieldInsnNode store
                        && store.getOpcode() == Opcodes.PUTFIELD
                        && store.owner.equals(type.name)
                        && --unexplainedUses > 0) {
                    return true;
                }
            }
        }
        return false;
    }
}
