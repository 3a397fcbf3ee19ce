package dev.interloop.engine.search.optimal;

import java.util.Arrays;

/**
 * A tree in pages of ints, which the garbage collector need not trace. Each node has a label, and the answer that leads
 * to it from its parent. Children are listed by rising answer. It starts as one leaf, labelled zero.
 */
final class Tree {
    static final int ROOT = 0;
    /** The root is no node's child or sibling. */
    static final int NONE = ROOT;

    private static final int LABEL = 0;
    private static final int FIRST_CHILD = 1;
    private static final int SIBLING = 2;
    private static final int ANSWER_HIGH = 3;
    private static final int ANSWER_LOW = 4;
    private static final int FIELDS = 5;
    private static final int PAGE_BITS = 9;
    private static final int PAGE = 1 << PAGE_BITS;

    private int[][] pages = {new int[FIELDS * PAGE]};
    private int size = 1;

    boolean isLeaf(int node) {
        return firstChild(node) == NONE;
    }

    int label(int node) {
        return get(node, LABEL);
    }

    void relabel(int node, int label) {
        set(node, LABEL, label);
    }

    int firstChild(int node) {
        return get(node, FIRST_CHILD);
    }

    int sibling(int node) {
        return get(node, SIBLING);
    }

    long answer(int node) {
        return (long) get(node, ANSWER_HIGH) << 32 | Integer.toUnsignedLong(get(node, ANSWER_LOW));
    }

    int child(int parent, long answer) {
        int child = firstChild(parent);
        while (child != NONE && answer(child) != answer) child = sibling(child);
        return child;
    }

    int addLeaf(int parent, long answer, int label) {
        int leaf = size++;
        if (leaf / PAGE == pages.length) pages = Arrays.copyOf(pages, 2 * pages.length);
        if (leaf % PAGE == 0) pages[leaf / PAGE] = new int[FIELDS * PAGE];
        set(leaf, LABEL, label);
        set(leaf, ANSWER_HIGH, (int) (answer >>> 32));
        set(leaf, ANSWER_LOW, (int) answer);
        int before = NONE;
        int after = firstChild(parent);
        for (; after != NONE && answer(after) < answer; after = sibling(after)) before = after;
        set(leaf, SIBLING, after);
        if (before == NONE) set(parent, FIRST_CHILD, leaf);
        else set(before, SIBLING, leaf);
        return leaf;
    }

    long bytes() {
        return (long) size * FIELDS * Integer.BYTES;
    }

    private int get(int node, int field) {
        return pages[node >>> PAGE_BITS][(node & (PAGE - 1)) * FIELDS + field];
    }

    private void set(int node, int field, int value) {
        pages[node >>> PAGE_BITS][(node & (PAGE - 1)) * FIELDS + field] = value;
    }
}
