package dev.interloop.engine;

import dev.interloop.agent.bridge.JvmArguments;
import dev.interloop.agent.runtime.Session;
import dev.interloop.agent.runtime.TestBody;
import dev.interloop.agent.runtime.Watchdog;
import dev.interloop.agent.trace.Ending;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.TestIdentity;
import dev.interloop.engine.report.cause.Cause;
import dev.interloop.engine.report.cause.Symptom;
import dev.interloop.engine.report.replay.Bookmark;
import dev.interloop.engine.report.replay.Token;
import dev.interloop.engine.report.steps.Traces;
import dev.interloop.engine.report.story.Finding;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Runs the one execution that a token stands for, under the token's settings. It runs nothing else and holds no output
 * back, so that breakpoints and print statements show just that execution.
 */
final class Replay {
    private static final String CHANGED = "the code has changed since the replay token was made (or the JDK, or static"
            + " state that earlier tests leave)";

    private final TestIdentity test;
    private final Token token;

    Replay(TestIdentity test, Token token) {
        this.test = test;
        this.token = token;
    }

    Outcome of(TestBody body) throws InterruptedException {
        long start = System.nanoTime();
        try {
            return Session.explore(token.settings(), body, this::run);
        } catch (Watchdog.Stuck e) {
            double seconds = (System.nanoTime() - start) / 1e9;
            return new Outcome(Verdict.ERROR, 1, seconds, List.of(), Objects.requireNonNull(e.getMessage()), e);
        }
    }

    private Outcome run(Session session) {
        session.refinements().restore(token.refinements());
        Schedule schedule = new Schedule();
        schedule.steer(token.departures());
        schedule.requestDetails();
        long start = System.nanoTime();
        Trace trace = session.run(schedule);
        double seconds = (System.nanoTime() - start) / 1e9;

        Judge judge = new Judge(token.failOnDataRace());
        Symptom symptom = judge.symptom(trace);
        // A debugger adds steps whenever it calls toString to show a value.
        boolean sameSteps = Token.fingerprintOf(trace) == token.fingerprint() || JvmArguments.hasDebugger();
        if (symptom == null || symptom.hash() != token.symptom()) {
            return new Outcome(Verdict.ERROR, 1, seconds, List.of(), mismatch(trace, symptom), trace.thrown());
        }
        Finding finding = judge.finding(trace, token.settings(), sameSteps ? blamed(trace) : List.of(), true);
        Outcome outcome = Investigation.report(test, finding, token.text(), 1, seconds);
        if (sameSteps) return outcome;
        return outcome.withNote(
                "the code has changed since the replay token was made, but the failure is of the same kind");
    }

    private static String mismatch(Trace trace, @Nullable Symptom symptom) {
        if (trace.ending() == Ending.ERROR || trace.ending() == Ending.ESCAPED) return trace.message();
        String how = "the recorded order no longer fits";
        if (symptom != null) how = "the execution fails in another way";
        else if (trace.ending() == Ending.FINISHED)
            how = "the execution now passes, which says nothing about other orders";
        String debugger = JvmArguments.hasDebugger()
                ? ". If nothing has changed, keep the debugger from calling the program's methods to show values"
                : "";
        return CHANGED + ": " + how + ". Remove the token to explore the test again" + debugger;
    }

    private List<Cause> blamed(Trace trace) {
        List<Integer> steps = new ArrayList<>();
        for (Bookmark bookmark : token.blamed()) steps.add(bookmark.in(trace));
        if (steps.isEmpty() || steps.contains(Trace.NONE)) return List.of();
        Cause cause = steps.size() == 1
                ? new Cause(steps.get(0), Trace.NONE, Traces.mainLocation(trace, steps.get(0)), null)
                : Cause.between(trace, steps.get(0), steps.get(1));
        return cause.location() == Trace.NONE ? List.of() : List.of(cause);
    }
}
