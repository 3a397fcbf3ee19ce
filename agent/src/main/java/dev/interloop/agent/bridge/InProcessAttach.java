package dev.interloop.agent.bridge;

import java.io.OutputStream;
import java.lang.instrument.Instrumentation;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.LocalDateTime;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Loads an agent as {@code java -jar} loads a {@code Launcher-Agent-Class}. The attach API would start a second JVM for
 * the same result, which takes longer than most explored tests.
 */
public final class InProcessAttach {
    private static final String MANIFEST = "Manifest-Version: 1.0\nLauncher-Agent-Class: "
            + InProcessAttach.class.getName() + "\nCan-Retransform-Classes: true\n";
    private static final int TRUSTED = -1;

    private static @Nullable Instrumentation given;

    private InProcessAttach() {}

    /** The JVM calls this. */
    public static void agentmain(@Nullable String arguments, Instrumentation instrumentation) {
        given = instrumentation;
    }

    /** Returns nothing if this JVM works otherwise, or was told to refuse agents: the attach API then has its say. */
    public static @Nullable Instrumentation tryToAttach() {
        if (InProcessAttach.class.getClassLoader() != ClassLoader.getSystemClassLoader()) return null;
        try {
            MethodHandles.Lookup trusted = trustedLookup();
            List<String> arguments = JvmArguments.read(trusted);
            if (arguments.contains("-XX:+DisableAttachMechanism")
                    || arguments.contains("-XX:-EnableDynamicAgentLoading")) return null;
            load(trusted);
            return given;
        } catch (Throwable unknownJvm) {
            return null;
        }
    }

    static MethodHandles.Lookup trustedLookup() throws ReflectiveOperationException {
        Class<?> type = Class.forName("sun.reflect.ReflectionFactory");
        Object factory = type.getMethod("getReflectionFactory").invoke(null);
        Constructor<?> hidden = MethodHandles.Lookup.class.getDeclaredConstructor(Class.class, Class.class, int.class);
        Constructor<?> open =
                (Constructor<?>) type.getMethod("newConstructorForSerialization", Class.class, Constructor.class)
                        .invoke(factory, MethodHandles.Lookup.class, hidden);
        return (MethodHandles.Lookup) open.newInstance(Object.class, null, TRUSTED);
    }

    private static void load(MethodHandles.Lookup trusted) throws Throwable {
        // Files.createTempFile would start the security providers, for its random name.
        Path jar = Path.of(System.getProperty("java.io.tmpdir"), "interloop-" + System.nanoTime() + ".jar");
        OutputStream file = Files.newOutputStream(jar, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
        try {
            try (ZipOutputStream out = new ZipOutputStream(file)) {
                ZipEntry manifest = new ZipEntry("META-INF/MANIFEST.MF");
                // Without a time of its own, the entry would have the time zones loaded.
                manifest.setTimeLocal(LocalDateTime.of(2000, 1, 1, 0, 0));
                out.putNextEntry(manifest);
                out.write(MANIFEST.getBytes(StandardCharsets.UTF_8));
            }
            Class<?> loader = Class.forName("sun.instrument.InstrumentationImpl");
            trusted.findStatic(loader, "loadAgent", MethodType.methodType(void.class, String.class))
                    .invokeExact(jar.toString());
        } finally {
            if (!jar.toFile().delete()) jar.toFile().deleteOnExit();
        }
    }
}
