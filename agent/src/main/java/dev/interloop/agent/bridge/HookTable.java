package dev.interloop.agent.bridge;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.MethodInsnNode;

/** The hooks that the models declare, by name and by target. */
public final class HookTable {
    private final List<HookMethod> all = new ArrayList<>();
    private final Map<String, HookMethod> byName = new HashMap<>();
    private final Map<String, List<HookMethod>> byTarget = new HashMap<>();
    private final Set<String> patchedOwners = new HashSet<>();
    private final Set<String> calledOwners = new HashSet<>();

    /** Takes what {@link HookDeclarations#read} has returned. */
    public HookTable(byte[] declarations) {
        for (HookMethod hook : HookDeclarations.parse(declarations)) add(hook);
    }

    private void add(HookMethod hook) {
        all.add(hook);
        if (hook.kind == HookMethod.Kind.HOOK) byName.put(hook.name, hook);
        for (String target : hook.targets) {
            if (!byTarget.containsKey(target)) byTarget.put(target, new ArrayList<>());
            Objects.requireNonNull(byTarget.get(target)).add(hook);
            if (hook.kind == HookMethod.Kind.OUTSIDE) continue;
            boolean inTarget = hook.kind == HookMethod.Kind.INTERCEPT || hook.kind == HookMethod.Kind.AFTER;
            (inTarget ? patchedOwners : calledOwners).add(target.substring(0, target.indexOf('.')));
        }
    }

    /** Loading a class runs muted code, so a hook that runs there must not be the one to load its model. */
    public void initialiseMutedModels() throws ClassNotFoundException {
        for (HookMethod hook : all) {
            if (!hook.evenMuted && hook.kind != HookMethod.Kind.OUTSIDE) continue;
            for (Class<?> nested : Class.forName(hook.owner.replace('/', '.')).getDeclaredClasses())
                Class.forName(nested.getName());
        }
    }

    List<HookMethod> all() {
        return all;
    }

    @Nullable
    HookMethod outsideTwin(HookMethod hook) {
        List<HookMethod> twins = hook.kind == HookMethod.Kind.HOOK ? byTarget.get(hook.name) : null;
        return twins == null ? null : twins.get(0);
    }

    /** A call to the {@link Hook} of this name. */
    public MethodInsnNode call(String name) {
        return Objects.requireNonNull(byName.get(name), name).call();
    }

    /** Whether some method of the class is intercepted or followed. */
    public boolean patches(String owner) {
        return patchedOwners.contains(owner);
    }

    /** The hooks of one kind on a method or a field. */
    public List<HookMethod> on(HookMethod.Kind kind, String owner, String name, String descriptor) {
        if (!patchedOwners.contains(owner) && !calledOwners.contains(owner)) return List.of();
        List<HookMethod> found = new ArrayList<>();
        for (String target : List.of(owner + "." + name, owner + "." + name + descriptor)) {
            for (HookMethod hook : byTarget.getOrDefault(target, List.of())) {
                if (hook.kind == kind) found.add(hook);
            }
        }
        return found;
    }
}
