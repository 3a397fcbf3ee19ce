package dev.interloop.engine.search.optimal;

import dev.interloop.agent.trace.Hashing;
import dev.interloop.engine.search.Allowance;
import dev.interloop.engine.search.Divergence;
import dev.interloop.engine.search.IntList;
import dev.interloop.engine.search.LongIntMap;
import dev.interloop.engine.search.analysis.Execution;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Supplier;

/**
 * Answers "does an earlier execution contain this prefix?". A decision tree narrows the candidates down, and each
 * leaf's fingerprint decides. A prefix that leaves a question open must try every answer, so the tree asks what has few
 * answers and is settled early: who is in each run of a location's history. It relies on the names of locations: where
 * those differ between executions or collide, it can overlook an execution, which is then run again.
 *
 * <p>A prefix takes it that its next step touches what it did before it was moved. Where that depends on what the step
 * finds, as in {@code putIfAbsent}, the tree leads astray. So a miss is followed by a slower <em>second look</em>, at
 * the executions that contain the cut alone.
 */
final class ExecutionIndex {
    static final int NOT_FOUND = -1;

    private static final int QUESTION_BYTES = 96;
    private static final int ARRAY_OVERHEAD_BYTES = 24;

    /** The most that one race adds: for each of its two steps a fact, a node and a question. */
    private static final int BYTES_PER_RACE = 2 * (80 + QUESTION_BYTES);

    /** After so many executions, second looks go on only if the program has shown that it needs them. */
    private static final int EXECUTIONS_ON_TRIAL = 256;

    /** A second look is given up once it has cost about as much as a few executions. */
    private static final int WORK_PER_LOOK = 20_000;

    private static final int WORK_PER_LOOK_AND_STEP = 100;

    private final Allowance allowance;
    private final Predecessors predecessors = new Predecessors();
    private boolean needsSecondLooks;
    private final Fingerprints facts = new Fingerprints();
    /** By the number of their execution. */
    private final List<int[]> fingerprints = new ArrayList<>();

    private final LongIntMap signatures = new LongIntMap();
    private final List<Question> questions = new ArrayList<>();
    private final LongIntMap questionNumbers = new LongIntMap();
    private final Tree tree = new Tree();

    /** Pairs of a question and the first of its answers that the query has yet to try. */
    private final IntList alternatives = new IntList();

    private long fingerprintBytes;

    ExecutionIndex(Allowance allowance) {
        this.allowance = allowance;
    }

    long bytes() {
        return tree.bytes()
                + facts.bytes()
                + predecessors.bytes()
                + fingerprintBytes
                + signatures.bytes()
                + (long) questions.size() * QUESTION_BYTES;
    }

    /** The number of an execution that contains the prefix. Executions are numbered as they are added. */
    int find(Prefix prefix) {
        int found = search(prefix, Long.MAX_VALUE, number -> admits(number, prefix));
        if (found != NOT_FOUND || !takesSecondLooks()) return found;

        Prefix cut = prefix.cutAlone();
        long work = WORK_PER_LOOK + (long) WORK_PER_LOOK_AND_STEP * prefix.execution.skeleton.steps;
        found = search(
                cut,
                allowance.spent() + work,
                number -> goesOnFrom(cut, prefix.nextPosition(), number) && admits(number, cut));
        needsSecondLooks |= found != NOT_FOUND;
        return found;
    }

    private boolean takesSecondLooks() {
        return needsSecondLooks || fingerprints.size() < EXECUTIONS_ON_TRIAL;
    }

    /** If an execution contains a cut: whether it takes the step at some position with no past outside that cut. */
    private boolean goesOnFrom(Prefix cut, long position, int number) {
        int[] fingerprint = fingerprints.get(number);
        allowance.spend(fingerprint.length / 8);
        long version = facts.versionAt(fingerprint, position);
        return version == Prefix.OPEN || (version != Facts.BLOCKED && predecessors.areIn(cut, version, number));
    }

