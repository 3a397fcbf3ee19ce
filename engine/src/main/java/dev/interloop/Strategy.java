package dev.interloop;

/** How the next execution is chosen. */
public enum Strategy {
    /** Optimal EM-DPOR: each behaviour once, and posts reordered only where that matters. */
    OPTIMAL,
    /** EM-DPOR as published. It finds the same behaviours, but may run each many times. */
    EM_DPOR,
    /** The paper's baseline, in which any two posts to one queue conflict. */
    DPOR,
    /** Partial-order sampling, for very long tests. It never ends {@code complete}. */
    RANDOM
}
