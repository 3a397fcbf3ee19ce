package dev.interloop.engine.junit;

import dev.interloop.EventDrivenExplore;
import dev.interloop.agent.Agent;
import dev.interloop.agent.bridge.JvmArguments;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import org.junit.platform.engine.discovery.ClassSelector;
import org.junit.platform.engine.discovery.MethodSelector;
import org.junit.platform.launcher.LauncherDiscoveryListener;
import org.junit.platform.launcher.LauncherDiscoveryRequest;
import org.junit.platform.launcher.LauncherSession;
import org.junit.platform.launcher.LauncherSessionListener;

/**
 * The JVM clears the breakpoints of a class that is rewritten after it has loaded. So under a debugger the agent starts
 * before JUnit loads the test classes, if an explored test seems to be among them.
 */
public final class DebuggerListener implements LauncherSessionListener, LauncherDiscoveryListener {
    private static final String REPLAY = "interloop.replay";

    /** The launcher makes the instance. */
    public DebuggerListener() {}

    @Override
    public void launcherSessionOpened(LauncherSession session) {
        if (System.getProperty(REPLAY) != null) startAgentForDebugger();
    }

    @Override
    public void launcherDiscoveryStarted(LauncherDiscoveryRequest request) {
        boolean explores = request.getConfigurationParameters().get(REPLAY).isPresent();
        for (ClassSelector selected : request.getSelectorsByType(ClassSelector.class)) {
            explores = explores || mentionsTheAnnotation(selected.getClassName());
        }
        for (MethodSelector selected : request.getSelectorsByType(MethodSelector.class)) {
            explores = explores || mentionsTheAnnotation(selected.getClassName());
        }
        if (explores) startAgentForDebugger();
    }

    private static boolean mentionsTheAnnotation(String className) {
        ClassLoader loader = Thread.currentThread().getContextClassLoader();
        if (loader == null) return false;
        try (InputStream file = loader.getResourceAsStream(className.replace('.', '/') + ".class")) {
            return file != null
                    && new String(file.readAllBytes(), StandardCharsets.ISO_8859_1)
                            .contains(EventDrivenExplore.class.getSimpleName());
        } catch (IOException e) {
            return false;
        }
    }

    private static void startAgentForDebugger() {
        try {
            if (JvmArguments.hasDebugger()) Agent.ensureRewritten();
        } catch (Agent.Unavailable expected) {
            // Each explored test will say so.
        }
    }
}
