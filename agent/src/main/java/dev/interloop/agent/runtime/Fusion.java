package dev.interloop.agent.runtime;

import dev.interloop.agent.rewrite.Site;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Trace;

/**
 * Makes one step of the accesses that a lock-free class's own code makes in a row during one call. The call must be
 * linearisable, so that no interleaving inside it gives a result that no order of whole calls gives. The real code
 * runs and conflicts stay exact. Any other step, such as a park or one in a comparator, splits the call in two.
 */
public final class Fusion {
    /** A call with more accesses than this may be spinning on another thread, and goes on step by step. */
    private static final int MAX_ACCESSES = 10_000;

    private final String family;
    private int step = Trace.NONE;
    private int accesses;

    private Fusion(String family) {
        this.family = family;
    }

    /** Fuses the accesses made by the class with this internal name, and by the classes nested in it. */
    public static void begin(Task task, String family) {
        task.fusion = new Fusion(family);
    }

    public static void end(Task task) {
        task.fusion = null;
    }

    /** The first step that can hold the task's next access. */
    static int nextStep(Task task) {
        return task.fusion != null && task.fusion.isOpen(task) ? task.fusion.step : task.execution.trace.steps();
    }

    boolean covers(Site site) {
        return accesses < MAX_ACCESSES && site.holder.name.startsWith(family);
    }

    private boolean isOpen(Task task) {
        return step == task.execution.trace.steps() - 1 && accesses < MAX_ACCESSES;
    }

    void access(Task task, Location cell, Mode mode) {
        if (isOpen(task)) {
            task.execution.checkLive();
            task.execution.recorder.settle();
            task.change(cell, mode, 0);
        } else {
            // Sampling switches at every step that has no site, and the first access may not be the contended one.
            task.access(cell, mode).step(Op.ATOMIC);
            step = task.execution.trace.steps() - 1;
        }
        accesses++;
    }
}