    /** Tries the executions whose answers the prefix allows, until the allowance has spent so much in all. */
    private int search(Prefix prefix, long maxSpent, IntPredicate isWanted) {
        alternatives.clear();
        int node = Tree.ROOT;
        while (allowance.spent() < maxSpent) {
            allowance.spend(1);
            int label = tree.label(node);
            if (tree.isLeaf(node) && isWanted.test(label)) return label;
            node = tree.isLeaf(node) ? Tree.NONE : firstAllowed(label, tree.firstChild(node), prefix);
            while (node == Tree.NONE) {
                if (alternatives.size() == 0) return NOT_FOUND;
                int child = alternatives.removeLast();
                node = firstAllowed(alternatives.removeLast(), child, prefix);
            }
        }
        return NOT_FOUND;
    }

    private boolean admits(int number, Prefix prefix) {
        int[] fingerprint = fingerprints.get(number);
        allowance.spend(fingerprint.length / 8);
        return facts.admits(fingerprint, prefix);
    }

    /** Looks from a child on for an answer that a prefix allows, and notes where to go on if that leads nowhere. */
    private int firstAllowed(int question, int first, Prefix prefix) {
        Question asked = questions.get(question);
        int child = first;
        while (child != Tree.NONE && !asked.allows(tree.answer(child), prefix)) child = tree.sibling(child);
        if (child != Tree.NONE && tree.sibling(child) != Tree.NONE) {
            alternatives.add(question);
            alternatives.add(tree.sibling(child));
        }
        return child;
    }

    /** Adds an execution, and returns whether it is of a new class. */
    boolean add(Execution execution) {
        if (signatures.putIfAbsent(execution.signature(), 0) != LongIntMap.ABSENT) {
            needsSecondLooks = true;
            return false;
        }
        allowance.checkRoom((long) Math.min(execution.raceLater.size(), execution.skeleton.steps) * BYTES_PER_RACE);
        int number = fingerprints.size();
        if (takesSecondLooks()) predecessors.note(execution, number);
        int[] fingerprint = facts.of(execution);
        fingerprints.add(fingerprint);
        fingerprintBytes += ARRAY_OVERHEAD_BYTES + (long) Integer.BYTES * fingerprint.length;
        if (number == 0) return true;
        Prefix whole = Prefix.whole(execution);
        int node = Tree.ROOT;
        while (true) {
            if (tree.isLeaf(node)) node = split(node, whole);
            long answer = answerOf(whole, tree.label(node));
            int child = tree.child(node, answer);
            if (child == Tree.NONE) {
                tree.addLeaf(node, answer, number);
                return true;
            }
            node = child;
        }
    }

    private long answerOf(Prefix whole, int question) {
        return questions.get(question).putTo(whole);
    }

    /** Turns a leaf into a row of questions, and returns the last, which tells its execution from the new one. */
    private int split(int leaf, Prefix whole) {
        int old = tree.label(leaf);
        int node = leaf;
        int after = Member.FROM_START;
        for (int fact : fingerprints.get(old)) {
            if (!facts.isMember(fact)) continue;
            int question = nextMember(facts.locationName(fact), facts.depth(fact), after);
            long answer = facts.member(fact);
            after = Member.isLast(answer) ? Member.FROM_START : Member.taskName(answer);
            if (questions.get(question).wasPutTo(whole)) continue;
            tree.relabel(node, question);
            int child = tree.addLeaf(node, answer, old);
            if (answerOf(whole, question) != answer) return node;
            node = child;
        }
        for (int fact : fingerprints.get(old)) {
            long position = facts.position(fact);
            int question = number(position, () -> new Question.Version(position));
            if (answerOf(whole, question) == facts.version(fact)) continue;
            tree.relabel(node, question);
            tree.addLeaf(node, facts.version(fact), old);
            return node;
        }
        throw new Divergence("two executions ordered every conflict alike, yet took different steps");
    }

    private int nextMember(int locationName, int depth, int after) {
        long identity = Hashing.mix(Hashing.mix(locationName, depth), after);
        return number(identity, () -> new Question.NextMember(locationName, depth, after));
    }

    private int number(long identity, Supplier<Question> question) {
        int known = questionNumbers.putIfAbsent(identity, questions.size());
        if (known != LongIntMap.ABSENT) return known;
        questions.add(question.get());
        return questions.size() - 1;
    }
}
