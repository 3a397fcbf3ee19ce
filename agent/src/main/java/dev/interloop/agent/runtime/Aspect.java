package dev.interloop.agent.runtime;

import dev.interloop.agent.trace.Hashing;

/** A part of an object's state that a model keeps, and that is a location of its own. */
public final class Aspect {
    final String label;
    /** Negative, unlike a field's offset, and the same in every JVM. */
    final long key;

    /** The label tells it from the object's other aspects, and follows the object's name in reports unless empty. */
    public Aspect(String label) {
        this.label = label;
        key = Hashing.mix(1, label.hashCode()) | Long.MIN_VALUE;
    }
}
