package dev.interloop.engine.search.optimal;

import dev.interloop.agent.trace.Hashing;
import dev.interloop.engine.search.Divergence;
import dev.interloop.engine.search.LongIntMap;
import dev.interloop.engine.search.analysis.Execution;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Answers "does an earlier execution contain this prefix?". A decision tree narrows the candidates down, and each
 * leaf's fingerprint decides. The tree asks questions with few answers, who made the n-th write and after which write
 * a read came, since a prefix that leaves a question open must try every answer.
 */
final class ExecutionIndex {
    private static final int NODE_BYTES = 56;
    private static final int ARRAY_HEADER_BYTES = 16;

    private enum Question {
        WRITER,
        DEPTH,
        VERSION
    }

    /** A leaf while it has a fingerprint, and else a question with one child for each answer. */
    private static final class Node {
        long answer;

        @Nullable
        Node sibling;

        long @Nullable [] fingerprint;
        Question question = Question.VERSION;
        /** A position, or for {@link Question#WRITER} a depth. */
        long subject;

        int locationName;

        @Nullable
        Node child;

        long ask(Prefix prefix) {
            return switch (question) {
                case WRITER -> prefix.writerAt(locationName, (int) subject);
                case DEPTH -> prefix.depthAt(subject, locationName);
                case VERSION -> prefix.versionAt(subject);
            };
        }

        /** For a whole execution, what is open is simply not there. */
        long answerFor(Prefix whole) {
            long answer = ask(whole);
            return answer == Prefix.OPEN ? Prefix.OTHER : answer;
        }

        long identity() {
            return Hashing.mix(subject, (long) locationName << 2 | question.ordinal());
        }
    }

    private final LongIntMap signatures = new LongIntMap();
    private final LongIntMap asked = new LongIntMap();
    private final List<Node> toVisit = new ArrayList<>();
    private @Nullable Node root;
    private long treeBytes;

    long bytes() {
        // While the table of signatures doubles, it is there three times over.
        return treeBytes + 3 * signatures.bytes();
    }

    boolean contains(Prefix prefix) {
        toVisit.clear();
        if (root != null) toVisit.add(root);
        while (!toVisit.isEmpty()) {
            Node node = toVisit.remove(toVisit.size() - 1);
            if (node.fingerprint == null) pushChildren(node, prefix);
            else if (Fingerprint.admits(node.fingerprint, prefix)) return true;
        }
        return false;
    }

    private void pushChildren(Node node, Prefix prefix) {
        long answer = node.ask(prefix);
        boolean open = answer == Prefix.OPEN;
        int frontier = open && node.question == Question.DEPTH ? prefix.frontier(node.locationName) : 0;
        for (Node child = node.child; child != null; child = child.sibling) {
            // What is shared in one execution can be private, or have another name, in the next.
            boolean possible = child.answer == answer
                    || switch (node.question) {
                        case WRITER ->
                            child.answer == Prefix.OTHER
                                    || (open && !prefix.accountsFor(child.answer, node.locationName));
                        case DEPTH -> child.answer == Prefix.OTHER || (answer < 0 && child.answer >= frontier);
                        case VERSION -> open;
                    };
            if (possible) toVisit.add(child);
        }
    }

    /** Adds an execution, and returns whether it is of a new class. */
    boolean add(Execution execution) {
        if (signatures.putIfAbsent(execution.signature(), 0) != LongIntMap.ABSENT) return false;
        long[] fingerprint = Fingerprint.of(execution);
        treeBytes += ARRAY_HEADER_BYTES + (long) Long.BYTES * fingerprint.length;
        if (root == null) {
            root = new Node();
            root.fingerprint = fingerprint;
            return true;
        }
        Prefix whole = Prefix.whole(execution);
        asked.clear();
        Node node = root;
        while (true) {
            if (node.fingerprint != null) split(node, node.fingerprint, whole);
            asked.putIfAbsent(node.identity(), 0);
            long answer = node.answerFor(whole);
            Node child = node.child;
            while (child != null && child.answer != answer) child = child.sibling;
            if (child == null) {
                addLeaf(node, answer, fingerprint);
                return true;
            }
            node = child;
        }
    }

    /** Turns a leaf into a row of questions, the last of which tells its execution from the new one. */
    private void split(Node leaf, long[] old, Prefix whole) {
        leaf.fingerprint = null;
        Node node = leaf;
        for (int entry = 0; entry < Fingerprint.entries(old); entry++) {
            if (!Fingerprint.hasAccess(old, entry)) continue;
            boolean writes = Fingerprint.writes(old, entry);
            long position = Fingerprint.position(old, entry);
            int depth = Fingerprint.depth(old, entry);
            node.question = writes ? Question.WRITER : Question.DEPTH;
            node.subject = writes ? depth : position;
            node.locationName = Fingerprint.locationName(old, entry);
            if (asked.putIfAbsent(node.identity(), 0) != LongIntMap.ABSENT) continue;
            long answer = writes ? position : depth;
            Node child = addLeaf(node, answer, old);
            if (node.answerFor(whole) != answer) return;
            child.fingerprint = null;
            node = child;
        }
        node.question = Question.VERSION;
        for (int entry = 0; entry < Fingerprint.entries(old); entry++) {
            node.subject = Fingerprint.position(old, entry);
            long answer = Fingerprint.blocked(old, entry) ? Prefix.OTHER : Fingerprint.version(old, entry);
            if (node.answerFor(whole) != answer) {
                addLeaf(node, answer, old);
                return;
            }
        }
        throw new Divergence("two executions ordered every conflict alike, yet took different steps");
    }

    private Node addLeaf(Node parent, long answer, long[] fingerprint) {
        Node leaf = new Node();
        leaf.answer = answer;
        leaf.fingerprint = fingerprint;
        leaf.sibling = parent.child;
        parent.child = leaf;
        treeBytes += NODE_BYTES;
        return leaf;
    }
}
