package dev.interloop.engine.model;

import dev.interloop.engine.model.Program.Instruction;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The rule that makes a task's use of locks well formed. */
final class Locks {
    private Locks() {}

    /** Whether each block gives back just the locks that it takes, and none is taken while it is held. */
    static boolean areBalanced(List<Instruction> body) {
        return areBalanced(body, Set.of(), Set.of());
    }

    private static boolean areBalanced(List<Instruction> block, Set<String> outer, Set<String> takenOnEntry) {
        Set<String> held = new HashSet<>(takenOnEntry);
        for (Instruction each : block) {
            String lock = each.objects().get(0);
            boolean takes = each.verb().endsWith("lock") && !each.verb().endsWith("unlock");
            if (takes && (outer.contains(lock) || held.contains(lock))) return false;
            if (Verb.of(each.verb()).hasBlock) {
                Set<String> around = new HashSet<>(outer);
                around.addAll(held);
                if (!areBalanced(each.block(), around, takes ? Set.of(lock) : Set.of())) return false;
            } else if (takes) {
                held.add(lock);
            } else if (each.verb().endsWith("unlock") && !held.remove(lock)) {
                return false;
            }
        }
        return held.isEmpty();
    }
}
