package dev.interloop.engine.search.analysis;

import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.search.Allowance;
import dev.interloop.engine.search.IntList;
import dev.interloop.engine.search.IntLists;
import dev.interloop.engine.search.LongIntMap;
import dev.interloop.engine.search.Scratch;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * One execution, analysed: its happens-before order, the version of each step, and its races. A step's
 * <em>version</em> is a hash of its position and of its direct predecessors' versions, without the FIFO rule, so that
 * equal versions mean equal pasts in any two executions. A forced step follows every step before it, and precedes
 * every step after it.
 */
public final class Execution {
    public static final int NONE = Trace.NONE;

    private static final int WORK_PER_STEP = 6;

    /** One step is to happen before a later one. */
    public record Edge(int from, int to) {}

    public final Skeleton skeleton;
    public final Histories histories;
    public final Clocks clocks;
    public final Members members;
    public final Allowance allowance;

    /** The races, in the order of their later steps. */
    public final IntList raceEarlier = new IntList();

    public final IntList raceLater = new IntList();

    private final IntLists stepsOfTask = new IntLists();
    /** For each loop and chain: the messages that the chain posted to the loop, in order. */
    private final IntLists messageLists = new IntLists();

    private final LongIntMap messageListAt = new LongIntMap();

    /** By the dictionary's number. An entry is left over from another execution unless the task has that name. */
    private int[] taskByName = {};

    /** For each slot: the sum of the versions of the other tasks' steps that it directly conflicts with. */
    private long[] incomingAt = {};

    /** How often this object has been filled. */
    private int analyses;
    /** The locations that the later step of some race touches; worked out on demand. */
    private final BitSet contested = new BitSet();

    private boolean contestedKnown;
    private final IntList rivals = new IntList();
    private final IntList forcedSteps = new IntList();

    /** A hash of all that has come into a step's task from other tasks, up to that step. */
    private long[] inflow = {};

    private int[] previous = {};
    private int[] following = {};
    private int[] firstChild = {};

    /** The extra edges, each as its later step and then its earlier one, sorted; and how many have been applied. */
    private long[] extraEdges = {};

    private int edgesApplied;

    public Execution(Allowance allowance) {
        this(new Skeleton(allowance));
    }

    public Execution(Skeleton skeleton) {
        this.skeleton = skeleton;
        allowance = skeleton.allowance;
        clocks = new Clocks(allowance);
        histories = new Histories(skeleton, clocks);
        members = new Members(skeleton, histories, clocks);
    }

    public void analyse() {
        analyse(List.of());
    }

    /** Adds edges to happens-before, none of which may end at a first step. Versions stay as they are. */
    public void analyse(List<Edge> edges) {
        if (extraEdges.length != edges.size()) extraEdges = new long[edges.size()];
        for (int i = 0; i < extraEdges.length; i++) extraEdges[i] = (long) edges.get(i).to << 32 | edges.get(i).from;
        Arrays.sort(extraEdges);
        edgesApplied = 0;
        analyses++;
        histories.build();
        members.reset();
        clocks.reset(skeleton.steps);
        raceEarlier.clear();
        raceLater.clear();
        contestedKnown = false;
        forcedSteps.clear();
        messageListAt.clear();
        incomingAt = Scratch.room(incomingAt, skeleton.accesses);
        stepsOfTask.reset(skeleton.tasks);
        inflow = Scratch.room(inflow, skeleton.steps);
        previous = Scratch.room(previous, skeleton.steps);
        following = Scratch.filled(following, skeleton.steps, NONE);
        firstChild = Scratch.filled(firstChild, skeleton.steps, NONE);
        for (int task = skeleton.tasks - 1; task >= 0; task--) {
            register(task);
            if (skeleton.origin[task] != NONE) firstChild[skeleton.origin[task]] = task;
        }
        for (int step = 0; step < skeleton.steps; step++) {
            allowance.spend(WORK_PER_STEP);
            int task = skeleton.task[step];
            previous[step] = lastStep(task);
            if (previous[step] == NONE) begin(step, task);
            else follow(step);
            if (previous[step] != NONE) following[previous[step]] = step;
            if (step >= skeleton.executed) continue;
            stepsOfTask.get(task).add(step);
            if (skeleton.endsTask(step)) clocks.end(step);
            for (int child = firstChild[step]; isChild(child, step); child++) notePost(child, step);
        }
    }

    /** Tasks are registered from the last to the first. */
    private void register(int task) {
        int name = skeleton.name[task];
        if (name >= taskByName.length) {
            allowance.claim((2L * name + 1 - taskByName.length) * Integer.BYTES);
            taskByName = Arrays.copyOf(taskByName, 2 * name + 1);
        }
        if (taskNamed(name) > task) throw new IllegalStateException("two tasks of a trace have one name");
        taskByName[name] = task;
    }

