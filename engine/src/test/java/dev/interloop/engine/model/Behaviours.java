package dev.interloop.engine.model;

import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** What a set of executions has shown, as hashes. The terms are those of {@code models.txt}. */
public record Behaviours(Set<Long> classes, Set<Long> outcomes, Set<Long> stuck, Set<Long> stuckOutcomes) {
    public Behaviours() {
        this(new HashSet<>(), new HashSet<>(), new HashSet<>(), new HashSet<>());
    }

    public boolean sameOutcomes(Behaviours other) {
        return outcomes.equals(other.outcomes) && stuckOutcomes.equals(other.stuckOutcomes);
    }

    public Map<String, Integer> counts() {
        return Map.of("classes", classes.size(), "outcomes", outcomes.size(), "stuck", stuck.size());
    }
}
