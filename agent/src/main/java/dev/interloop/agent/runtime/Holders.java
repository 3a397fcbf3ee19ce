package dev.interloop.agent.runtime;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.rewrite.Scope;
import dev.interloop.agent.rewrite.ValueType;
import java.lang.reflect.Modifier;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;

/** Finds the field that holds an object, since {@code Account.lock} says more than {@code Object#3}. */
final class Holders {
    /** A field that has held the object all along. The owner is a class if the field is static. */
    record Holder(Object owner, Fields.Slot field, long birth) {
        Class<?> declarer() {
            return field.owner();
        }
    }

    /** Total, so that the choice does not depend on the order in which objects are found. */
    private static final Comparator<Holder> BEST_FIRST = Comparator.comparing(
                    (Holder holder) -> !Stacks.isProgram(holder.declarer().getName()))
            .thenComparing(holder -> !Modifier.isFinal(holder.field.modifiers()))
            .thenComparingLong(Holder::birth)
            .thenComparing(holder -> holder.declarer().getName())
            .thenComparing(holder -> holder.field.name());

    private final Map<Object, Holder> holders = new IdentityHashMap<>();
    private final Map<Object, Set<Long>> reassigned = new IdentityHashMap<>();
    private final Set<Object> scanned = Collections.newSetFromMap(new IdentityHashMap<>());

    Holders(Heap heap, int locations, Set<Class<?>> classesInUse) {
        for (int id = 0; id < locations; id++) {
            Location cell = heap.get(id);
            if (cell.aspect == null && cell.level > 1) {
                reassigned.computeIfAbsent(cell.base, first -> new HashSet<>()).add(cell.key);
            }
        }
        heap.forEachNew(this::scan);
        for (Class<?> type : classesInUse) scan(type, Location.OLD);
        for (int id = 0; id < locations; id++) scan(heap.get(id).base, Location.OLD);
    }

    @Nullable
    Holder of(Object object) {
        return holders.get(object);
    }

    private void scan(Object owner, long birth) {
        if (!scanned.add(owner) || owner.getClass().isHidden()) return;
        boolean statics = owner instanceof Class<?>;
        if (statics && !Stacks.isProgram(((Class<?>) owner).getName())) return;
        for (Fields.Slot field : statics ? Fields.declaredBy((Class<?>) owner) : Fields.ofInstances(owner.getClass())) {
            if (field.type() != ValueType.REFERENCE || Modifier.isStatic(field.modifiers()) != statics) continue;
            if (Scope.isTool(field.owner().getName().replace('.', '/'))) continue;
            if (reassigned.getOrDefault(owner, Set.of()).contains(field.offset())) continue;
            Object held = Internals.JVM.getReference(owner, field.offset());
            if (held == null || !isNameless(held, field)) continue;
            holders.merge(held, new Holder(owner, field, birth), BinaryOperator.minBy(BEST_FIRST));
            // A lock in a static field keeps its state in a part of its own.
            if (statics) scan(held, Location.OLD);
        }
    }

    /** An object of the program is known by its class. The JDK's fields name only its arrays and its locks' parts. */
    private static boolean isNameless(Object held, Fields.Slot field) {
        boolean isArray = held.getClass().isArray();
        if (!isArray && Stacks.isProgram(held.getClass().getName())) return false;
        return isArray || Stacks.isProgram(field.owner().getName()) || isPart(field);
    }

    /** Whether the field holds the inside of a synchroniser, which to a reader is the synchroniser itself. */
    static boolean isPart(Fields.Slot field) {
        return field.name().equals("sync") && !Stacks.isProgram(field.owner().getName());
    }
}
