package dev.interloop.engine.report.races;

import dev.interloop.agent.trace.Accesses;
import dev.interloop.agent.trace.Guard;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.steps.Traces;
import dev.interloop.engine.search.LongIntMap;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The memory model's order over a trace, built step by step with vector clocks. It needs no rule for each primitive: a
 * synchronising step acquires what it looks at and releases what it changes. Where that orders more than the JDK
 * promises, a race may be missed, but none is invented.
 */
final class HappensBefore {
    private static final int[] NOTHING = {};

    /** Their changes tell others, and tell the thread itself nothing. */
    private static final Set<Op> ONLY_RELEASE = EnumSet.of(Op.VOLATILE_WRITE, Op.WRITE, Op.END, Op.RELEASE, Op.UNLOCK);

    private final Trace trace;
    private final Accesses accesses;
    private final int clockLocation;

    /** For each task, the number of its thread. The handlers of one loop share theirs, and so are in program order. */
    private final int[] threads;

    /** A vector holds, for each thread, one past its latest step that is known. Vectors are shared, never changed. */
    private final int[][] known;

    private final int[] @Nullable [] released;
    private final int[] @Nullable [] inherited;

    /** By a timer's rank: what the steps that set it knew. */
    private final Map<Long, int[]> timers = new HashMap<>();

    /** For each loop, what its latest handler knew at its end. The next may run on a new thread. */
    private final int[] @Nullable [] handedOn;

    private int tasksSpawned;

    HappensBefore(Trace trace) {
        this.trace = trace;
        accesses = trace.accesses();
        clockLocation = Traces.clockLocation(trace);
        threads = new int[trace.tasks()];
        LongIntMap numbers = new LongIntMap();
        for (int task = 0; task < threads.length; task++) {
            long key = trace.thread(task) == Trace.NONE ? -1L - task : trace.thread(task);
            numbers.putIfAbsent(key, numbers.size());
            threads[task] = numbers.get(key);
        }
        known = new int[numbers.size()][];
        Arrays.fill(known, NOTHING);
        released = new int[trace.locations()][];
        inherited = new int[trace.tasks()][];
        handedOn = new int[trace.loops()][];
    }

    int thread(int step) {
        return threads[trace.task(step)];
    }

    /** Whether an earlier step happens before the one at hand. */
    boolean orders(int earlier, int step) {
        int[] vector = known[thread(step)];
        int other = thread(earlier);
        return other == thread(step) || (other < vector.length && vector[other] > earlier);
    }

    /** What the thread of the step at hand knows of the others. */
    int[] knownAt(int step) {
        return known[thread(step)];
    }

    /** Makes the step at hand come after an earlier one, which knew {@code vector}. */
    void follow(int earlier, int[] vector, int step) {
        acquire(step, including(vector, earlier));
    }

    /** Call first for each step, in order. */
    void enter(int step) {
        int task = trace.task(step);
        Op op = trace.op(step);
        // A job may begin while its thread is still busy with another.
        if (op != Op.BEGIN && inherited[task] != null) {
            acquire(step, inherited[task]);
            inherited[task] = null;
            if (trace.loop(task) != Trace.NONE) acquire(step, handedOn[trace.loop(task)]);
        }
        if (op == Op.TICK)
            known[threads[task]] = timers.getOrDefault(accesses.operand(trace.firstAccess(step)), NOTHING);
    }

    void acquireFrom(int step, int access) {
        int location = accesses.location(access);
        boolean waited = accesses.guard(access) != Guard.NONE;
        Op op = trace.op(step);
        // A step that stands for a whole call goes by its first access, and may well read what it writes.
        boolean fused =
                (op == Op.WRITE || op == Op.VOLATILE_WRITE) && trace.accessEnd(step) > trace.firstAccess(step) + 1;
        boolean onlyReleases = accesses.mode(access) != Mode.READ && ONLY_RELEASE.contains(op) && !fused;
        if (waited || !onlyReleases) acquire(step, released[location]);
    }

    void releaseTo(int step, int access) {
        int location = accesses.location(access);
        boolean changes = accesses.delta(access) != 0;
        if (location == clockLocation) {
            // Time orders nothing, but a delayed task comes after the call that scheduled it.
            boolean alarm = trace.op(step) == Op.SET_TIMER && trace.accessEnd(step) == trace.firstAccess(step) + 1;
            if (!changes || alarm || accesses.mode(access) != Mode.READ) return;
            timers.merge(accesses.operand(access), including(knownAt(step), step), HappensBefore::join);
        } else if (changes || (accesses.mode(access) != Mode.READ && trace.op(step) != Op.TRY_LOCK)) {
            int[] now = including(knownAt(step), step);
            released[location] = released[location] == null ? now : join(now, released[location]);
        }
    }

    /** Call last for each step. */
    void leave(int step) {
        int loop = trace.loop(trace.task(step));
        if (loop != Trace.NONE && trace.op(step) == Op.END) handedOn[loop] = including(knownAt(step), step);
        for (; tasksSpawned < threads.length && trace.origin(tasksSpawned) <= step; tasksSpawned++) {
            if (trace.origin(tasksSpawned) == step) inherited[tasksSpawned] = including(knownAt(step), step);
        }
    }

    private void acquire(int step, int @Nullable [] vector) {
        if (vector != null) known[thread(step)] = join(known[thread(step)], vector);
    }

    private int[] including(int[] vector, int step) {
        int[] result = Arrays.copyOf(vector, Math.max(vector.length, thread(step) + 1));
        result[thread(step)] = step + 1;
        return result;
    }

    private static int[] join(int[] left, int[] right) {
        int[] result = left;
        for (int i = 0; i < right.length; i++) {
            if (right[i] <= (i < result.length ? result[i] : 0)) continue;
            if (result == left) result = Arrays.copyOf(left, Math.max(left.length, right.length));
            result[i] = right[i];
        }
        return result;
    }
}
