package dev.interloop.agent.runtime;

import dev.interloop.agent.bridge.Internals;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Carriers that are real threads. They park between their turns, after yielding for a while if that proves quicker. */
final class PooledThreads implements Carriers {
    /** Enough to last a short execution. */
    private static final int MAX_YIELDS = 200;
    /** Carries one real thread; the watchdog tells it from the program's by its class. */
    static final class CarrierThread extends Thread {
        CarrierThread(Runnable work) {
            super(null, work, "interloop-carrier", 0, false);
            setDaemon(true);
            setContextClassLoader(Thread.currentThread().getContextClassLoader());
        }
    }

    private static final class Pooled extends Carrier {
        Thread thread = Thread.currentThread();
        volatile boolean resumed;
    }

    /** Takes a carrier off its stack when the pool closes. */
    private static final class Retire extends Error {
        private static final long serialVersionUID = 1;
    }

    private final Pooled home = new Pooled();
    private final List<Pooled> all = new ArrayList<>();
    private final CarrierPace pace = new CarrierPace();
    private volatile boolean closed;
    private @Nullable Throwable fatal;

    @Override
    public Carrier home() {
        return home;
    }

    @Override
    public void runAtHome(Runnable work) {
        work.run();
        if (fatal != null) throw Task.rethrow(fatal);
    }

    @Override
    public Carrier create(Consumer<Carrier> work) {
        Pooled carrier = new Pooled();
        carrier.thread = new CarrierThread(() -> {
            try {
                suspend(carrier);
                while (true) work.accept(carrier);
            } catch (Retire expected) {
                // The thread ends.
            } catch (RuntimeException | Error e) {
                // Such as running out of memory between tasks. It ends the search, which would else wait for ever.
                fatal = e;
                resume(home);
            }
        });
        all.add(carrier);
        // Not being the owner for a moment keeps the start from being taken for the program's.
        Internals.JVM.setOwner(null);
        carrier.thread.start();
        Internals.JVM.setOwner(Thread.currentThread());
        return carrier;
    }

    @Override
    public void transfer(Carrier from, Carrier to) {
        pace.handedOver(System.nanoTime());
        resume((Pooled) to);
        suspend((Pooled) from);
        if (fatal != null) throw Task.rethrow(fatal);
    }

    private static void resume(Pooled carrier) {
        Internals.JVM.setOwner(carrier.thread);
        carrier.resumed = true;
        Internals.JVM.unpark(carrier.thread);
    }

    @SuppressWarnings("ThreadPriorityCheck") // Only speed depends on the yielding.
    private void suspend(Pooled carrier) {
        for (int i = 0; i < MAX_YIELDS && !carrier.resumed && pace.yields(); i++) Thread.yield();
        while (!carrier.resumed) {
            if (closed && carrier.assigned == null && carrier != home) throw new Retire();
            Internals.JVM.park(false, 0);
            // A pending interrupt would turn parking into spinning.
            Thread.interrupted();
        }
        carrier.resumed = false;
    }

    @Override
    public void rescue(Carrier suspended) {
        resume((Pooled) suspended);
    }

    @Override
    public boolean failed() {
        return false;
    }

    @Override
    public void close() {
        closed = true;
        for (Pooled carrier : all) Internals.JVM.unpark(carrier.thread);
    }

    /** For a thread that is about to end. An interrupt stays pending. */
    static void awaitEnd(Thread thread) {
        boolean interrupted = false;
        while (thread.isAlive()) {
            try {
                thread.join();
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) Thread.currentThread().interrupt();
    }
}
