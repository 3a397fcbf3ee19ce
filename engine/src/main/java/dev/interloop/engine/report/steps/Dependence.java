package dev.interloop.engine.report.steps;

import dev.interloop.agent.trace.Accesses;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.search.IntList;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** For each step of a trace, the latest steps of other tasks that it conflicts with. */
public final class Dependence {
    /** How far back a group is searched for an earlier step of the same task, which a new one replaces. */
    private static final int WINDOW = 8;

    /** A location's latest run of accesses that commute, and the run before it. */
    private static final class History {
        Mode mode = Mode.WRITE;
        IntList current = new IntList();
        IntList previous = new IntList();
    }

    private final Trace trace;
    private final int[] firstEdges;
    private final IntList sources = new IntList();
    private final BitSet involved = new BitSet();

    public Dependence(Trace trace) {
        this.trace = trace;
        firstEdges = new int[trace.executedSteps() + 1];
        @Nullable History[] histories = new History[trace.locations()];
        Accesses accesses = trace.accesses();
        for (int step = 0; step < trace.executedSteps(); step++) {
            for (int access = trace.firstAccess(step); access < trace.accessEnd(step); access++) {
                int location = accesses.location(access);
                if (histories[location] == null) histories[location] = new History();
                add(step, accesses.mode(access), histories[location]);
            }
            firstEdges[step + 1] = sources.size();
        }
    }

    private void add(int step, Mode mode, History history) {
        if (!mode.commutesWith(history.mode)) {
            IntList free = history.previous;
            free.clear();
            history.previous = history.current;
            history.current = free;
            history.mode = mode;
        }
        for (int i = 0; i < history.previous.size(); i++) {
            int source = history.previous.get(i);
            boolean repeated = sources.size() > firstEdges[step] && sources.get(sources.size() - 1) == source;
            if (trace.task(source) == trace.task(step) || repeated) continue;
            sources.add(source);
            involved.set(source);
            involved.set(step);
        }
        IntList group = history.current;
        for (int i = Math.max(0, group.size() - WINDOW); i < group.size(); i++) {
            if (trace.task(group.get(i)) != trace.task(step)) continue;
            group.set(i, step);
            return;
        }
        group.add(step);
    }

    /** The earlier steps that an executed step conflicts with directly. */
    public IntStream sourcesOf(int step) {
        return IntStream.range(firstEdges[step], firstEdges[step + 1]).map(sources::get);
    }

    public boolean anySource(int step, IntPredicate test) {
        for (int edge = firstEdges[step]; edge < firstEdges[step + 1]; edge++) {
            if (test.test(sources.get(edge))) return true;
        }
        return false;
    }

    /** Whether a step conflicts with any step of another task. */
    public boolean isShared(int step) {
        return involved.get(step);
    }
}
