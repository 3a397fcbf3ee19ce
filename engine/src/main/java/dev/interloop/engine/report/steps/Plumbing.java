package dev.interloop.engine.report.steps;

import dev.interloop.agent.rewrite.Site;
import dev.interloop.agent.rewrite.Sites;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Trace;
import java.util.EnumSet;
import java.util.Set;

/** Tells the steps inside executors, futures and threads from those that a program means. */
public final class Plumbing {
    private static final Set<Op> OPS = EnumSet.of(
            Op.BEGIN, Op.END, Op.START, Op.JOIN, Op.TAKE, Op.SET_TIMER, Op.READ_CLOCK, Op.FINISH, Op.COMPLETE);
    private static final String[] CLASSES = {"/locks/", "Future", "Executor", "ForkJoin", "Completer"};

    private Plumbing() {}

    public static boolean includes(Trace trace, int step) {
        Site site = Sites.find(trace.site(step));
        if (site == null) return OPS.contains(trace.op(step));
        if (!site.holder.name.startsWith("java/util/concurrent/")) return false;
        for (String part : CLASSES) {
            if (site.holder.name.contains(part)) return true;
        }
        return false;
    }
}
