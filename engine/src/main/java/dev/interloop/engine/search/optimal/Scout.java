package dev.interloop.engine.search.optimal;

import dev.interloop.agent.trace.Schedule;
import dev.interloop.engine.search.Allowance;
import dev.interloop.engine.search.IntList;
import dev.interloop.engine.search.Scratch;
import dev.interloop.engine.search.analysis.Clocks;
import dev.interloop.engine.search.analysis.Dictionary;
import dev.interloop.engine.search.analysis.Execution;
import dev.interloop.engine.search.analysis.Guards;
import dev.interloop.engine.search.analysis.Skeleton;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Finds executions far from all earlier ones, without ever repeating a class. It plays partial-order sampling over the
 * recorded steps of earlier executions, changing to another of them whenever it leaves the one that it follows. Where
 * none contains its steps, it has a new prefix, and the runner samples the rest. So scouts are drawn as random
 * executions are, less those that have been run.
 *
 * <p>Scouting stops for good when many walks find nothing new, as the space is then small enough to finish, or when the
 * executions that it needs are too many to keep.
 */
final class Scout {
    private static final int NONE = Execution.NONE;
    private static final int MAX_EXECUTIONS = 100_000;
    private static final int WALKS_PER_RUN = 4;
    /** Shallow bugs fall to the first few samples, so a search opens with little else. */
    private static final int OPENING_WALKS_PER_RUN = 15;

    private static final int OPENING_EXECUTIONS = 256;
    /** Up to this many executions, scouting goes on while one walk in two succeeds; then seven in eight must. */
    private static final int EARLY_EXECUTIONS = 2_000;
    /**
     * New executions with this many open races show a space too large to finish. Walks can still fail often there, as
     * one short class can be likelier than all the others together.
     */
    private static final int RACES_IN_A_VAST_SPACE = 12;

    /** About how many of the latest walks, or executions, an average covers. */
    private static final int RATE_WINDOW = 64;

    /** The work that each execution earns for walks: about what a short one takes to run, and more for each step. */
    private static final int CREDIT_PER_EXECUTION = 3_000;

    private static final int CREDIT_PER_STEP = 20;
    private static final int OPENING_CREDIT = 10_000_000;

    private final Allowance allowance;
    private final ExecutionIndex index;
    private final Dictionary dictionary;
    private final SkeletonCodec codec;
    private final SplittableRandom random;
    private final long memoryLimit;

    /** Every execution, by its number in the index. */
    private List<byte[]> executions = new ArrayList<>();

    private long bytes;
    private long credit = OPENING_CREDIT;
    private double failureRate;
    private double openRaces;
    private boolean active;

    private final Execution execution;
    private final Skeleton skeleton;
    private final Clocks clocks;
    private final Guards guards;
    private final IntList noRaces = new IntList();
    private int followed = NONE;

    /** By task name, so that they outlast a change of execution: steps taken, when posted, and priority. */
    private int[] taken = {};

    private int[] ticket = {};
    private long[] priority = {};
    private int tickets;

    /** In the execution that is followed: the steps taken, and the next step of each thread and each loop. */
    private int[] cut = {};

    private final IntList heads = new IntList();
    private final List<Deque<Integer>> queues = new ArrayList<>();

    Scout(
            Allowance allowance,
            ExecutionIndex index,
            Dictionary dictionary,
            SkeletonCodec codec,
            SplittableRandom random,
            long memoryLimit) {
        this.allowance = allowance;
        execution = new Execution(allowance);
        skeleton = execution.skeleton;
        clocks = execution.clocks;
        guards = new Guards(execution);
        this.index = index;
        this.dictionary = dictionary;
        this.codec = codec;
        this.random = random;
        this.memoryLimit = memoryLimit;
        active = memoryLimit > 0;
    }

    /** How many walks should follow each systematic run. */
    int walksPerRun() {
        if (!active || credit < 0) return 0;
        return executions.size() < OPENING_EXECUTIONS ? OPENING_WALKS_PER_RUN : WALKS_PER_RUN;
    }

    boolean isActive() {
        return active;
    }

    long bytes() {
        return bytes;
    }

    /** To be called for each execution that the index takes. */
    void remember(Execution latest, int traceSteps) {
        if (!active) return;
        credit += CREDIT_PER_EXECUTION + (long) CREDIT_PER_STEP * traceSteps;
        byte[] packed = codec.pack(latest.skeleton, noRaces);
        executions.add(packed);
        bytes += packed.length;
        openRaces += (countOpenRaces(latest) - openRaces) / Math.min(executions.size(), RATE_WINDOW);
        if (executions.size() > MAX_EXECUTIONS || bytes + latest.bytes() > memoryLimit) retire();
    }

    /** A wait races with what ends it, but unless it takes something there is seldom another order. */
    private static int countOpenRaces(Execution latest) {
        Skeleton steps = latest.skeleton;
        int count = 0;
        for (int race = 0; race < latest.raceLater.size(); race++) {
            int later = latest.raceLater.get(race);
            if (!steps.canBlock(later) || steps.group[steps.firstAccess[later]] != Skeleton.READ) count++;
        }
        return count;
    }

    private double bearableFailureRate() {
        if (openRaces >= RACES_IN_A_VAST_SPACE) return 0.98;
        return executions.size() < EARLY_EXECUTIONS ? 0.5 : 0.125;
    }

    private void retire() {
        active = false;
        executions = List.of();
        bytes = 0;
    }