    private void begin(int step, int task) {
        int[] clock = clocks.draft();
        int origin = skeleton.origin[task];
        long incoming = 0;
        if (origin != NONE) {
            clocks.include(clock, origin);
            incoming = version(origin);
            if (skeleton.loop[task] != NONE) applyFifoRule(task, clock);
        }
        int forced = forcedBetween(origin, step);
        if (forced != NONE) {
            clocks.include(clock, forced);
            incoming += version(forced);
        }
        inflow[step] = Hashing.mix(skeleton.name[task], incoming);
        clocks.begin(step);
    }

    /** On each chain, the latest post to this loop that happens before the message's own is enough. */
    private void applyFifoRule(int message, int[] clock) {
        int post = skeleton.origin[message];
        for (int chain = 0; chain < clocks.chains(); chain++) {
            int bound = clocks.bound(post, chain);
            int list = bound == 0 ? LongIntMap.ABSENT : messageListAt.get(listKey(message, chain));
            if (list == LongIntMap.ABSENT) continue;
            IntList messages = messageLists.get(list);
            int low = 0;
            int high = messages.countBelow(message);
            while (low < high) {
                int middle = (low + high) >>> 1;
                if (skeleton.origin[messages.get(middle)] < bound) low = middle + 1;
                else high = middle;
            }
            int end = low == 0 ? NONE : lastStep(messages.get(low - 1));
            if (end != NONE && !clocks.contains(clock, end)) clocks.include(clock, end);
        }
    }

    private void notePost(int child, int post) {
        if (skeleton.loop[child] == NONE) return;
        int fresh = messageListAt.size();
        int list = messageListAt.putIfAbsent(listKey(child, clocks.chainOf(post)), fresh);
        if (list == LongIntMap.ABSENT) {
            list = fresh;
            messageLists.start(list);
        }
        messageLists.get(list).add(child);
    }

    private long listKey(int message, int chain) {
        return (long) skeleton.loop[message] << 32 | chain;
    }

    private void follow(int step) {
        int before = previous[step];
        long incoming = 0;
        rivals.clear();
        for (int access = skeleton.firstAccess[step]; access < skeleton.firstAccess[step + 1]; access++) {
            incoming += meetConflicts(step, access);
        }
        int forced = forcedBetween(before, step);
        if (forced != NONE) incoming += meet(forced, step);
        boolean hasDraft = rivals.size() > 0 || extraEdgeEndsAt(step) || skeleton.forced(step);
        if (hasDraft) {
            int[] clock = clocks.draft();
            clocks.include(clock, before);
            findRaces(step, clock);
            while (extraEdgeEndsAt(step)) clocks.include(clock, (int) extraEdges[edgesApplied++]);
            if (skeleton.forced(step)) incoming += followEverything(step, clock);
        }
        inflow[step] = inflowAfter(step, incoming);
        if (step < skeleton.executed) clocks.follow(step, before, hasDraft);
    }

    private long meetConflicts(int step, int access) {
        int own = histories.slotOf(access);
        int last = histories.lastConflict(access, own - 1);
        if (last < histories.start(skeleton.location[access])) return 0;
        long incoming = 0;
        if (last < own - 1 && skeleton.task[histories.step[own - 1]] == skeleton.task[step]) {
            // The task has met them all. Without this, n reads after n updates would take n squared.
            incoming = incomingAt[own - 1];
        } else {
            allowance.spend(last - histories.runStart[last]);
            for (int slot = histories.runStart[last]; slot <= last; slot++)
                incoming += meet(histories.step[slot], step);
        }
        if (step < skeleton.executed) incomingAt[own] = incoming;
        return incoming;
    }

    private boolean extraEdgeEndsAt(int step) {
        return edgesApplied < extraEdges.length && extraEdges[edgesApplied] >>> 32 == step;
    }

    /** Notes a direct predecessor of a step, and returns what it adds to the step's version. */
    private long meet(int predecessor, int step) {
        if (skeleton.task[predecessor] == skeleton.task[step]) return 0;
        if (!clocks.ordered(predecessor, previous[step])) rivals.add(predecessor);
        return version(predecessor);
    }

    private void findRaces(int step, int[] clock) {
        rivals.sort();
        for (int i = rivals.size() - 1; i >= 0; i--) {
            int rival = rivals.get(i);
            if (clocks.contains(clock, rival)) continue;
            allowance.spend(clocks.chains() / 8);
            clocks.include(clock, rival);
            raceEarlier.add(rival);
            raceLater.add(step);
        }
    }

    private long followEverything(int step, int[] clock) {
        // Only steps since the last forced one are new, and only those at which something came in are sure to be kept.
        long incoming = 1;
        int since = forcedSteps.size() == 0 ? 0 : forcedSteps.get(forcedSteps.size() - 1);
        for (int each = since; each < step; each++) {
            if (previous[each] == NONE || inflow[each] != inflow[previous[each]]) incoming += version(each);
        }
        for (int chain = 0; chain < clocks.chains(); chain++) clock[chain] = clocks.last(chain) + 1;
        forcedSteps.add(step);
        return incoming;
    }

