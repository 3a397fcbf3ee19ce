package dev.interloop.engine.search.analysis;

import dev.interloop.agent.trace.Accesses;
import dev.interloop.agent.trace.Guard;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.search.Allowance;
import dev.interloop.engine.search.Scratch;
import java.util.Arrays;

/** Turns a trace into its skeleton. */
public final class Reducer {
    private static final int UNUSED = -1;
    private static final int SEVERAL = -2;
    private static final int BYTES_PER_LOCATION = 36;

    private final Dictionary dictionary;
    private final OrderedLoops orderedLoops;
    private final boolean lockRule;

    /** For each location: the one task that uses it, {@link #UNUSED} or {@link #SEVERAL}. */
    private int[] user = {};
    /** For each location: the group of all its accesses, or a negative one if they do not all commute. */
    private int[] commonGroup = {};
    /** For each location, and after them for each loop's queue: its number in the skeleton. */
    private int[] renumbered = {};

    private long[] privateLevel = {};
    private int[] uses = {};
    private int forcedSteps;
    private int mostLocations;

    public Reducer(Dictionary dictionary, OrderedLoops orderedLoops, boolean lockRule) {
        this.dictionary = dictionary;
        this.orderedLoops = orderedLoops;
        this.lockRule = lockRule;
    }

    public void reduce(Trace trace, Skeleton out) {
        findSharing(trace, out.allowance);
        makeRoom(trace, out);
        out.steps = out.executed = out.accesses = out.locations = 0;
        out.tasks = trace.tasks();
        out.loops = trace.loops();
        for (int task = 0; task < out.tasks; task++) {
            out.name[task] = dictionary.number(trace.taskName(task));
            out.loop[task] = trace.loop(task);
            out.origin[task] = Trace.NONE;
            out.length[task] = 0;
        }
        renumbered = Scratch.filled(renumbered, trace.locations() + trace.loops(), UNUSED);
        int child = 0;
        while (child < out.tasks && trace.origin(child) == Trace.NONE) child++;
        for (int step = 0; step < trace.steps(); step++) {
            int firstAccess = out.accesses;
            int firstChild = child;
            copySharedAccesses(trace, step, out);
            for (; child < out.tasks && trace.origin(child) == step; child++) {
                out.origin[child] = out.steps;
                orderPost(trace, trace.loop(child), firstAccess, out);
            }
            int task = trace.task(step);
            boolean executed = step < trace.executedSteps();
            int flags =
                    (trace.op(step) == Op.END ? Skeleton.ENDS_TASK : 0) | (trace.forced(step) ? Skeleton.FORCED : 0);
            out.firstAccess[out.steps] = firstAccess;
            out.firstAccess[out.steps + 1] = out.accesses;
            boolean matters = executed
                    ? out.accesses > firstAccess || child > firstChild || flags != 0 || out.length[task] == 0
                    : out.canBlock(out.steps);
            if (matters) {
                if (out.length[task] == 0 && out.accesses > firstAccess) throw malformed("a first step has accesses");
                out.task[out.steps] = task;
                out.position[out.steps] = out.length[task];
                out.inTrace[out.steps] = step;
                out.site[out.steps] = trace.site(step);
                out.flags[out.steps++] = flags;
            } else {
                out.accesses = firstAccess;
            }
            if (executed) {
                out.length[task]++;
                out.executed = out.steps;
            }
        }
        out.firstAccess[out.steps] = out.accesses;
        if (child < out.tasks) throw malformed("the tasks are not in the order of their origins");
    }

    /** The analysis would overlook conflicts in such a trace, and the search could then end too soon. */
    private static IllegalStateException malformed(String fault) {
        return new IllegalStateException("a model has made a malformed trace: " + fault);
    }

