package dev.interloop.engine.search.analysis;

import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.search.IntList;
import dev.interloop.engine.search.LongIntMap;
import dev.interloop.engine.search.Scratch;
import java.util.ArrayList;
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

    /** One step is to happen before a later one. */
    public record Edge(int from, int to) {}

    public final Skeleton skeleton;
    public final Histories histories;
    public final Clocks clocks = new Clocks();

    /** The races, in the order of their later steps. */
    public final IntList raceEarlier = new IntList();

    public final IntList raceLater = new IntList();

    private final List<IntList> stepsOfTask = new ArrayList<>();
    /** For each loop and chain: the messages that the chain posted to the loop, in order. */
    private final List<IntList> messageLists = new ArrayList<>();

    private final LongIntMap messageListAt = new LongIntMap();
    private final LongIntMap taskByName = new LongIntMap();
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

    public Execution() {
        this(new Skeleton());
    }

    public Execution(Skeleton skeleton) {
        this.skeleton = skeleton;
        histories = new Histories(skeleton);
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
        histories.build();
        clocks.reset(skeleton.steps);
        raceEarlier.clear();
        raceLater.clear();
        contestedKnown = false;
        forcedSteps.clear();
        messageListAt.clear();
        taskByName.clear();
        IntList.reset(stepsOfTask, skeleton.tasks);
        inflow = Scratch.room(inflow, skeleton.steps);
        previous = Scratch.room(previous, skeleton.steps);
        following = Scratch.filled(following, skeleton.steps, NONE);
        firstChild = Scratch.filled(firstChild, skeleton.steps, NONE);
        for (int task = skeleton.tasks - 1; task >= 0; task--) {
            taskByName.putIfAbsent(skeleton.name[task], task);
            if (skeleton.origin[task] != NONE) firstChild[skeleton.origin[task]] = task;
        }
        for (int step = 0; step < skeleton.steps; step++) {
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
            if (low > 0) clocks.include(clock, lastStep(messages.get(low - 1)));
        }
    }

    private void notePost(int child, int post) {
        if (skeleton.loop[child] == NONE) return;
        int fresh = messageListAt.size();
        int list = messageListAt.putIfAbsent(listKey(child, clocks.chainOf(post)), fresh);
        if (list == LongIntMap.ABSENT) {
            list = fresh;
            if (messageLists.size() == fresh) messageLists.add(new IntList());
            messageLists.get(list).clear();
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
            int last = histories.lastConflict(access, histories.slotOf(access) - 1);
            if (last < histories.start(skeleton.location[access])) continue;
            for (int slot = histories.runStart[last]; slot <= last; slot++) {
                incoming += meet(histories.step[slot], step);
            }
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
            if (step == NONE) continue;
            int position = skeleton.position[step];
            int twin = other.stepAt(skeleton.name[skeleton.task[step]], position);
            if (twin == NONE || other.versionFrom(twin, position) != version(step)) return false;
        }
        return true;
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
        return taskByName.get(name);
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

    /** Whether the analysis takes no more than a few megabytes. */
    public boolean isSmall() {
        return skeleton.steps < 20_000 && clocks.poolSize() < 500_000;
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
        int task = taskByName.get(name);
        return task == LongIntMap.ABSENT ? NONE : stepOf(task, position);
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
