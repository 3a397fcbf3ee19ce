package dev.interloop.agent.runtime;

import dev.interloop.agent.trace.Hashing;

/** A part of an object's state that a model keeps, and that is a location of its own. */
public final class Aspect {
    private static final StackWalker CALLERS = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

    final String label;
    /** Negative, unlike a field's offset, and the same in every JVM. */
    final long key;

    /** The label tells it from the model's other aspects, and follows the object's name in reports unless empty. */
    public Aspect(String label) {
        this.label = label;
        // Models choose their labels alone, and one object can meet two of them: any object is also a monitor.
        String name = CALLERS.getCallerClass().getSimpleName() + label;
        key = Hashing.mix(1, name.hashCode()) | Long.MIN_VALUE;
    }
}
