package dev.interloop.agent.rewrite;

import static dev.interloop.agent.rewrite.MethodSites.code;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.HookTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.AnalyzerAdapter;
import org.objectweb.asm.commons.GeneratorAdapter;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;

/**
 * Puts the Android model in front of whatever code a jar has for Android's threading classes: stubs, real code or
 * natives. That code stays, and runs as before outside control. No member is added, so a loaded class can be changed.
 */
final class AndroidRewriter {
    /** The classes that the program constructs, and whose constructors are therefore supplied too. */
    private static final Set<String> CONSTRUCTED =
            Set.of("android/os/AsyncTask", "android/os/Handler", "android/os/HandlerThread", "android/os/Message");

    private static final Set<String> OTHERS =
            Set.of("android/os/Looper", "android/os/MessageQueue", "android/os/SystemClock", "android/util/Log");
    private static final Set<String> PROCESS_METHODS = Set.of("setThreadPriority", "getThreadPriority", "myTid");
    private static final String EXECUTOR = "java/util/concurrent/Executor";
    private static final Type OBJECT = Type.getType(Object.class);

    private final ClassNode type;
    private final MethodNode method;
    private final HookTable hooks;
    /** Whether a mocking library has put code of its own into the method, which now comes after the model's. */
    private final boolean advised;

    private final MethodNode prologue = new MethodNode();
    private final GeneratorAdapter out;

    private AndroidRewriter(ClassNode type, MethodNode method, HookTable hooks) {
        this.type = type;
        this.method = method;
        this.hooks = hooks;
        advised = callsTools(method);
        out = new GeneratorAdapter(prologue, method.access, method.name, method.desc);
    }

    /** Call last, on a class of the program's. */
    static void rewrite(ClassNode type, HookTable hooks) {
        boolean supplied = CONSTRUCTED.contains(type.name) || OTHERS.contains(type.name);
        for (MethodNode method : type.methods) {
            if (!supplied) supplyExecutors(type, method, hooks);
            if (supplied ? isApi(type, method) : isThreadPriority(type, method)) {
                new AndroidRewriter(type, method, hooks).supply();
            }
        }
    }

    private static boolean isApi(ClassNode type, MethodNode method) {
        if (method.name.equals("<init>") && !CONSTRUCTED.contains(type.name)) return false;
        return (method.access & (Opcodes.ACC_PUBLIC | Opcodes.ACC_PROTECTED)) != 0
                && (method.access & (Opcodes.ACC_ABSTRACT | Opcodes.ACC_SYNTHETIC)) == 0
                && !method.name.equals("finalize");
    }

    private static boolean isThreadPriority(ClassNode type, MethodNode method) {
        return type.name.equals("android/os/Process") && PROCESS_METHODS.contains(method.name);
    }

    private static boolean callsTools(MethodNode method) {
        for (AbstractInsnNode instruction : method.instructions) {
            if (instruction instanceof MethodInsnNode call && Scope.isTool(call.owner)) return true;
        }
        return false;
    }

    /** AsyncTask's constants are null in a stub jar, and may be read under the name of any subclass. */
    private static void supplyExecutors(ClassNode type, MethodNode method, HookTable hooks) {
        if ((type.version & 0xFFFF) < Opcodes.V1_5) return;
        for (AbstractInsnNode instruction : method.instructions) {
            if (instruction.getOpcode() != Opcodes.GETSTATIC) continue;
            FieldInsnNode read = (FieldInsnNode) instruction;
            boolean named = read.name.equals("SERIAL_EXECUTOR") || read.name.equals("THREAD_POOL_EXECUTOR");
            if (!named || !read.desc.equals("L" + EXECUTOR + ";")) continue;
            method.instructions.insert(
                    read,
                    code(
                            new LdcInsnNode(Type.getObjectType(read.owner)),
                            new LdcInsnNode(read.name),
                            hooks.call("androidExecutor"),
                            new TypeInsnNode(Opcodes.CHECKCAST, EXECUTOR)));
        }
    }

    private void supply() {
        if (method.name.equals("<init>")) enterConstructor();
        else enterMethod();
        if ((method.access & Opcodes.ACC_NATIVE) != 0) {
            // The one modifier that the JVM lets a loaded class lose.
            method.access &= ~Opcodes.ACC_NATIVE;
            String signature = Type.getReturnType(method.desc).getClassName() + " " + type.name.replace('/', '.') + "."
                    + method.name + "(" + parameters(", ", false) + ")";
            out.throwException(Type.getType(UnsatisfiedLinkError.class), "'" + signature + "'");
        }
        method.instructions.insert(prologue.instructions);
    }

    private void enterMethod() {
        Label original = new Label();
        callModel();
        // result -> result result proceed
        out.dup();
        pushProceed();
        out.ifCmp(OBJECT, GeneratorAdapter.EQ, original);
        out.unbox(Type.getReturnType(method.desc));
        out.returnValue();
        resumeAt(original, OBJECT.getInternalName());
        out.pop();
    }

    /** A constructor must call its superclass's before the model can have {@code this}. */
    private void enterConstructor() {
        Label original = new Label();
        out.push(false);
        out.push(advised);
        hooks.call("androidConstructs").accept(out);
        out.ifZCmp(GeneratorAdapter.EQ, original);
        out.loadThis();
        boolean named = type.superName.equals("java/lang/Thread");
        if (named) out.loadArg(0);
        out.visitMethodInsn(
                Opcodes.INVOKESPECIAL, type.superName, "<init>", named ? "(Ljava/lang/String;)V" : "()V", false);
        callModel();
        out.returnValue();
        resumeAt(original);
        // The original code may begin with a frame of its own.
        out.visitInsn(Opcodes.NOP);
    }

    private void callModel() {
        pushProceed();
        out.push(Type.getObjectType(type.name));
        out.push(method.name);
        out.push(parameters(",", true));
        if ((method.access & Opcodes.ACC_STATIC) != 0) out.visitInsn(Opcodes.ACONST_NULL);
        else out.loadThis();
        Type[] parameters = Type.getArgumentTypes(method.desc);
        out.push(parameters.length);
        out.newArray(OBJECT);
        for (int i = 0; i < parameters.length; i++) {
            out.dup();
            out.push(i);
            out.loadArg(i);
            out.valueOf(parameters[i]);
            out.arrayStore(OBJECT);
        }
        out.push(advised);
        hooks.call("android").accept(out);
    }

    private void pushProceed() {
        out.getStatic(Type.getObjectType(Bridge.NAME), "proceed", OBJECT);
    }

    private String parameters(String separator, boolean simple) {
        StringJoiner names = new StringJoiner(separator);
        for (Type parameter : Type.getArgumentTypes(method.desc)) {
            String name = parameter.getClassName();
            names.add(simple ? name.substring(Math.max(name.lastIndexOf('.'), name.lastIndexOf('$')) + 1) : name);
        }
        return names.toString();
    }

    /** Places a label at which the locals are as on entry. */
    private void resumeAt(Label label, Object... stack) {
        out.mark(label);
        if ((type.version & 0xFFFF) < Opcodes.V1_6) return;
        List<Object> locals =
                new ArrayList<>(new AnalyzerAdapter(type.name, method.access, method.name, method.desc, null).locals);
        // A frame lists a long once.
        locals.removeAll(Arrays.asList(Opcodes.TOP));
        prologue.visitFrame(Opcodes.F_NEW, locals.size(), locals.toArray(), stack.length, stack);
    }
}
