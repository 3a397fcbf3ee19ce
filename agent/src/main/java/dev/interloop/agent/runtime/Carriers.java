package dev.interloop.agent.runtime;

import java.util.function.Consumer;

/** A supply of carriers, of which exactly one runs at any time. */
interface Carriers {
    /** The carrier on which each execution begins and ends. */
    Carrier home();

    /** Runs one execution's work on the home carrier, and returns when it is done. */
    void runAtHome(Runnable work);

    /** A carrier that has no task. Once resumed, it runs {@code work} again and again. */
    Carrier create(Consumer<Carrier> work);

    /** Suspends the calling carrier and resumes another. */
    void transfer(Carrier from, Carrier to);

    /**
     * Resumes a suspended carrier as the owner, without waiting for it. For the watchdog, once the running carrier has
     * been given up as stuck.
     */
    void rescue(Carrier suspended);

    /** Whether some transfer has been impossible, so that the execution did not follow its schedule. */
    boolean failed();

    /** Ends the carriers that have no task. */
    void close();
}
