package dev.interloop.engine;

import dev.interloop.agent.runtime.Session;
import dev.interloop.agent.runtime.Settings;
import dev.interloop.agent.trace.Ending;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.FailureReport;
import dev.interloop.engine.report.ProgramOutput;
import dev.interloop.engine.report.TestIdentity;
import dev.interloop.engine.report.cause.Cause;
import dev.interloop.engine.report.cause.CauseFinder;
import dev.interloop.engine.report.cause.Shrinker;
import dev.interloop.engine.report.cause.Symptom;
import dev.interloop.engine.report.races.RaceLog;
import dev.interloop.engine.report.races.RaceNote;
import dev.interloop.engine.report.render.Lines;
import dev.interloop.engine.report.render.TextReport;
import dev.interloop.engine.report.replay.Bookmark;
import dev.interloop.engine.report.replay.Token;
import dev.interloop.engine.report.steps.Throwables;
import dev.interloop.engine.report.steps.Traces;
import dev.interloop.engine.report.story.Finding;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Turns the first failure of a search into a report: shrinks it, finds its cause, and runs it once more for detail. */
final class Investigation {
    private static final int MAX_STEPS_TO_SHRINK = 400_000;

    private final TestIdentity test;
    private final Settings settings;
    private final Session session;
    private final Judge judge;
    private final ProgramOutput output;
    private final List<Integer> refinements;

    Investigation(TestIdentity test, Settings settings, Session session, Judge judge, ProgramOutput output) {
        this.test = test;
        this.settings = settings;
        this.session = session;
        this.judge = judge;
        this.output = output;
        refinements = session.refinements().keys();
    }

    /** What can be said without running anything. */
    static Outcome bare(Trace failing, long executions, double seconds, String why) {
        Throwable thrown = failing.thrown();
        String what = thrown != null ? Throwables.text(thrown) : failing.message();
        List<String> lines = new ArrayList<>(TextReport.throwables(List.of(what.isEmpty() ? "a data race" : what)));
        lines.addAll(Lines.wrap("There are no steps and no replay token, because " + why + ".", 3));
        return new Outcome(Judge.verdict(failing), executions, seconds, List.of(), String.join("\n", lines), thrown);
    }

    Outcome explain(Trace failing, Symptom symptom, long executions, double seconds) {
        Outcome unexplained = bare(failing, executions, seconds, "of a fault in Interloop, which the note names");
        try {
            return investigate(failing, symptom, executions, seconds);
        } catch (RuntimeException e) {
            // The program's failure must reach its author, whatever becomes of the explanation.
            StackTraceElement[] stack = e.getStackTrace();
            return unexplained.withNote(
                    "the report could not be made: " + e + (stack.length == 0 ? "" : " at " + stack[0]));
        }
    }

    private Outcome investigate(Trace failing, Symptom symptom, long executions, double seconds) {
        Outcome unrepeatable = bare(
                failing,
                executions,
                seconds,
                "the same schedule did not fail in the same way again. Look for state that outlives an execution"
                        + " (a file, a native call, an outside thread), and reset it in @BeforeEach");
        Predicate<Trace> failsAlike = trace -> symptom.matches(judge.symptom(trace));
        boolean isLong = failing.steps() > MAX_STEPS_TO_SHRINK;
        Schedule schedule = isLong ? Shrinker.unshrunk(failing) : shrunk(failing, failsAlike);
        if (schedule == null) return unrepeatable;
        schedule.requestDetails();
        Trace detailed = Traces.copy(run(schedule));
        if (!failsAlike.test(detailed)) return unrepeatable;
        output.keep();

        // A long execution that is stuck has run into maxSteps as a rule, and each other order would do so again.
        boolean varies = detailed.ending() == Ending.FAILED || (detailed.ending() != Ending.FINISHED && !isLong);
        List<Cause> causes = varies ? CauseFinder.of(this::run, detailed) : List.of();
        Finding finding = judge.finding(detailed, settings, causes, false);
        return report(test, finding, token(finding, symptom).text(), executions, seconds);
    }

    /** In the form that a replay uses, so that running it proves the token. */
    private @Nullable Schedule shrunk(Trace failing, Predicate<Trace> failsAlike) {
        Trace shrunk = Shrinker.shrink(this::run, failing, failsAlike);
        if (shrunk == null) return null;
        Schedule schedule = new Schedule();
        schedule.steer(shrunk.course().departures());
        return schedule;
    }

    static Outcome report(TestIdentity test, Finding finding, String token, long executions, double seconds) {
        Trace trace = finding.trace();
        Verdict verdict = Judge.verdict(trace);
        FailureReport report = FailureReport.of(test, verdict.toString(), finding, token);
        List<RaceNote> races = RaceLog.describe(trace, finding.races());
        List<String> notes = trace.gap() == null ? List.of() : List.of(trace.gap());
        return new Outcome(verdict, executions, seconds, notes, report.text(), trace.thrown(), races, report);
    }

    /** Another order may call for a refinement, under which the failing schedule would no longer fit. */
    private Trace run(Schedule schedule) {
        output.begin();
        Trace trace = session.run(schedule);
        if (trace.ending() == Ending.REMODELLED) session.refinements().restore(refinements);
        return trace;
    }

    private Token token(Finding finding, Symptom symptom) {
        Trace trace = finding.trace();
        List<Bookmark> blamed = new ArrayList<>();
        if (!finding.causes().isEmpty()) {
            Cause lead = finding.causes().get(0);
            blamed.add(Bookmark.of(trace, lead.first()));
            if (lead.second() != Trace.NONE) blamed.add(Bookmark.of(trace, lead.second()));
        }
        return new Token(
                test.hash(),
                settings,
                judge.failOnDataRace,
                refinements,
                trace.course().departures(),
                symptom.hash(),
                Token.fingerprintOf(trace),
                blamed);
    }
}
