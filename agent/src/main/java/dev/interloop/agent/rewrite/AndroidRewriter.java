package dev.interloop.agent.rewrite;

import static dev.interloop.agent.rewrite.MethodSites.code;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.HookTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.AnalyzerAdapter;
import org.objectweb.asm.commons.GeneratorAdapter;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.JumpInsnNode;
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
    private static final Set<String> CONSTRUCTED = Set.of(
            "android/os/AsyncTask",
            "android/os/Handler",
            "android/os/HandlerThread",
            "android/os/Message",
            "android/os/Messenger");

    private static final Set<String> OTHERS =
            Set.of("android/os/Looper", "android/os/MessageQueue", "android/os/SystemClock", "android/util/Log");
    /** These are supplied, constructors and all, only if the jar lacks their code. That code would need no native. */
    private static final Set<String> PLAIN_JAVA = Set.of("android/os/ConditionVariable", "android/os/CountDownTimer");

    /** The types of the arguments that hand work to another thread. */
    private static final List<String> WORK =
            List.of("Ljava/lang/Runnable;", "Landroid/os/Message;", "Landroid/view/Choreographer$FrameCallback;");

    private static final Set<String> PROCESS_METHODS = Set.of("setThreadPriority", "getThreadPriority", "myTid");
    private static final String EXECUTOR = "java/util/concurrent/Executor";
    private static final Type OBJECT = Type.getType(Object.class);

    private final ClassNode type;
    private final MethodNode method;
    private final HookTable hooks;
    /** Where the jar's own code begins, if Mockito has put code in front of it. A mock must be Mockito's first. */
    private final @Nullable AbstractInsnNode pastAdvice;

    private final MethodNode prologue = new MethodNode(Opcodes.ACC_PUBLIC, "", "()V", null, null);
    private final GeneratorAdapter out;

    private AndroidRewriter(ClassNode type, MethodNode method, HookTable hooks) {
        this.type = type;
        this.method = method;
        this.hooks = hooks;
        // A return from the middle of a synchronized method would skip its exit from the monitor.
        pastAdvice = entersMonitorFirst(method) ? null : endOfAdvice(method);
        out = new GeneratorAdapter(prologue, method.access, method.name, method.desc);
    }

    /** Call last, on a class of the program's. */
    static void rewrite(ClassNode type, HookTable hooks) {
        boolean hollow = PLAIN_JAVA.contains(type.name) && type.fields.isEmpty();
        boolean supplied = hollow || CONSTRUCTED.contains(type.name) || OTHERS.contains(type.name);
        for (MethodNode method : type.methods) {
            if (!supplied) supplyExecutors(type, method, hooks);
            if (!supplied && dropsWork(type, method)) {
                String name = type.name.replace('/', '.') + "." + method.name;
                method.instructions.insert(code(new LdcInsnNode(name), hooks.call("androidDrops")));
            }
            if (supplied ? isApi(type, method) : isThreadPriority(type, method)) {
                new AndroidRewriter(type, method, hooks).supply();
            }
        }
    }

    private static boolean isApi(ClassNode type, MethodNode method) {
        if (method.name.equals("<init>") && OTHERS.contains(type.name)) return false;
        return (method.access & (Opcodes.ACC_PUBLIC | Opcodes.ACC_PROTECTED)) != 0
                && (method.access & (Opcodes.ACC_ABSTRACT | Opcodes.ACC_SYNTHETIC)) == 0
                && !method.name.equals("finalize");
    }

    /** Whether an Android method takes work and only returns a constant, as under {@code returnDefaultValues}. */
    private static boolean dropsWork(ClassNode type, MethodNode method) {
        if (!type.name.startsWith("android/") || type.name.startsWith("android/support/")) return false;
        String parameters = method.desc.substring(0, method.desc.indexOf(')'));
        if (method.instructions.size() == 0 || WORK.stream().noneMatch(parameters::contains)) return false;
        for (AbstractInsnNode instruction : method.instructions) {
            if (instruction.getOpcode() > Opcodes.DCONST_1 && !MethodSites.isReturn(instruction)) return false;
        }
        return true;
    }

    private static boolean isThreadPriority(ClassNode type, MethodNode method) {
        return type.name.equals("android/os/Process") && PROCESS_METHODS.contains(method.name);
    }

    /** Whether the method was synchronized. Its monitor is then entered before anything that the class itself calls. */
    private static boolean entersMonitorFirst(MethodNode method) {
        for (AbstractInsnNode instruction : method.instructions) {
            if (instruction.getOpcode() == Opcodes.MONITORENTER) return true;
            if (instruction instanceof MethodInsnNode call && !call.owner.equals(Bridge.NAME)) break;
        }
        return false;
    }

    /** The advice ends by asking its dispatcher what to do, and then jumps to the method's body if that is nothing. */
    private static @Nullable AbstractInsnNode endOfAdvice(MethodNode method) {
        boolean asked = false;
        for (AbstractInsnNode instruction : method.instructions) {
            if (instruction instanceof MethodInsnNode call && call.owner.endsWith("/MockMethodDispatcher")) {
                asked |= call.name.startsWith("handle") || call.name.equals("isConstructorMock");
            } else if (asked && instruction instanceof JumpInsnNode jump && jump.getOpcode() != Opcodes.GOTO) {
                AbstractInsnNode body = jump.label;
                for (AbstractInsnNode next = body; next.getOpcode() < 0; next = next.getNext()) {
                    if (next instanceof FrameNode) body = next;
                }
                return body;
            }
        }
        return null;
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
        if (pastAdvice == null) method.instructions.insert(prologue.instructions);
        else method.instructions.insert(pastAdvice, prologue.instructions);
    }

    private void enterMethod() {
        Label original = new Label();
        if ((method.access & (Opcodes.ACC_SYNCHRONIZED | Opcodes.ACC_STATIC)) == Opcodes.ACC_SYNCHRONIZED) {
            callModelWithoutMonitor();
        } else {
            callModel();
        }
        // result -> result result proceed
        out.dup();
        pushProceed();
        out.ifCmp(OBJECT, GeneratorAdapter.EQ, original);
        out.unbox(Type.getReturnType(method.desc));
        out.returnValue();
        resumeAt(original, OBJECT.getInternalName());
        out.pop();
    }

    /** A class that was loaded before the agent keeps its real monitors, in which no task may be suspended. */
    private void callModelWithoutMonitor() {
        Label start = new Label();
        Label end = new Label();
        Label handler = new Label();
        Label returned = new Label();
        out.visitTryCatchBlock(start, end, handler, null);
        out.loadThis();
        out.monitorExit();
        out.mark(start);
        callModel();
        out.mark(end);
        out.goTo(returned);
        resumeAt(handler, "java/lang/Throwable");
        out.loadThis();
        out.monitorEnter();
        out.throwException();
        resumeAt(returned, OBJECT.getInternalName());
        out.loadThis();
        out.monitorEnter();
        method.tryCatchBlocks.addAll(prologue.tryCatchBlocks);
    }

    /** A constructor must call its superclass's before the model can have {@code this}. */
    private void enterConstructor() {
        Label original = new Label();
        out.push(false);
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
        if (pastAdvice instanceof FrameNode frame) locals = frame.local;
        prologue.visitFrame(Opcodes.F_NEW, locals.size(), locals.toArray(), stack.length, stack);
    }
}
