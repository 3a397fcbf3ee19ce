package dev.interloop.agent.runtime;

import java.util.function.Consumer;

/** A supply of carriers, of which exactly one runs at any time. */
interface Carriers {
    /** The carrier that runs the search, and between its steps the first tasks of each execution. */
    Carrier home();

    /** A carrier that has no task. When resumed, it runs {@code work}, which never returns. */
    Carrier create(Consumer<Carrier> work);

    /** Suspends the calling carrier and resumes another. */
    void transfer(Carrier from, Carrier to);

    /** Ends the carriers that have no task. */
    void close();
}
