package dev.interloop.agent.rewrite;

import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.MethodInsnNode;

/** Judges, by its names and types alone, what a call into JDK code without hooks may touch. */
public final class UnhookedCalls {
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

    private UnhookedCalls() {}

    public static boolean isInert(String type) {
        return Scope.startsWithAny(type, INERT) && !Scope.startsWithAny(type, ENGINES);
    }

    /** Whether the call would get a hook that a method reference to its target has to keep. */
    static boolean mayTouchUnseen(MethodInsnNode call) {
        // These may depend on who calls them.
        if (Scope.startsWithAny(call.owner, "java/lang/reflect/", "java/lang/invoke/", "java/security/Access"))
            return false;
        if (call.owner.startsWith("java/lang/ref/")) return call.name.equals("get");
        boolean allocates = call.name.equals("<init>") && isUnhooked(call) && !isInert(call.owner);
        return allocates || allocatesBuffer(call) || usesFiles(call) || mayHaveOpaqueReceiver(call) || passesAny(call);
    }

    static boolean isUnhooked(MethodInsnNode call) {
        return Scope.isUnhookedJdk(call.owner) || Scope.isIntrinsic(call.owner, call.name, call.desc);
    }

    static boolean usesFiles(MethodInsnNode call) {
        return Scope.startsWithAny(call.owner, FILES) && isUnhooked(call);
    }

    static boolean allocatesBuffer(MethodInsnNode call) {
        return call.name.startsWith("allocate") && call.owner.startsWith("java/nio/") && call.owner.endsWith("Buffer");
    }

    static boolean isIndirect(MethodInsnNode call) {
        return switch (call.owner) {
            case "java/lang/reflect/Method" -> call.name.equals("invoke");
            case "java/lang/reflect/Constructor" -> call.name.equals("newInstance");
            case "java/lang/invoke/MethodHandle" -> call.name.startsWith("invoke");
            default -> false;
        };
    }

    static boolean passesAny(MethodInsnNode call) {
        if (!isUnhooked(call)) return false;
        for (Type argument : Type.getArgumentTypes(call.desc)) {
            if (mayBeUsed(call, argument)) return true;
        }
        return false;
    }

    /** As {@code append(Object)} calls {@code toString}. */
    static boolean mayCallBack(MethodInsnNode call) {
        return isUnhooked(call)
                && Scope.startsWithAny(call.name, "append", "insert", "format")
                && (call.desc.contains("Ljava/lang/Object;") || call.desc.contains("Ljava/lang/CharSequence;"));
    }

    static boolean isFieldAccessor(MethodInsnNode call) {
        return Scope.startsWithAny(call.name, "get", "set") && call.desc.startsWith("(Ljava/lang/Object;");
    }

    static boolean mayHaveOpaqueReceiver(MethodInsnNode call) {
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

    static boolean mayBeUsed(MethodInsnNode call, Type argument) {
        if (Scope.startsWithAny(call.owner, "java/lang/invoke/", "java/lang/Class", "java/lang/Throwable"))
            return false;
        if (argument.getSort() == Type.ARRAY || argument.getDescriptor().startsWith("Ljava/nio/")) return true;
        if (call.owner.equals("java/lang/reflect/Array")) return !call.name.equals("getLength") && mayBeText(argument);
        if (Scope.startsWithAny(argument.getDescriptor(), USED)) return true;
        if (call.name.endsWith("Memory")) return call.owner.startsWith("jdk/") && mayBeText(argument);
        boolean mayPrint = call.owner.startsWith("java/lang/String") || call.name.equals("toString");
        return mayPrint && !call.name.equals("equals") && mayBeText(argument);
    }

    static boolean mayBeText(Type type) {
        return Scope.startsWithAny(
                type.getDescriptor(), "Ljava/lang/Object;", "Ljava/lang/CharSequence;", "Ljava/lang/StringBu");
    }

    /** Whether the call leaves a string builder or a buffer as it is. */
    static boolean onlyLooks(MethodInsnNode call) {
        if (call.name.equals("position") || call.name.equals("limit")) return call.desc.startsWith("()");
        return Scope.startsWithAny(call.name, QUERIES) || (call.name.startsWith("get") && call.desc.startsWith("(I"));
    }

    static boolean onlyReads(MethodInsnNode call, Type argument) {
        if (argument.getDescriptor().equals("Ljava/lang/CharSequence;")) return true;
        // What these are given, they append to.
        if (Scope.startsWithAny(call.owner, "java/util/regex/", "java/time/") && argument.getSort() == Type.OBJECT)
            return false;
        if (call.owner.equals("java/lang/reflect/Array")) return call.name.startsWith("get");
        return Scope.startsWithAny(call.name, READERS) && !call.name.equals("copyMemory");
    }
}
