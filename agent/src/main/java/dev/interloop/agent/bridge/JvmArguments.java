package dev.interloop.agent.bridge;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The options that the JVM was started with, read without the management API, which is slow to start. */
public final class JvmArguments {
    private static volatile @Nullable Boolean debugger;

    private JvmArguments() {}

    /** Usable before the agent is installed. On a JVM that hides its arguments, there seems to be none. */
    public static boolean hasDebugger() {
        Boolean known = debugger;
        if (known == null) debugger = known = findDebugger();
        return known;
    }

    private static boolean findDebugger() {
        List<String> arguments;
        try {
            arguments = read(InProcessAttach.trustedLookup());
        } catch (ReflectiveOperationException | RuntimeException unknownJvm) {
            return false;
        }
        for (String argument : arguments) {
            if (argument.startsWith("-agentlib:jdwp") || argument.startsWith("-Xrunjdwp")) return true;
        }
        return false;
    }

    static List<String> read(MethodHandles.Lookup trusted) {
        try {
            Class<?> vm = Class.forName("jdk.internal.misc.VM");
            String[] arguments =
                    (String[]) trusted.findStatic(vm, "getRuntimeArguments", MethodType.methodType(String[].class))
                            .invokeExact();
            return arguments == null ? List.of() : List.of(arguments);
        } catch (Throwable e) {
            throw new IllegalStateException("the JVM's arguments cannot be read", e);
        }
    }
}
