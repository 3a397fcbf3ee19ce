package dev.interloop.engine.report.story;

import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.steps.Place;
import dev.interloop.engine.report.steps.Traces;
import dev.interloop.engine.search.IntList;
import java.util.Arrays;

/**
 * Finds the line that a handler comes from. That is its post as a rule, but the JDK posts a future's later stages by
 * itself. Such a stage begins by reading its own fields, and the call that added it was the first to touch those.
 */
final class Sources {
    private final Trace trace;
    private final Place[] places;
    private final int[] firstSteps;

    Sources(Trace trace, Place[] places) {
        this.trace = trace;
        this.places = places;
        firstSteps = new int[trace.locations()];
        Arrays.fill(firstSteps, Trace.NONE);
        for (int step = trace.executedSteps() - 1; step >= 0; step--) {
            int location = Traces.mainLocation(trace, step);
            if (location != Trace.NONE) firstSteps[location] = step;
        }
    }

    Place of(int post, IntList steps) {
        if (post != Trace.NONE && places[post].isKnown()) return places[post];
        for (int i = 0; i < steps.size(); i++) {
            int step = steps.get(i);
            if (places[step].isKnown()) break;
            if (trace.op(step) != Op.READ) continue;
            int first = firstSteps[Traces.mainLocation(trace, step)];
            if (first != Trace.NONE && first < post && places[first].isKnown()) return places[first];
        }
        return Place.UNKNOWN;
    }
}
