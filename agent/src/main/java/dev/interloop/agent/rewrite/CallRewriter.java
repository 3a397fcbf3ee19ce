package dev.interloop.agent.rewrite;

import static dev.interloop.agent.rewrite.MethodSites.op;

import dev.interloop.agent.trace.Op;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Makes visible what a call into code without hooks may do to its receiver and its arguments. */
public final class CallRewriter {
    /** JDK types whose instances are immutable, have a model, or hold nothing that a program shares through them. */
    private static final String[] INERT = {
        "java/io/PrintStream",
        "java/lang/Boolean",
        "java/lang/Byte",
        "java/lang/Character",
        "java/lang/Class",
        "java/lang/Comparable",
        "java/lang/Double",
        "java/lang/Enum",
        "java/lang/Float",
        "java/lang/InheritableThreadLocal",
        "java/lang/Integer",
        "java/lang/Long",
        "java/lang/Module",
        "java/lang/Number",
        "java/lang/Package",
        "java/lang/Runnable",
        "java/lang/Runtime",
        "java/lang/ScopedValue",
        "java/lang/Short",
        "java/lang/Stack",
        "java/lang/Thread",
        "java/lang/Throwable",
        "java/lang/VirtualThread",
        "java/lang/annotation/",
        "java/lang/invoke/",
        "java/lang/ref/",
        "java/lang/reflect/",
        "java/math/",
        "java/net/Inet",
        "java/net/URI",
        "java/nio/charset/Charset",
        "java/nio/file/Path",
        "java/security/",
        "java/time/",
        "java/util/Locale",
        "java/util/Optional",
        "java/util/UUID",
        "java/util/function/",
        "java/util/logging/",
        "java/util/regex/Pattern",
        "jdk/internal/",
        "sun/misc/",
        "sun/nio/fs/UnixPath",
        "sun/nio/fs/WindowsPath",
        "sun/reflect/",
        "sun/util/",
    };

    private static final String[] ENGINES = {"java/security/MessageDigest", "java/security/Signature"};
    /** Types with hooks, of which the JDK has implementations without. */
    private static final String[] CURSORS = {
        "java/io/Reader",
        "java/io/Writer",
        "java/util/Enumeration",
        "java/util/Iterator",
        "java/util/PrimitiveIterator",
        "java/util/Spliterator"
    };

    private static final String[] FILES = {"java/io/File", "java/io/RandomAccessFile", "java/nio/file/Files"};
    private static final String[] READERS = {
        "<init>",
        "append",
        "copy",
        "equals",
        "format",
        "hash",
        "insert",
        "invoke",
        "join",
        "mismatch",
        "newInstance",
        "print",
        "put",
        "toString",
        "update",
        "valueOf",
        "vectorized",
        "wrap",
        "write",
        "encodeToString",
        "getLength"
    };

    private final MethodSites sites;

    CallRewriter(MethodSites sites) {
        this.sites = sites;
    }

    public static boolean isInert(String type) {
        return Scope.startsWithAny(type, INERT) && !Scope.startsWithAny(type, ENGINES);
    }

    static boolean isNativeClone(MethodInsnNode call) {
        return call.desc.equals("()Ljava/lang/Object;")
                && call.name.equals("clone")
                && (call.owner.startsWith("[") || call.owner.equals("java/lang/Object"));
    }

    void visit(MethodInsnNode call) {
        if (isNativeClone(call)) {
            sites.before(call, op(Opcodes.DUP), sites.site(Op.READ), sites.hooks.call("cloning"));
            return;
        }
        if (mayDereference(call)) sites.before(call, op(Opcodes.DUP), sites.hooks.call("mayDereference"));
        if (resultCanBeSaved(call)) sites.before(call, sites.hooks.call("resultUnused"));
        if (call.owner.equals("java/lang/System") && call.name.equals("arraycopy")) return;
        boolean unhooked = Scope.isUnhookedJdk(call.owner) || Scope.isIntrinsic(call.owner, call.name, call.desc);
        if (Scope.startsWithAny(call.owner, FILES) && unhooked) {
            sites.before(call, sites.site(Op.CALL), sites.hooks.call("fileSystem"));
        }
        boolean reflective = call.owner.equals("java/lang/reflect/Field") && isFieldAccessor(call);
        boolean receiver = !reflective && mayHaveOpaqueReceiver(call, unhooked);
        Type[] arguments = Type.getArgumentTypes(call.desc);
        boolean passes = false;
        for (Type argument : arguments) passes |= unhooked && mayBeUsed(call, argument);
        if (!receiver && !passes && !reflective) return;
        int[] locals = sites.spill(call, arguments);
        if (reflective) {
            AbstractInsnNode site = sites.site(call.name.startsWith("get") ? Op.READ : Op.WRITE);
            VarInsnNode base = new VarInsnNode(Opcodes.ALOAD, locals[0]);
            sites.before(call, op(Opcodes.DUP), base, site, sites.hooks.call("reflectedField"));
        }
        if (receiver) sites.before(call, op(Opcodes.DUP), sites.site(Op.CALL), sites.hooks.call("receiver"));
        for (int i = 0; passes && i < arguments.length; i++) {
            if (mayBeUsed(call, arguments[i])) pass(call, locals[i], onlyReads(call) ? Op.READ : Op.WRITE);
        }
        sites.reload(call, arguments, locals);
    }

