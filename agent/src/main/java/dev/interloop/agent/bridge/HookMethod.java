package dev.interloop.agent.bridge;

import java.util.Arrays;
import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.MethodInsnNode;

/** A model's method that rewritten code can reach, and the stub in the bridge that leads to it. */
public final class HookMethod {
    /** The annotation that declares the hook. */
    public enum Kind {
        HOOK,
        INTERCEPT,
        AFTER,
        REDIRECT,
        CONSTANT,
        OUTSIDE
    }

    static final Type OBJECT = Type.getType(Object.class);

    final Kind kind;
    final String owner;
    final String name;
    final String descriptor;
    final List<String> targets;
    final boolean evenMuted;
    /** The model's parameters, without the task. */
    final Type[] parameters;

    final String stubName;
    final String stubDescriptor;

    HookMethod(Kind kind, String owner, String name, String descriptor, boolean evenMuted, List<String> targets) {
        this.kind = kind;
        this.owner = owner;
        this.targets = targets;
        this.evenMuted = evenMuted;
        this.name = name;
        this.descriptor = descriptor;
        Type[] declared = Type.getArgumentTypes(descriptor);
        parameters = kind == Kind.OUTSIDE ? declared : Arrays.copyOfRange(declared, 1, declared.length);
        stubName = kind == Kind.HOOK ? name : owner.substring(owner.lastIndexOf('/') + 1) + "$" + name;
        Type result = Type.getReturnType(descriptor);
        Type[] erased = parameters.clone();
        for (int i = 0; i < erased.length; i++) erased[i] = erase(erased[i]);
        // A redirected call has no cast around it, and its types are the JDK's own.
        stubDescriptor = kind == Kind.REDIRECT
                ? Type.getMethodDescriptor(result, parameters)
                : Type.getMethodDescriptor(erase(result), erased);
    }

    private static Type erase(Type type) {
        return type.getSort() >= Type.ARRAY ? OBJECT : type;
    }

    public Kind kind() {
        return kind;
    }

    public int parameterCount() {
        return parameters.length;
    }

    public boolean returnsValue() {
        return !descriptor.endsWith(")V");
    }

    public MethodInsnNode call() {
        return new MethodInsnNode(Opcodes.INVOKESTATIC, Bridge.NAME, stubName, stubDescriptor, false);
    }
}
