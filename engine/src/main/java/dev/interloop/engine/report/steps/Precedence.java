package dev.interloop.engine.report.steps;

import dev.interloop.agent.trace.Guard;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Trace;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The order that no schedule can change: within a task, after a spawn, and after what a wait has waited for. */
public final class Precedence {
    /** The vectors grow with the square of this. With more tasks, only the order within each is known. */
    private static final int MAX_TASKS = 3_000;

    private static final int[] NOTHING = {};

    private final Trace trace;

    /** For each step and task: one past the latest step of that task that must precede it. Rows are shared. */
    private final int[][] vectors;

    public Precedence(Trace trace, Dependence dependence) {
        this.trace = trace;
        vectors = new int[trace.executedSteps()][];
        Arrays.fill(vectors, NOTHING);
        if (trace.tasks() > MAX_TASKS) return;
        int[] @Nullable [] latest = new int[trace.tasks()][];
        for (int step = 0; step < vectors.length; step++) {
            int task = trace.task(step);
            int origin = trace.origin(task);
            int[] vector = latest[task];
            if (vector == null) vector = origin == Trace.NONE ? NOTHING : after(NOTHING, origin);
            if (waitsOn(step, Traces.mainLocation(trace, step))) {
                for (int source : dependence.sourcesOf(step).toArray()) {
                    // A job waits for its worker, which in another order another post would have started.
                    if (trace.op(step) == Op.TAKE && trace.op(source) == Op.RELEASE) continue;
                    if (waitsOn(step, Traces.conflict(trace, source, step))) vector = after(vector, source);
                }
            }
            vectors[step] = latest[task] = vector;
        }
    }

    /** A wait that takes nothing, such as a join. One that takes something competes with others for it. */
    private boolean waitsOn(int step, int location) {
        int access = Traces.access(trace, step, location);
        if (access == Trace.NONE || trace.op(step) == Op.SPIN || trace.op(step) == Op.LOCK) return false;
        return trace.accesses().guard(access) != Guard.NONE && trace.accesses().mode(access) == Mode.READ;
    }

    private int[] after(int[] vector, int source) {
        int[] other = vectors[source];
        int[] joined = Arrays.copyOf(vector, Math.max(Math.max(vector.length, other.length), trace.task(source) + 1));
        for (int task = 0; task < other.length; task++) joined[task] = Math.max(joined[task], other[task]);
        joined[trace.task(source)] = Math.max(joined[trace.task(source)], source + 1);
        return joined;
    }

    public boolean forces(int earlier, int later) {
        int task = trace.task(earlier);
        return task == trace.task(later) || (task < vectors[later].length && vectors[later][task] > earlier);
    }
}
