package dev.interloop.agent;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.GeneratedData;
import dev.interloop.agent.bridge.HookDeclarations;
import dev.interloop.agent.bridge.HookTable;
import dev.interloop.agent.bridge.InProcessAttach;
import dev.interloop.agent.bridge.JvmArguments;
import dev.interloop.agent.model.Catalogue;
import dev.interloop.agent.model.memory.Outsiders;
import dev.interloop.agent.rewrite.ClassCache;
import dev.interloop.agent.rewrite.Dormancy;
import dev.interloop.agent.rewrite.Transformer;
import dev.interloop.agent.runtime.CarrierKind;
import dev.interloop.agent.runtime.Execution;
import dev.interloop.agent.runtime.Initialisers;
import dev.interloop.agent.runtime.Session;
import dev.interloop.agent.runtime.Stacks;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import net.bytebuddy.agent.ByteBuddyAgent;
import org.jspecify.annotations.Nullable;

/** Installs the rewriting, once for the JVM, when the first explored test needs it. */
public final class Agent {
    /** The agent cannot do its job. The message gives the cause and the remedy. */
    public static final class Unavailable extends RuntimeException {
        private static final long serialVersionUID = 1;

        Unavailable(String message, @Nullable Throwable cause) {
            super(message, cause);
        }
    }

    private static final int FAILURES_SHOWN = 3;
    private static final String HOOKS = "hook declarations";

    private static @Nullable Instrumentation given;
    private static @Nullable Transformer transformer;
    /** Why the installation failed. It is not tried again, since half of it may be in place. */
    private static @Nullable String refusal;

    private static CarrierKind carrier = CarrierKind.AUTO;

    private static String cache = System.getProperty("interloop.cache", "");

    private Agent() {}

    /** The entry for {@code -javaagent}. It only keeps the instrumentation, so ordinary tests pay nothing. */
    public static synchronized void premain(@Nullable String arguments, Instrumentation instrumentation) {
        given = instrumentation;
    }

    /**
     * Sets what changes how fast tests run, and never what they find.
     *
     * @param cacheFolder where rewritten JDK classes are kept: empty for the default, or {@code off}. It counts only
     *     until the agent is installed
     */
    public static synchronized void tune(CarrierKind carrierKind, String cacheFolder) {
        carrier = carrierKind;
        cache = cacheFolder;
        Session.prefer(carrierKind);
    }

    /**
     * Installs the agent, unless that has been done. Unlike {@link #ensureRewritten} it then costs next to nothing.
     *
     * @throws Unavailable if the agent cannot attach, or cannot use the carrier that was asked for
     */
    public static synchronized void ensureInstalled() {
        if (refusal != null) throw new Unavailable(refusal, null);
        if (transformer == null) transformer = install();
        Dormancy.expectUse();
        String obstacle = carrier.obstacle();
        if (obstacle != null) {
            throw new Unavailable(
                    "interloop.carrier is \"continuations\", but Java " + Runtime.version() + " cannot use them: "
                            + obstacle + ". Use JDK 24 or later, or set it to auto",
                    null);
        }
    }

    /**
     * Makes sure that every loaded class has its hooks. Returns whether some had to be given them just now, in which
     * case executions since the last call may have missed steps.
     *
     * @throws Unavailable if the agent cannot attach, or a class cannot be rewritten
     */
    public static synchronized boolean ensureRewritten() {
        ensureInstalled();
        Transformer installed = Objects.requireNonNull(transformer);
        boolean caughtUp;
        Dormancy.hold();
        try {
            caughtUp = installed.catchUp();
        } finally {
            Dormancy.release();
        }
        Map<String, String> failures = new TreeMap<>(installed.failures());
        if (failures.isEmpty()) return caughtUp;
        String classes = failures.entrySet().stream()
                .limit(FAILURES_SHOWN)
                .map(failure -> failure.getKey() + " (" + failure.getValue() + ")")
                .collect(Collectors.joining("; "));
        throw new Unavailable(
                failures.size() + " class(es) could not be rewritten, so their steps would go unseen: " + classes
                        + ". If they are for a newer Java than Interloop knows, upgrade Interloop or compile them"
                        + " for an older release",
                null);
    }

    /** Call before code that is not explored: it may need threads that class initialisers started under control. */
    public static synchronized void yieldToOrdinaryCode() {
        if (transformer != null && Execution.current() == null) Initialisers.release();
    }

    private static Transformer install() {
        try {
            Instrumentation instrumentation = given != null ? given : attach();
            ClassCache classes = ClassCache.open(cache);
            HookTable hooks = hooks(classes);
            Bridge.install(instrumentation, hooks, classes);
            Transformer installed = new Transformer(instrumentation, hooks, classes);
            installed.install();
            hooks.initialiseMutedModels();
            for (Class<?> helper : List.of(Initialisers.class, Outsiders.class, Stacks.class))
                Class.forName(helper.getName());
            // Retransforming a class clears its breakpoints.
            if (!JvmArguments.hasDebugger()) Dormancy.govern(installed);
            return installed;
        } catch (ReflectiveOperationException | IOException | RuntimeException | LinkageError e) {
            String message = "the agent could not be installed on Java " + Runtime.version() + ": "
                    + (e instanceof ExceptionInInitializerError && e.getCause() != null ? e.getCause() : e)
                    + ". Use a HotSpot JDK, 17 or later, with one copy of Interloop on the class path";
            refusal = e instanceof Unavailable ? Objects.requireNonNull(e.getMessage()) : message;
            throw new Unavailable(refusal, e);
        }
    }

    private static HookTable hooks(GeneratedData kept) throws IOException {
        byte[] known = kept.find(HOOKS);
        return new HookTable(
                known != null ? known : kept.keep(HOOKS, HookDeclarations.read(Catalogue.internalNames())));
    }

    private static Instrumentation attach() {
        Instrumentation inProcess = InProcessAttach.tryToAttach();
        if (inProcess != null) return inProcess;
        try {
            return ByteBuddyAgent.install();
        } catch (RuntimeException | LinkageError e) {
            throw new Unavailable(
                    "the agent could not attach to this JVM (" + e.getMessage() + "). Run the tests on a full JDK that"
                            + " allows agents to attach, or add -javaagent:" + jarPath() + " to the JVM's arguments",
                    e);
        }
    }

    private static String jarPath() {
        java.security.CodeSource source = Agent.class.getProtectionDomain().getCodeSource();
        return source == null ? "<the interloop jar>" : source.getLocation().getPath();
    }
}
