package dev.interloop.engine.search.optimal;

import org.jspecify.annotations.Nullable;

/** A list of choices, each that one message is posted before another to the same loop. */
record Decision(int first, int second, @Nullable Decision older) {
    static boolean contains(@Nullable Decision decisions, int first, int second) {
        for (Decision each = decisions; each != null; each = each.older) {
            if (each.first == first && each.second == second) return true;
        }
        return false;
    }
}
