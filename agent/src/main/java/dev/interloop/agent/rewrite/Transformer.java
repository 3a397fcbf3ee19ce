package dev.interloop.agent.rewrite;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.HookTable;
import dev.interloop.agent.bridge.Internals;
import java.io.IOException;
import java.io.InputStream;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/** Rewrites classes as they load, and those that were loaded before. It keeps every failure, to be reported. */
public final class Transformer implements ClassFileTransformer {
    private final Instrumentation instrumentation;
    private final HookTable hooks;
    private final ClassCache cache;
    private final Map<String, String> failures = new ConcurrentHashMap<>();
    /** The classes that have been looked at, so that each later look is quick. */
    private final Set<Class<?>> checked = Collections.newSetFromMap(new WeakHashMap<>());

    /** The classes that run as they were written while the agent is dormant. */
    private final Set<Class<?>> restored = Collections.newSetFromMap(new WeakHashMap<>());

    private volatile boolean dormant;

    public Transformer(Instrumentation instrumentation, HookTable hooks, ClassCache cache) {
        this.cache = cache;
        this.instrumentation = instrumentation;
        this.hooks = hooks;
    }

    /** Starts rewriting. What the rewriters need is loaded first, since a class cannot be needed to rewrite itself. */
    public void install() throws IOException {
        for (Class<?> sample : List.of(java.util.Hashtable.class, Thread.class)) {
            String name = Type.getInternalName(sample);
            try (InputStream in = sample.getResourceAsStream("/" + name + ".class")) {
                byte[] original = Objects.requireNonNull(in).readAllBytes();
                ClassCache.rehearse(original, new ClassSites(name, null), hooks);
                JdkInitialisers.rehearse(original, hooks);
            }
        }
        Sites.of(Object.class);
        instrumentation.addTransformer(this, true);
        catchUp();
        cache.saveNowAndAtExit();
    }

    /**
     * Rewrites the loaded classes that have been missed, and returns whether there were any. The JVM does not offer a
     * transformer the classes that are first loaded while it runs.
     */
    public synchronized boolean catchUp() {
        boolean any = false;
        while (true) {
            Class<?>[] loaded = instrumentation.getAllLoadedClasses();
            List<Class<?>> missed = new ArrayList<>();
            for (Class<?> type : loaded) {
                if (type.isArray() || type.isHidden() || type.isPrimitive() || !checked.add(type)) continue;
                String name = type.getName().replace('.', '/');
                if (!concerns(name, type.getClassLoader()) || Sites.of(type) != null) continue;
                if (name.equals(MockAdvice.TRANSFORMER)) retransform(List.of(type));
                else missed.add(type);
            }
            if (missed.isEmpty()) break;
            any = true;
            retransform(missed);
        }
        return any;
    }

    /**
     * Lets ordinary code run at full speed, until {@link #wake}. No execution may run in between. Returns whether the
     * agent was awake.
     */
    synchronized boolean sleep() {
        if (dormant) return false;
        dormant = true;
        for (Class<?> type : instrumentation.getAllLoadedClasses()) {
            ClassSites holder = type.isArray() || type.isHidden() ? null : Sites.of(type);
            if (holder != null && holder.isWorthRestoring()) {
                holder.restored = true;
                restored.add(type);
            }
        }
        retransformForDormancy();
        return true;
    }

    /** Returns whether the agent was dormant. */
    synchronized boolean wake() {
        if (!dormant) return false;
        dormant = false;
        catchUp();
        retransformForDormancy();
        for (Class<?> type : restored) Objects.requireNonNull(Sites.of(type)).restored = false;
        restored.clear();
        catchUp();
        return true;
    }

    private void retransformForDormancy() {
        List<Class<?>> classes = new ArrayList<>(restored);
        classes.add(Bridge.type());
        retransform(classes);
    }

    private void retransform(List<Class<?>> classes) {
        try {
            instrumentation.retransformClasses(classes.toArray(new Class<?>[0]));
        } catch (UnmodifiableClassException | LinkageError | InternalError | RuntimeException e) {
            if (classes.size() > 1) {
                retransform(classes.subList(0, classes.size() / 2));
                retransform(classes.subList(classes.size() / 2, classes.size()));
                return;
            }
            Class<?> type = classes.get(0);
            Sites.register(type.getName().replace('.', '/'), type.getClassLoader());
            if (canRun(type, e)) failures.put(type.getName(), e.toString());
        }
    }

    /** A class that lacks a dependency, or whose initialiser has failed, cannot be rewritten and cannot run either. */
    private static boolean canRun(Class<?> type, Throwable refusal) {
        return Scope.isJdkLoader(type.getClassLoader())
                || !(refusal instanceof NoClassDefFoundError || refusal instanceof InternalError);
    }

    /** Each class that runs without its hooks, with the reason. */
    public Map<String, String> failures() {
        return failures;
    }

    private boolean concerns(String name, @Nullable ClassLoader loader) {
        return Scope.isHooked(name, loader) || ClassRewriter.patches(name, hooks);
    }

    /** Whether waking will give the class its hooks. */
    private static boolean canWait(@Nullable ClassSites holder) {
        return holder == null || holder.restored;
    }

    @Override
    public byte @Nullable [] transform(
            @Nullable ClassLoader loader,
            @Nullable String name,
            @Nullable Class<?> redefined,
            @Nullable ProtectionDomain domain,
            byte[] original) {
        if (name == null) return null;
        Internals.JVM.mute();
        try {
            if (redefined == Bridge.type()) return dormant ? Bridge.dormantCode(hooks, cache) : null;
            if (!concerns(name, loader)) {
                return redefined == null && Scope.isJdkLoader(loader)
                        ? JdkInitialisers.mute(name, original, hooks)
                        : null;
            }
            if (dormant && canWait(Sites.find(name, loader))) return null;
            ClassSites holder = Sites.register(name, loader);
            if (redefined == null) holder.rewrittenAtLoad = true;
            byte[] result = holder.jdk
                    ? cache.rewrite(original, holder, hooks)
                    : ClassRewriter.rewrite(original, holder, hooks);
            return MockAdvice.rewritten(original, result, holder, hooks);
        } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
            failures.put(name.replace('/', '.'), e.toString());
            return null;
        } finally {
            Internals.JVM.unmute();
        }
    }
}
