package dev.interloop.engine.search.paper;

import dev.interloop.engine.search.analysis.Clocks;

/** Two steps to reorder: the paper's r and r'. */
final class Race {
    private final int earlier;
    private final int later;
    private final int[] anchors;

    /** The anchors are the steps that, with all that happens before them, count as the later step's past. */
    Race(int earlier, int later, int... anchors) {
        this.earlier = earlier;
        this.later = later;
        this.anchors = anchors;
    }

    /** For a later step that has run, and so has a past of its own. */
    static Race between(int earlier, int later) {
        return new Race(earlier, later, later);
    }

    int earlier() {
        return earlier;
    }

    int later() {
        return later;
    }

    boolean laterFollows(int step, Clocks clocks) {
        for (int anchor : anchors) {
            if (clocks.ordered(step, anchor)) return true;
        }
        return false;
    }

    boolean orderedBy(Clocks clocks) {
        return laterFollows(earlier, clocks);
    }
}
