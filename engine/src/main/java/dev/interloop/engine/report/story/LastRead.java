package dev.interloop.engine.report.story;

import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.steps.Locks;
import dev.interloop.engine.report.steps.Place;
import dev.interloop.engine.report.steps.Traces;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * What an actor read just before it threw. As a rule, that is what its assertion was about.
 *
 * @param write the step of another actor that it saw, or {@link Trace#NONE}
 */
record LastRead(int read, int write) {
    private static final int MAX_READS = 8;

    /** The latest first, going back from the actor's last step. */
    static List<LastRead> of(Trace trace, Cast cast, int last) {
        int[] writes = writesSeen(trace, cast);
        List<LastRead> reads = new ArrayList<>();
        for (int step = last; step >= 0 && reads.size() < MAX_READS; step--) {
            if (!cast.actor(step).equals(cast.actor(last))) continue;
            if (trace.op(step) == Op.JOIN || trace.op(step) == Op.AWAIT) break;
            if (!cast.isTelling(step) || Locks.isUsedBy(trace.op(step))) continue;
            Place place = cast.place(step);
            // A value that nobody has set yet can be the whole story. The work of an assertion never is.
            boolean isLast = reads.isEmpty()
                    && !place.isInCollaborator()
                    && place.link().equals(cast.place(last).link());
            if (writes[step] != Trace.NONE || isLast) reads.add(new LastRead(step, writes[step]));
        }
        return reads;
    }

    private static int[] writesSeen(Trace trace, Cast cast) {
        int[] latest = new int[trace.locations()];
        int[] seen = new int[trace.executedSteps()];
        Arrays.fill(latest, Trace.NONE);
        Arrays.fill(seen, Trace.NONE);
        for (int step = 0; step < seen.length; step++) {
            int location = Traces.mainLocation(trace, step);
            int write = location == Trace.NONE ? Trace.NONE : latest[location];
            if (write != Trace.NONE && !cast.actor(write).equals(cast.actor(step))) seen[step] = write;
            for (int access = trace.firstAccess(step); access < trace.accessEnd(step); access++) {
                if (trace.accesses().delta(access) != 0) latest[trace.accesses().location(access)] = step;
            }
        }
        return seen;
    }
}