    /** Most steps of a long trace are private, and need no room. */
    private void makeRoom(Trace trace, Skeleton out) {
        int locations = 0;
        int accesses = 0;
        for (int location = 0; location < trace.locations(); location++) {
            if (!isShared(location)) continue;
            locations++;
            accesses += uses[location];
        }
        // Each task can add its origin, its first step and its last. One more is filled in before it is dropped.
        int steps = Math.min(trace.steps(), accesses + forcedSteps + 3 * trace.tasks() + 1);
        out.makeRoom(steps, accesses + trace.tasks(), trace.tasks(), locations + trace.loops());
    }

    private boolean isShared(int location) {
        return user[location] == SEVERAL && commonGroup[location] < 0;
    }

    private void findSharing(Trace trace, Allowance allowance) {
        allowance.spend(trace.steps());
        if (trace.locations() > mostLocations) {
            allowance.claim((long) (trace.locations() - mostLocations) * BYTES_PER_LOCATION);
            mostLocations = trace.locations();
        }
        forcedSteps = 0;
        uses = Scratch.filled(uses, trace.locations(), 0);
        user = Scratch.filled(user, trace.locations(), UNUSED);
        commonGroup = Scratch.room(commonGroup, trace.locations());
        privateLevel = Scratch.room(privateLevel, trace.locations());
        Accesses accesses = trace.accesses();
        for (int step = 0; step < trace.steps(); step++) {
            int task = trace.task(step);
            if (trace.forced(step)) forcedSteps++;
            for (int access = trace.firstAccess(step), end = trace.accessEnd(step); access < end; access++) {
                int location = accesses.location(access);
                int group = group(accesses.mode(access), trace.loop(task));
                if (user[location] == UNUSED) {
                    user[location] = task;
                    commonGroup[location] = group;
                    privateLevel[location] = 0;
                }
                uses[location]++;
                if (user[location] != task) user[location] = SEVERAL;
                if (commonGroup[location] != group) commonGroup[location] = Skeleton.WRITE;
            }
        }
    }

    private void copySharedAccesses(Trace trace, int step, Skeleton out) {
        Accesses accesses = trace.accesses();
        int first = out.accesses;
        boolean alwaysEnabled = false;
        for (int access = trace.firstAccess(step), end = trace.accessEnd(step); access < end; access++) {
            int location = accesses.location(access);
            if (isShared(location)) {
                int copy = add(location, trace.locationName(location), out);
                out.group[copy] = group(accesses.mode(access), trace.loop(trace.task(step)));
                out.guard[copy] = accesses.guard(access).ordinal();
                out.operand[copy] = accesses.operand(access);
                out.delta[copy] = accesses.delta(access);
            } else {
                alwaysEnabled |= accesses.guard(access).holds(privateLevel[location], accesses.operand(access));
                privateLevel[location] += accesses.delta(access);
            }
        }
        if (alwaysEnabled) Arrays.fill(out.guard, first, out.accesses, Guard.NONE.ordinal());
    }

    /** A post to an ordered loop writes the loop's queue. */
    private void orderPost(Trace trace, int loop, int firstAccess, Skeleton out) {
        if (loop == Trace.NONE || !orderedLoops.contains(trace.loopName(loop))) return;
        int queue = trace.locations() + loop;
        for (int access = firstAccess; access < out.accesses; access++) {
            if (out.location[access] == renumbered[queue]) return;
        }
        int access = add(queue, (int) trace.loopName(loop), out);
        out.group[access] = Skeleton.WRITE;
        out.guard[access] = Guard.NONE.ordinal();
        out.operand[access] = out.delta[access] = 0;
    }

    private int add(int location, int name, Skeleton out) {
        if (renumbered[location] == UNUSED) {
            out.locationName[out.locations] = name;
            renumbered[location] = out.locations++;
        }
        out.location[out.accesses] = renumbered[location];
        return out.accesses++;
    }

    private int group(Mode mode, int loop) {
        return switch (mode) {
            case READ -> Skeleton.READ;
            case UPDATE -> Skeleton.UPDATE;
            case WRITE -> Skeleton.WRITE;
            case MUTEX -> lockRule && loop != Trace.NONE ? Skeleton.LOOP_MUTEX + loop : Skeleton.MUTEX;
        };
    }
}
