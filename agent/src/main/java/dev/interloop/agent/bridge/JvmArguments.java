package dev.interloop.agent.bridge;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.List;

/** The options that the JVM was started with, read without the management API, which is slow to start. */
public final class JvmArguments {
    private JvmArguments() {}

    /** Usable once the bridge is installed. */
    public static boolean hasDebugger() {
        for (String argument : read(Internals.trustedLookup())) {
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
