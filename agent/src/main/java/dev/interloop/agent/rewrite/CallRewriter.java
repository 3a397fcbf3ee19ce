package dev.interloop.agent.rewrite;

import static dev.interloop.agent.rewrite.MethodSites.op;

import dev.interloop.agent.trace.Op;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;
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
    /** Methods that a class of the program may inherit from a stream, a checksum or the like that has no hooks. */
    private static final String[] INHERITED = {
        "available",
        "close",
        "deflate",
        "digest",
        "finish",
        "flush",
        "getValue",
        "inflate",
        "nextToken",
        "read",
        "reset",
        "seek",
        "skip",
        "update",
        "write"
    };

    /** Parameters whose content any method is taken to use. */
    private static final String[] USED = {
        "Ljava/lang/Appendable;", "Ljava/lang/CharSequence;", "Ljava/lang/StringBu", "Ljava/lang/foreign/MemorySegment;"
    };

    private static final String[] QUERIES = {
        "capacity",
        "charAt",
        "codePoint",
        "compareTo",
        "duplicate",
        "has",
        "indexOf",
        "is",
        "lastIndexOf",
        "length",
        "remaining",
        "slice",
        "sub",
        "toString"
    };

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
        if (allocatesBuffer(call)) sites.after(call, op(Opcodes.DUP), sites.hooks.call("allocatedBuffer"));
        if (call.owner.equals("java/lang/reflect/Field") && isFieldAccessor(call)) hookReflectedField(call);
        else if (isIndirect(call)) hookIndirectCall(call);
        else hookOperands(call);
    }

    /** Whether the call would get a hook that a method reference to its target has to keep. */
    static boolean mayTouchUnseen(MethodInsnNode call) {
        // These may depend on who calls them.
        if (Scope.startsWithAny(call.owner, "java/lang/reflect/", "java/lang/invoke/", "java/security/Access"))
            return false;
        boolean allocates = call.name.equals("<init>") && isUnhooked(call) && !isInert(call.owner);
        return allocates || allocatesBuffer(call) || usesFiles(call) || mayHaveOpaqueReceiver(call) || passesAny(call);
    }

    private void hookReflectedField(MethodInsnNode call) {
        Type[] arguments = Type.getArgumentTypes(call.desc);
        int[] locals = sites.spill(call, arguments);
        AbstractInsnNode site = sites.site(call.name.startsWith("get") ? Op.READ : Op.WRITE);
        sites.before(call, op(Opcodes.DUP), load(locals[0]), site, sites.hooks.call("reflectedField"));
        sites.reload(call, arguments, locals);
    }

    private void hookIndirectCall(MethodInsnNode call) {
        Type[] arguments = Type.getArgumentTypes(call.desc);
        int[] locals = sites.spill(call, arguments);
        // callee -> callee callee operands site
        sites.before(
                call,
                op(Opcodes.DUP),
                new IntInsnNode(Opcodes.SIPUSH, arguments.length),
                new TypeInsnNode(Opcodes.ANEWARRAY, "java/lang/Object"));
        for (int i = 0; i < arguments.length; i++) {
            if (arguments[i].getSort() < Type.ARRAY) continue;
            sites.before(
                    call, op(Opcodes.DUP), new IntInsnNode(Opcodes.SIPUSH, i), load(locals[i]), op(Opcodes.AASTORE));
        }
        sites.before(call, sites.site(Op.CALL), sites.hooks.call("invoking"));
        sites.reload(call, arguments, locals);
    }

    /** The call's first hook starts its step, and the others add to it. */
    private void hookOperands(MethodInsnNode call) {
        boolean files = usesFiles(call);
        boolean receiver = !files && mayHaveOpaqueReceiver(call);
        if (files) sites.before(call, sites.site(Op.CALL), sites.hooks.call("fileSystem"));
        if (!receiver && !passesAny(call)) return;
        Type[] arguments = Type.getArgumentTypes(call.desc);
        int[] locals = sites.spill(call, arguments);
        if (receiver) {
            AbstractInsnNode site = sites.site(onlyLooks(call) ? Op.READ : Op.CALL);
            sites.before(call, op(Opcodes.DUP), site, sites.hooks.call("receiver"));
        }
        boolean first = !files && !receiver;
        for (int i = 0; isUnhooked(call) && i < arguments.length; i++) {
            if (!mayBeUsed(call, arguments[i])) continue;
            pass(call, locals[i], onlyReads(call, arguments[i]) ? Op.READ : Op.WRITE, first);
            first = false;
        }
        if (receiver && mayCallBack(call)) {
            // The arguments were spilled last to first, so the local after the first one's is free.
            int kept = locals[0] + arguments[0].getSize();
            sites.before(call, op(Opcodes.DUP), new VarInsnNode(Opcodes.ASTORE, kept));
            sites.after(call, load(kept), sites.hooks.call("returned"));
        }
        sites.reload(call, arguments, locals);
    }

    void visit(InvokeDynamicInsnNode call) {
        MethodReferences.forward(sites, call);
        // String concatenation calls `toString` on its operands from code without hooks.
        if (!call.bsm.getOwner().equals("java/lang/invoke/StringConcatFactory")) return;
        Type[] arguments = Type.getArgumentTypes(call.desc);
        int[] locals = sites.spill(call, arguments);
        boolean first = true;
        for (int i = 0; i < arguments.length; i++) {
            if (!mayBeText(arguments[i])) continue;
            pass(call, locals[i], Op.READ, first);
            first = false;
        }
        sites.reload(call, arguments, locals);
    }

    private void pass(AbstractInsnNode call, int local, Op op, boolean first) {
        sites.before(call, load(local), sites.site(op), sites.hooks.call(first ? "argument" : "furtherArgument"));
    }

    private static VarInsnNode load(int local) {
        return new VarInsnNode(Opcodes.ALOAD, local);
    }

    private static boolean isUnhooked(MethodInsnNode call) {
        return Scope.isUnhookedJdk(call.owner) || Scope.isIntrinsic(call.owner, call.name, call.desc);
    }

    private static boolean usesFiles(MethodInsnNode call) {
        return Scope.startsWithAny(call.owner, FILES) && isUnhooked(call);
    }

    private static boolean allocatesBuffer(MethodInsnNode call) {
        return call.name.startsWith("allocate") && call.owner.startsWith("java/nio/") && call.owner.endsWith("Buffer");
    }

    private static boolean isIndirect(MethodInsnNode call) {
        return switch (call.owner) {
            case "java/lang/reflect/Method" -> call.name.equals("invoke");
            case "java/lang/reflect/Constructor" -> call.name.equals("newInstance");
            case "java/lang/invoke/MethodHandle" -> call.name.startsWith("invoke");
            default -> false;
        };
    }

    private static boolean passesAny(MethodInsnNode call) {
        if (!isUnhooked(call)) return false;
        for (Type argument : Type.getArgumentTypes(call.desc)) {
            if (mayBeUsed(call, argument)) return true;
        }
        return false;
    }

    /** As {@code append(Object)} calls {@code toString}. */
    private static boolean mayCallBack(MethodInsnNode call) {
        return isUnhooked(call)
                && Scope.startsWithAny(call.name, "append", "insert", "format")
                && (call.desc.contains("Ljava/lang/Object;") || call.desc.contains("Ljava/lang/CharSequence;"));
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

    private static boolean mayHaveOpaqueReceiver(MethodInsnNode call) {
        if (call.getOpcode() == Opcodes.INVOKESTATIC || call.name.equals("<init>")) return false;
        return switch (call.owner) {
            case "java/lang/Object" -> call.name.equals("toString");
            case "java/lang/String" -> false;
            default ->
                Scope.startsWithAny(call.owner, CURSORS)
                        || (isUnhooked(call) ? !isInert(call.owner) : mayBeInherited(call));
        };
    }

    private static boolean mayBeInherited(MethodInsnNode call) {
        return call.getOpcode() != Opcodes.INVOKEINTERFACE
                && !Scope.isJdkName(call.owner)
                && Scope.startsWithAny(call.name, INHERITED);
    }

    private static boolean mayBeUsed(MethodInsnNode call, Type argument) {
        if (Scope.startsWithAny(call.owner, "java/lang/invoke/", "java/lang/Class", "java/lang/Throwable"))
            return false;
        if (argument.getSort() == Type.ARRAY || argument.getDescriptor().startsWith("Ljava/nio/")) return true;
        if (call.owner.equals("java/lang/reflect/Array")) return !call.name.equals("getLength") && mayBeText(argument);
        if (Scope.startsWithAny(argument.getDescriptor(), USED)) return true;
        if (call.name.endsWith("Memory")) return call.owner.startsWith("jdk/") && mayBeText(argument);
        boolean mayPrint = call.owner.startsWith("java/lang/String") || call.name.equals("toString");
        return mayPrint && !call.name.equals("equals") && mayBeText(argument);
    }

    private static boolean mayBeText(Type type) {
        return Scope.startsWithAny(
                type.getDescriptor(), "Ljava/lang/Object;", "Ljava/lang/CharSequence;", "Ljava/lang/StringBu");
    }

    /** Whether the call leaves a string builder or a buffer as it is. */
    private static boolean onlyLooks(MethodInsnNode call) {
        if (call.name.equals("position") || call.name.equals("limit")) return call.desc.startsWith("()");
        return Scope.startsWithAny(call.name, QUERIES) || (call.name.startsWith("get") && call.desc.startsWith("(I"));
    }

    private static boolean onlyReads(MethodInsnNode call, Type argument) {
        if (argument.getDescriptor().equals("Ljava/lang/CharSequence;")) return true;
        // What these are given, they append to.
        if (Scope.startsWithAny(call.owner, "java/util/regex/", "java/time/") && argument.getSort() == Type.OBJECT)
            return false;
        if (call.owner.equals("java/lang/reflect/Array")) return call.name.startsWith("get");
        return Scope.startsWithAny(call.name, READERS) && !call.name.equals("copyMemory");
    }
}
