package dev.interloop.agent.rewrite;

import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;

/** Says which classes get hooks throughout. The others run as they are, save for intercepted and muted methods. */
public final class Scope {
    private static final String[] JDK_NAMES = {"java/", "jdk/", "sun/"};

    private static final String[] HOOKED_JDK = {
        "java/util/",
        "java/text/",
        "java/io/Buffered",
        "java/io/ByteArray",
        "java/io/CharArray",
        "java/io/DataOutputStream",
        "java/io/Filter",
        "java/io/LineNumber",
        "java/io/ObjectStreamClass$FieldReflector",
        "java/io/Piped",
        "java/io/PrintStream",
        "java/io/PrintWriter",
        "java/io/Pushback",
        "java/io/Reader",
        "java/io/StringReader",
        "java/io/StringWriter",
        "java/io/Writer",
        "java/lang/Iterable",
        "java/beans/ChangeListenerMap",
        "java/beans/PropertyChangeSupport",
        "java/beans/VetoableChangeSupport",
        "java/sql/DriverManager",
        "javax/management/NotificationBroadcasterSupport",
        "javax/swing/event/EventListenerList",
        "sun/nio/cs/StreamDecoder",
        "sun/nio/cs/StreamEncoder",
    };

    /** Immutable, or caches that the whole JVM shares, or code that the JIT replaces, hooks and all. */
    private static final String[] UNHOOKED_JDK = {
        "java/util/Base64",
        "java/util/Currency",
        "java/util/DualPivotQuicksort",
        "java/util/Formatter",
        "java/util/HexFormat",
        "java/util/ListResourceBundle",
        "java/util/Locale",
        "java/util/Objects",
        "java/util/Optional",
        "java/util/PropertyResourceBundle",
        "java/util/ResourceBundle",
        "java/util/ServiceLoader",
        "java/util/TimeZone",
        "java/util/UUID",
        "java/util/function/",
        "java/util/jar/",
        "java/util/logging/",
        "java/util/prefs/",
        "java/util/regex/",
        "java/util/spi/",
        "java/util/zip/",
        "java/text/spi/",
    };

    /** Interloop, and the tools that run tests or generate code for them. */
    private static final String[] TOOLS = {
        "dev/interloop/agent/",
        "dev/interloop/engine/",
        "dev/interloop/shaded/",
        "InterloopKey",
        ClassReader.class.getPackageName().replace('.', '/') + "/",
        "com/intellij/junit",
        "com/intellij/rt/",
        // Put together at run time, or relocating our own copy would change it.
        String.join("/", "net", "bytebuddy", ""),
        "org/apache/maven/surefire/",
        "org/eclipse/jdt/internal/junit",
        "org/gradle/",
        "org/jacoco/",
        "org/junit/",
        "org/mockito/",
        "org/objenesis/",
        "org/opentest4j/",
        "worker/org/gradle/",
    };

    /** The part of a tool that a test calls, and that reads its arrays, starts threads and looks at the clock. */
    private static final String[] ASSERTIONS = {
        "org/junit/jupiter/api/Assert", "org/junit/jupiter/api/timeout/", "org/junit/jupiter/api/util/Preemptive"
    };

    private Scope() {}

    public static boolean isHooked(String name, @Nullable ClassLoader loader) {
        return (isJdkLoader(loader) || isJdkName(name))
                ? isHookedJdk(name)
                : !isTool(name) || startsWithAny(name, ASSERTIONS) || MockRewriter.comparesArguments(name);
    }

    public static boolean isHooked(Class<?> type) {
        return isHooked(type.getName().replace('.', '/'), type.getClassLoader());
    }

    public static boolean isTool(String name) {
        return startsWithAny(name, TOOLS) || MockRewriter.isGenerated(name);
    }

    public static boolean isJdkLoader(@Nullable ClassLoader loader) {
        return loader == null || loader == ClassLoader.getPlatformClassLoader();
    }

    public static boolean isJdkName(String name) {
        return startsWithAny(name, JDK_NAMES);
    }

    /** Judged by name alone, for a class that an instruction mentions. */
    static boolean isUnhookedJdk(String name) {
        return (isJdkName(name) || name.startsWith("javax/")) && !isHookedJdk(name);
    }

    /** Methods of hooked classes that the JIT replaces. Their callers get the hooks instead. */
    static boolean isIntrinsic(String owner, String method, String descriptor) {
        return owner.equals("java/util/Arrays")
                && (method.startsWith("copyOf") || (method.equals("equals") && !descriptor.startsWith("([L")));
    }

    private static boolean isHookedJdk(String name) {
        if (name.equals("java/io/ObjectStreamClass$FieldReflectorKey")) return false;
        return startsWithAny(name, HOOKED_JDK) && (!startsWithAny(name, UNHOOKED_JDK) || isSink(name));
    }

    /** Classes whose old instances stand for the console, and are muted. */
    static boolean isSink(String name) {
        return name.equals("java/io/PrintStream")
                || name.equals("java/util/logging/StreamHandler")
                || name.equals("java/util/logging/MemoryHandler");
    }

    public static boolean startsWithAny(String name, String... prefixes) {
        for (String prefix : prefixes) {
            if (name.startsWith(prefix)) return true;
        }
        return false;
    }
}