    /** Writes a new prefix to the schedule and returns it, unless the walk has led to a class that has been run. */
    @Nullable
    Prefix walk(Schedule schedule) {
        long spent = allowance.spent();
        Prefix prefix = sample(schedule);
        credit -= allowance.spent() - spent;
        // Where most runs are called off early, coming to one of those again says nothing about the size of the rest.
        if (prefix == null && 2 * countOpenRaces(execution) < openRaces) return null;
        failureRate += ((prefix == null ? 1 : 0) - failureRate) / RATE_WINDOW;
        if (failureRate > bearableFailureRate()) retire();
        return prefix;
    }

    private @Nullable Prefix sample(Schedule schedule) {
        schedule.clear();
        taken = Scratch.filled(taken, dictionary.size(), 0);
        ticket = Scratch.filled(ticket, dictionary.size(), 0);
        priority = Scratch.room(priority, dictionary.size());
        tickets = 0;
        follow(Math.max(followed, 0), schedule);
        for (int head = choose(); head != NONE; head = choose()) {
            int step = heads.get(head);
            int name = skeleton.name[skeleton.task[step]];
            redrawRivalsOf(step);
            if (hasItsPast(step)) {
                take(head, schedule);
                continue;
            }
            if (execution.previous(step) == NONE) return null;
            Prefix prefix = new Prefix(execution, cut, step);
            schedule.add(dictionary.word(name), 1, skeleton.site[step]);
            taken[name]++;
            int container = index.find(prefix);
            if (container == ExecutionIndex.NOT_FOUND) {
                schedule.thenSample(random.nextLong());
                return prefix;
            }
            follow(container, schedule);
        }
        return null;
    }

    /** Goes on in an execution that contains the steps taken so far. */
    private void follow(int number, Schedule schedule) {
        if (number != followed) {
            codec.unpack(executions.get(number), skeleton, noRaces);
            execution.analyse();
            followed = number;
        }
        cut = new int[clocks.chains()];
        heads.clear();
        queues.clear();
        for (int loop = 0; loop < skeleton.loops; loop++) queues.add(new ArrayDeque<>());
        List<Integer> live = new ArrayList<>();
        for (int task = 0; task < skeleton.tasks; task++) {
            int origin = skeleton.origin[task];
            if (origin != NONE && skeleton.position[origin] >= taken[skeleton.name[skeleton.task[origin]]]) continue;
            if (ticket[skeleton.name[task]] == 0) welcome(task);
            int last = lastTaken(task);
            if (last != NONE) advance(last, Schedule.ANY_SITE, schedule);
            if (last == NONE || !skeleton.endsTask(last)) live.add(task);
        }
        live.sort(Comparator.comparingInt(task -> ticket[skeleton.name[task]]));
        live.forEach(this::admit);
    }

    private int lastTaken(int task) {
        int count = taken[skeleton.name[task]];
        return count == 0 ? NONE : execution.stepOf(task, count - 1);
    }

    private void welcome(int task) {
        ticket[skeleton.name[task]] = ++tickets;
        priority[skeleton.name[task]] = random.nextLong();
    }

    private void admit(int task) {
        int loop = skeleton.loop[task];
        if (loop != NONE) queues.get(loop).add(task);
        if (loop == NONE || queues.get(loop).size() == 1) addHead(task);
    }

    private void addHead(int task) {
        int last = lastTaken(task);
        int next = last == NONE ? execution.firstStep(task) : execution.following(last);
        if (next != NONE) heads.add(next);
    }

    /** Counts a step as taken, with the private steps that follow it. */
    private void advance(int step, int site, Schedule schedule) {
        int name = skeleton.name[skeleton.task[step]];
        int end = execution.positionAfter(step);
        if (end > taken[name]) schedule.add(dictionary.word(name), end - taken[name], site);
        taken[name] = end;
        cut[clocks.chainOf(step)] = Math.max(cut[clocks.chainOf(step)], step + 1);
    }

    private void take(int head, Schedule schedule) {
        int step = heads.get(head);
        int loop = skeleton.loop[skeleton.task[step]];
        advance(step, skeleton.site[step], schedule);
        int replacement = execution.following(step) != NONE ? execution.following(step) : heads.removeLast();
        if (head < heads.size()) heads.set(head, replacement);
        for (int child = execution.firstChild(step); execution.isChild(child, step); child++) {
            welcome(child);
            admit(child);
        }
        if (loop != NONE && skeleton.endsTask(step)) {
            queues.get(loop).remove();
            if (!queues.get(loop).isEmpty()) addHead(queues.get(loop).element());
        }
    }

    /** The enabled head with the highest priority, or else a forced one. */
    private int choose() {
        allowance.spend(heads.size());
        int best = NONE;
        int forced = NONE;
        for (int head = 0; head < heads.size(); head++) {
            int step = heads.get(head);
            if (best != NONE && priorityOf(step) <= priorityOf(heads.get(best))) continue;
            if (guards.enabledAfter(cut, step)) best = head;
            else if (skeleton.forced(step) && hasItsPast(step)) forced = head;
        }
        return best != NONE ? best : forced;
    }

    private long priorityOf(int step) {
        return priority[skeleton.name[skeleton.task[step]]];
    }

    private void redrawRivalsOf(int step) {
        if (execution.isLocal(step)) return;
        for (int head = 0; head < heads.size(); head++) {
            int other = heads.get(head);
            if (other == step || execution.histories.conflictingAccess(step, other) != NONE) {
                priority[skeleton.name[skeleton.task[other]]] = random.nextLong();
            }
        }
    }

    private boolean hasItsPast(int step) {
        return step < skeleton.executed && clocks.laggingChain(step, execution.previous(step), cut) == NONE;
    }
}
