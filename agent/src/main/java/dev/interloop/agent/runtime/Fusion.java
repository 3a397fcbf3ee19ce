package dev.interloop.agent.runtime;

import dev.interloop.agent.rewrite.Site;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Trace;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Makes one step of the accesses that a lock-free class's own code makes in a row during one call. The call must be
 * linearisable, so that no interleaving inside it gives a result that no order of whole calls gives. The real code
 * runs and conflicts stay exact. Any other step, such as a park or one in a comparator, splits the call in two.
 */
public final class Fusion {
    /** A call with more accesses than this may be spinning on another thread, and goes on step by step. */
    private static final int MAX_ACCESSES = 10_000;

    /**
     * Which accesses are fused: those made by classes whose internal names start in one of these ways.
     *
     * @param untilWrite whether each write ends a step, for a call whose intermediate states can be seen
     */
    public record Family(boolean untilWrite, List<String> prefixes) {}

    private final Family family;
    private final @Nullable Fusion outer;
    private int step = Trace.NONE;
    private int accesses;
    private int depth;

    private Fusion(Family family, @Nullable Fusion outer) {
        this.family = family;
        this.outer = outer;
    }

    /** A call made within one of the same family is part of it. */
    public static void begin(Task task, Family family) {
        if (task.fusion != null && task.fusion.family == family) task.fusion.depth++;
        else task.fusion = new Fusion(family, task.fusion);
    }

    public static void end(Task task) {
        if (task.fusion != null && task.fusion.depth-- == 0) task.fusion = task.fusion.outer;
    }

    /** For calls that may not reach their end. Going on step by step is always correct. */
    public static void endAll(Task task) {
        task.fusion = null;
    }

    /** The first step that can hold the task's next access. */
    static int nextStep(Task task) {
        return task.fusion != null && task.fusion.isOpen(task) ? task.fusion.step : task.execution.trace.steps();
    }

    boolean covers(Site site) {
        for (int i = 0; accesses < MAX_ACCESSES && i < family.prefixes.size(); i++) {
            if (site.holder.name.startsWith(family.prefixes.get(i))) return true;
        }
        return false;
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
        if (family.untilWrite && mode != Mode.READ) step = Trace.NONE;
    }
}