    /** The step's inflow if the versions of its direct predecessors in other tasks add up to {@code incoming}. */
    public long inflowAfter(int step, long incoming) {
        long before = inflow[previous[step]];
        return incoming == 0 ? before : Hashing.mix(before + skeleton.position[step], incoming);
    }

    /** The latest forced step after {@code from} and before {@code to}. */
    public int forcedBetween(int from, int to) {
        if (forcedSteps.size() == 0) return NONE;
        int count = forcedSteps.countBelow(to);
        return count > 0 && forcedSteps.get(count - 1) > from ? forcedSteps.get(count - 1) : NONE;
    }

    public long version(int step) {
        return versionFrom(step, skeleton.position[step]);
    }

    /** The version of a step, or of one of the private steps that follow it. */
    public long versionFrom(int step, int position) {
        return Hashing.mix(inflow[step], position);
    }

    /** A hash that two executions share exactly when they are in one class. */
    public long signature() {
        long sum = 0;
        for (int task = 0; task < skeleton.tasks; task++) {
            if (lastStep(task) != NONE) sum += versionFrom(lastStep(task), skeleton.length[task]);
        }
        return sum;
    }

    /** Whether another execution has the steps of a cut of this one, with the same pasts. */
    public boolean repeatedBy(Execution other, int[] cut) {
        for (int chain = 0; chain < cut.length; chain++) {
            int step = clocks.lastIn(cut, chain);
            if (step != NONE && !shares(other, step, skeleton.position[step])) return false;
        }
        return true;
    }

    /** Whether another execution has a step, or one of the private steps that follow it, with the same past. */
    public boolean shares(Execution other, int step, int position) {
        int twin = other.stepAt(skeleton.name[skeleton.task[step]], position);
        return twin != NONE && other.inflow[twin] == inflow[step];
    }

    /** Whether a step starts no task, is not forced, and touches no location that has a race. */
    public boolean isLocal(int step) {
        if (!contestedKnown) findContested();
        for (int access = skeleton.firstAccess[step]; access < skeleton.firstAccess[step + 1]; access++) {
            if (contested.get(skeleton.location[access])) return false;
        }
        return firstChild[step] == NONE && !skeleton.forced(step);
    }

    private void findContested() {
        contestedKnown = true;
        contested.clear();
        for (int race = 0; race < raceLater.size(); race++) {
            int step = raceLater.get(race);
            for (int access = skeleton.firstAccess[step]; access < skeleton.firstAccess[step + 1]; access++) {
                contested.set(skeleton.location[access]);
            }
        }
    }

    /** The task with this number in the dictionary, or {@link #NONE}. */
    public int taskNamed(int name) {
        int task = name < taskByName.length ? taskByName[name] : NONE;
        return task != NONE && task < skeleton.tasks && skeleton.name[task] == name ? task : NONE;
    }

    /** The previous kept step of the same task. */
    public int previous(int step) {
        return previous[step];
    }

    /** The next kept step of the same task, which may be a blocked one. */
    public int following(int step) {
        return following[step];
    }

    /** How many steps a task has taken after this one and the private ones that follow it. */
    public int positionAfter(int step) {
        return following[step] == NONE ? skeleton.length[skeleton.task[step]] : skeleton.position[following[step]];
    }

    /** The memory that this object holds on to. */
    public long bytes() {
        return skeleton.bytes() + clocks.bytes();
    }

    int analyses() {
        return analyses;
    }

    public IntList stepsOf(int task) {
        return stepsOfTask.get(task);
    }

    public int firstStep(int task) {
        return stepsOf(task).size() == 0 ? NONE : stepsOf(task).get(0);
    }

    public int lastStep(int task) {
        IntList steps = stepsOf(task);
        return steps.size() == 0 ? NONE : steps.get(steps.size() - 1);
    }

    /** The task's latest kept step at or before a position. Nothing if the task never gets that far. */
    public int stepAt(int name, int position) {
        int task = taskNamed(name);
        return task == NONE ? NONE : stepOf(task, position);
    }

    public int stepOf(int task, int position) {
        if (position >= skeleton.length[task]) return NONE;
        IntList steps = stepsOf(task);
        int low = 0;
        int high = Math.min(position, steps.size() - 1);
        while (low < high) {
            int middle = (low + high + 1) >>> 1;
            if (skeleton.position[steps.get(middle)] <= position) low = middle;
            else high = middle - 1;
        }
        return steps.get(low);
    }

    public int firstChild(int step) {
        return firstChild[step];
    }

    /** The tasks that one step starts or posts are adjacent, from its first child on. */
    public boolean isChild(int task, int step) {
        return task != NONE && task < skeleton.tasks && skeleton.origin[task] == step;
    }
}
