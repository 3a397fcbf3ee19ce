package dev.interloop.agent.runtime;

import dev.interloop.agent.bridge.JvmArguments;
import org.jspecify.annotations.Nullable;

/** What a test's threads really run on. Every kind gives the same traces. */
public enum CarrierKind {
    /** Continuations where they work, unless a debugger is attached: it could not show the suspended ones. */
    AUTO,
    THREADS,
    CONTINUATIONS;

    /** Why this JVM cannot use this kind, if it cannot. Usable once the bridge is installed. */
    public @Nullable String obstacle() {
        return this == CONTINUATIONS ? ContinuationSelfTest.obstacle() : null;
    }

    /** Call on the thread that runs the search. */
    Carriers open() {
        boolean threads = this == THREADS
                || ContinuationSelfTest.obstacle() != null
                || (this == AUTO && JvmArguments.hasDebugger());
        return threads ? new PooledThreads() : new Continuations();
    }
}
