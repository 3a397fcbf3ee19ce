package dev.interloop.engine.search.optimal;

import dev.interloop.agent.trace.Hashing;
import dev.interloop.engine.search.Divergence;
import dev.interloop.engine.search.IntList;
import dev.interloop.engine.search.LongIntMap;
import dev.interloop.engine.search.analysis.Execution;
import java.util.ArrayList;
import java.util.List;

/**
 * Answers "does an earlier execution contain this prefix?". A decision tree narrows the candidates down, and each
 * leaf's fingerprint decides. The tree asks questions with few answers, who made the n-th write and after which write
 * a read came, since a prefix that leaves a question open must try every answer. It relies on the names of locations:
 * where those differ between executions or collide, it can overlook an execution, which is then run again.
 */
final class ExecutionIndex {
    static final int NOT_FOUND = -1;

    private static final int QUESTION_BYTES = 96;
    private static final int ARRAY_OVERHEAD_BYTES = 24;

    private final Fingerprints facts = new Fingerprints();
    /** By the number of their execution. */
    private final List<int[]> fingerprints = new ArrayList<>();

    private final LongIntMap signatures = new LongIntMap();
    private final List<Question> questions = new ArrayList<>();
    private final LongIntMap questionNumbers = new LongIntMap();
    private final Tree tree = new Tree();
    private final IntList toVisit = new IntList();
    private long fingerprintBytes;

    long bytes() {
        return tree.bytes()
                + facts.bytes()
                + fingerprintBytes
                + signatures.bytes()
                + (long) questions.size() * QUESTION_BYTES;
    }

    /** The number of an execution that contains the prefix. Executions are numbered as they are added. */
    int find(Prefix prefix) {
        toVisit.clear();
        toVisit.add(Tree.ROOT);
        while (toVisit.size() > 0) {
            int node = toVisit.removeLast();
            if (tree.isLeaf(node)) {
                if (facts.admits(fingerprints.get(tree.label(node)), prefix)) return tree.label(node);
                continue;
            }
            Question question = questions.get(tree.label(node));
            for (int child = tree.firstChild(node); child != Tree.NONE; child = tree.sibling(child)) {
                if (question.allows(tree.answer(child), prefix)) toVisit.add(child);
            }
        }
        return NOT_FOUND;
    }

    /** Adds an execution, and returns whether it is of a new class. */
    boolean add(Execution execution) {
        if (signatures.putIfAbsent(execution.signature(), 0) != LongIntMap.ABSENT) return false;
        int number = fingerprints.size();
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

    /** For a whole execution, what is open is simply not there. */
    private long answerOf(Prefix whole, int question) {
        long answer = questions.get(question).putTo(whole);
        return answer == Prefix.OPEN ? Prefix.OTHER : answer;
    }

    /** Turns a leaf into a row of questions, and returns the last, which tells its execution from the new one. */
    private int split(int leaf, Prefix whole) {
        int old = tree.label(leaf);
        int node = leaf;
        for (int fact : fingerprints.get(old)) {
            if (!facts.hasAccess(fact)) continue;
            boolean writes = facts.writes(fact);
            int question = writes
                    ? question(Question.Kind.WRITER, facts.depth(fact), facts.locationName(fact))
                    : question(Question.Kind.DEPTH, facts.position(fact), facts.locationName(fact));
            if (questions.get(question).wasPutTo(whole)) continue;
            long answer = writes ? facts.position(fact) : facts.depth(fact);
            tree.relabel(node, question);
            int child = tree.addLeaf(node, answer, old);
            if (answerOf(whole, question) != answer) return node;
            node = child;
        }
        for (int fact : fingerprints.get(old)) {
            int question = question(Question.Kind.VERSION, facts.position(fact), 0);
            if (answerOf(whole, question) == facts.version(fact)) continue;
            tree.relabel(node, question);
            tree.addLeaf(node, facts.version(fact), old);
            return node;
        }
        throw new Divergence("two executions ordered every conflict alike, yet took different steps");
    }

    private int question(Question.Kind kind, long subject, int locationName) {
        long identity = Hashing.mix(subject, (long) locationName << 2 | kind.ordinal());
        int known = questionNumbers.putIfAbsent(identity, questions.size());
        if (known != LongIntMap.ABSENT) return known;
        questions.add(new Question(kind, subject, locationName));
        return questions.size() - 1;
    }
}
