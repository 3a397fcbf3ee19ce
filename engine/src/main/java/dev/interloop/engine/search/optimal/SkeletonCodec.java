package dev.interloop.engine.search.optimal;

import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.search.Allowance;
import dev.interloop.engine.search.IntList;
import dev.interloop.engine.search.LongIntMap;
import dev.interloop.engine.search.Scratch;
import dev.interloop.engine.search.analysis.Skeleton;

/**
 * Packs a skeleton, and a list of its races, into little more than a byte a step. The executions of one search mostly
 * have the same steps in other orders, so each step is only the number of its {@linkplain Shapes shape}.
 */
final class SkeletonCodec {
    private static final int FLAG_BITS = 2;
    private static final int GUARD_BITS = 2;

    /** In a shape, follows the last task that the step starts. */
    private static final int NO_MORE_TASKS = -1;

    private final Shapes shapes;
    private final Varints output = new Varints();

    /** A location's key is its name, and if an earlier location has that name too, its own number. */
    private final LongIntMap locationByKey = new LongIntMap();

    private long[] keys = {};

    /** By the dictionary's number. */
    private final LongIntMap taskByName = new LongIntMap();

    /** For each task: the position of its latest step so far, and whether that ended it. */
    private int[] lastPosition = {};

    private int[] lastFlags = {};

    SkeletonCodec(Allowance allowance) {
        shapes = new Shapes(allowance);
    }

    long bytes() {
        return shapes.bytes() + output.bytes() + locationByKey.bytes() + taskByName.bytes();
    }

    byte[] pack(Skeleton in, IntList races) {
        output.clear();
        output.put(races.size());
        for (int i = 0; i < races.size(); i++) output.put(races.get(i) - (i == 0 ? 0 : races.get(i - 1)));
        for (int count : new int[] {in.steps, in.accesses, in.tasks, in.locations, in.executed, in.loops}) {
            output.put(count);
        }
        findKeys(in);
        startTasks(in.tasks);
        int child = putChildren(in, 0, Trace.NONE);
        int shape = shapes.finish();
        output.put(shape);
        for (int step = 0; step < in.steps; step++) {
            putStep(in, step);
            child = putChildren(in, child, step);
            int previous = shape;
            shape = shapes.finish();
            output.put(shape - previous);
        }
        for (int task = 0; task < in.tasks; task++) {
            if (!hasEnded(task)) output.put(in.length[task] - lastPosition[task]);
        }
        return output.toArray();
    }

    private void findKeys(Skeleton in) {
        keys = Scratch.room(keys, in.locations);
        locationByKey.clear();
        for (int location = 0; location < in.locations; location++) {
            keys[location] = Integer.toUnsignedLong(in.locationName[location]);
            boolean taken = locationByKey.putIfAbsent(keys[location], location) != LongIntMap.ABSENT;
            if (taken) keys[location] |= (long) location << 32;
        }
    }

    private void startTasks(int tasks) {
        lastPosition = Scratch.filled(lastPosition, tasks, 0);
        lastFlags = Scratch.filled(lastFlags, tasks, 0);
    }

    private void advance(Skeleton skeleton, int step) {
        lastPosition[skeleton.task[step]] = skeleton.position[step];
        lastFlags[skeleton.task[step]] = step < skeleton.executed ? skeleton.flags[step] : 0;
    }

    private boolean hasEnded(int task) {
        return (lastFlags[task] & Skeleton.ENDS_TASK) != 0;
    }

    private void putStep(Skeleton in, int step) {
        int task = in.task[step];
        shapes.put(in.name[task]);
        shapes.put(in.position[step] - lastPosition[task]);
        shapes.put(in.site[step]);
        shapes.put((long) (in.firstAccess[step + 1] - in.firstAccess[step]) << FLAG_BITS | in.flags[step]);
        for (int access = in.firstAccess[step]; access < in.firstAccess[step + 1]; access++) {
            shapes.put(keys[in.location[access]]);
            shapes.put((long) in.group[access] << GUARD_BITS | in.guard[access]);
            shapes.put(in.operand[access]);
            shapes.put(in.delta[access]);
        }
        advance(in, step);
    }

    /** Puts the tasks from {@code first} on that have some origin, and returns the one after them. */
    private int putChildren(Skeleton in, int first, int origin) {
        int child = first;
        for (; child < in.tasks && in.origin[child] == origin; child++) {
            shapes.put(in.name[child]);
            shapes.put(in.loop[child]);
        }
        shapes.put(NO_MORE_TASKS);
        return child;
    }

    void unpack(byte[] packed, Skeleton out, IntList races) {
        Varints input = new Varints(packed);
        races.clear();
        for (int count = input.nextInt(), race = 0; count > 0; count--) {
            race += input.nextInt();
            races.add(race);
        }
        out.steps = input.nextInt();
        int accesses = input.nextInt();
        int tasks = input.nextInt();
        out.makeRoom(out.steps, accesses, tasks, input.nextInt());
        out.executed = input.nextInt();
        out.loops = input.nextInt();
        out.accesses = out.tasks = out.locations = 0;
        locationByKey.clear();
        taskByName.clear();
        startTasks(tasks);
        int shape = input.nextInt();
        readChildren(shapes.read(shape), Trace.NONE, out);
        for (int step = 0; step < out.steps; step++) {
            shape += input.nextInt();
            Varints row = shapes.read(shape);
            readStep(row, step, out);
            readChildren(row, step, out);
        }
        out.firstAccess[out.steps] = out.accesses;
        for (int task = 0; task < out.tasks; task++) {
            out.length[task] = lastPosition[task] + (hasEnded(task) ? 1 : input.nextInt());
        }
    }

    private void readStep(Varints row, int step, Skeleton out) {
        int task = taskByName.get(row.next());
        out.task[step] = task;
        out.position[step] = lastPosition[task] + row.nextInt();
        out.site[step] = row.nextInt();
        int countAndFlags = row.nextInt();
        out.flags[step] = countAndFlags & ((1 << FLAG_BITS) - 1);
        out.firstAccess[step] = out.accesses;
        for (int count = countAndFlags >> FLAG_BITS; count > 0; count--) {
            int access = out.accesses++;
            out.location[access] = locationWith(row.next(), out);
            int groupAndGuard = row.nextInt();
            out.group[access] = groupAndGuard >> GUARD_BITS;
            out.guard[access] = groupAndGuard & ((1 << GUARD_BITS) - 1);
            out.operand[access] = row.next();
            out.delta[access] = row.next();
        }
        advance(out, step);
    }

    private int locationWith(long key, Skeleton out) {
        int known = locationByKey.putIfAbsent(key, out.locations);
        if (known != LongIntMap.ABSENT) return known;
        out.locationName[out.locations] = (int) key;
        return out.locations++;
    }

    private void readChildren(Varints row, int origin, Skeleton out) {
        for (int name = row.nextInt(); name != NO_MORE_TASKS; name = row.nextInt()) {
            taskByName.putIfAbsent(name, out.tasks);
            out.name[out.tasks] = name;
            out.loop[out.tasks] = row.nextInt();
            out.origin[out.tasks++] = origin;
        }
    }
}
