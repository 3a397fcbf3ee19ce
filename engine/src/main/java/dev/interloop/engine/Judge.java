package dev.interloop.engine;

import dev.interloop.agent.runtime.Settings;
import dev.interloop.agent.trace.Ending;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.cause.Cause;
import dev.interloop.engine.report.cause.Symptom;
import dev.interloop.engine.report.races.DataRace;
import dev.interloop.engine.report.races.RaceDetector;
import dev.interloop.engine.report.story.Finding;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Says whether an execution has failed, and how. */
final class Judge {
    final RaceDetector detector = new RaceDetector();
    final boolean failOnDataRace;

    Judge(boolean failOnDataRace) {
        this.failOnDataRace = failOnDataRace;
    }

    /** Nothing if it has passed, or if it could not be run. */
    @Nullable
    Symptom symptom(Trace trace) {
        if (trace.ending() != Ending.FINISHED || !failOnDataRace) return Symptom.of(trace);
        List<DataRace> races = detector.in(trace);
        return races.isEmpty() ? null : Symptom.of(trace, races.get(0));
    }

    /** For an execution that has a symptom. */
    static Verdict verdict(Trace trace) {
        return switch (trace.ending()) {
            case DEADLOCK -> Verdict.DEADLOCK;
            case LIVELOCK -> Verdict.LIVELOCK;
            default -> Verdict.FAILED;
        };
    }

    /** The causes count only if the failure is not a data race, which is its own cause. */
    Finding finding(Trace detailed, Settings settings, List<Cause> causes, boolean replayed) {
        List<DataRace> races = detector.in(detailed);
        if (detailed.ending() != Ending.FINISHED) return new Finding(detailed, settings, causes, races, replayed);
        DataRace race = races.get(0);
        Cause cause = new Cause(race.first(), race.second(), race.location(), null);
        return new Finding(detailed, settings, List.of(cause), races, replayed);
    }
}