    /** String concatenation calls {@code toString} on its operands from code without hooks. */
    void visit(InvokeDynamicInsnNode call) {
        if (!call.bsm.getOwner().equals("java/lang/invoke/StringConcatFactory")) return;
        Type[] arguments = Type.getArgumentTypes(call.desc);
        int[] locals = sites.spill(call, arguments);
        for (int i = 0; i < arguments.length; i++) {
            if (mayBeText(arguments[i])) pass(call, locals[i], Op.READ);
        }
        sites.reload(call, arguments, locals);
    }

    private void pass(AbstractInsnNode call, int local, Op op) {
        sites.before(call, new VarInsnNode(Opcodes.ALOAD, local), sites.site(op), sites.hooks.call("argument"));
    }

    /** Any class of the program could be a subclass of a reference. */
    private boolean mayDereference(MethodInsnNode call) {
        boolean virtual = call.getOpcode() == Opcodes.INVOKEVIRTUAL || call.getOpcode() == Opcodes.INVOKESPECIAL;
        return virtual
                && !sites.holder.jdk
                && call.name.equals("get")
                && call.desc.equals("()Ljava/lang/Object;")
                && (!Scope.isJdkName(call.owner) || call.owner.startsWith("java/lang/ref/"));
    }

    /** Calls that conflict less when nobody looks at what they return. */
    private static boolean resultCanBeSaved(MethodInsnNode call) {
        int next = MethodSites.opcode(MethodSites.next(call));
        if (next != Opcodes.POP && next != Opcodes.POP2) return false;
        return call.name.equals("shutdownNow")
                || (call.owner.startsWith("java/util/concurrent/atomic/Atomic")
                        && call.name.matches("(increment|decrement|add)AndGet|getAnd(Increment|Decrement|Add)"));
    }

    private static boolean isFieldAccessor(MethodInsnNode call) {
        return Scope.startsWithAny(call.name, "get", "set") && call.desc.startsWith("(Ljava/lang/Object;");
    }

    private static boolean mayHaveOpaqueReceiver(MethodInsnNode call, boolean unhooked) {
        if (call.getOpcode() == Opcodes.INVOKESTATIC || call.name.equals("<init>")) return false;
        return switch (call.owner) {
            case "java/lang/Object" -> call.name.equals("toString");
            case "java/lang/String" -> false;
            default -> Scope.startsWithAny(call.owner, CURSORS) || (unhooked && !isInert(call.owner));
        };
    }

    private static boolean mayBeUsed(MethodInsnNode call, Type argument) {
        if (Scope.startsWithAny(call.owner, "java/lang/invoke/", "java/lang/Class", "java/lang/Throwable"))
            return false;
        if (argument.getSort() == Type.ARRAY || argument.getDescriptor().startsWith("Ljava/nio/")) return true;
        if (call.owner.equals("java/lang/reflect/Array")) return !call.name.equals("getLength") && mayBeText(argument);
        if (call.name.endsWith("Memory")) return mayBeText(argument);
        return call.owner.startsWith("java/lang/String") && !call.name.equals("equals") && mayBeText(argument);
    }

    private static boolean mayBeText(Type type) {
        return Scope.startsWithAny(
                type.getDescriptor(), "Ljava/lang/Object;", "Ljava/lang/CharSequence;", "Ljava/lang/StringBu");
    }

    private static boolean onlyReads(MethodInsnNode call) {
        if (call.owner.equals("java/lang/reflect/Array")) return call.name.startsWith("get");
        return Scope.startsWithAny(call.name, READERS) && !call.name.equals("copyMemory");
    }
}
