package dev.interloop.engine.report.story;

import dev.interloop.agent.runtime.Settings;
import dev.interloop.agent.trace.Ending;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.cause.Cause;
import dev.interloop.engine.report.races.DataRace;
import java.util.List;

/**
 * A failure, with all that was found out about it.
 *
 * @param trace a detailed trace of a steered execution
 * @param causes the most telling first; for a failure that is a data race, the race
 * @param replayed whether no other order was run
 */
public record Finding(Trace trace, Settings settings, List<Cause> causes, List<DataRace> races, boolean replayed) {
    public boolean isDataRace() {
        return trace.ending() == Ending.FINISHED;
    }
}
