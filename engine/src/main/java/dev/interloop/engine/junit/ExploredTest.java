package dev.interloop.engine.junit;

import dev.interloop.EventDrivenExplore;
import dev.interloop.agent.runtime.Task;
import dev.interloop.engine.Exploration;
import dev.interloop.engine.Options;
import dev.interloop.engine.Outcome;
import dev.interloop.engine.Results;
import dev.interloop.engine.Verdict;
import dev.interloop.engine.report.TestIdentity;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.platform.commons.support.AnnotationSupport;

/** One explored test, from its settings to what JUnit is told. */
final class ExploredTest {

    private final TestIdentity identity;

    ExploredTest(ExtensionContext context) {

        identity = new TestIdentity(context.getRequiredTestClass(), TestMethods.nameOf(context), context.getUniqueId());
    }

    /** Reads the settings. A class's context gives the defaults, with their overrides. */
    static Options optionsOf(ExtensionContext context) {
        JupiterInternals.checkVersion();
        EventDrivenExplore annotation = AnnotationSupport.findAnnotation(
                        context.getTestMethod(), EventDrivenExplore.class)
                .orElseGet(Options::defaults);
        return Options.of(annotation, context::getConfigurationParameter, JupiterInternals.configurationKeys(context));
    }

    /** Reports that the test cannot be explored. */
    RuntimeException refuse(String message, @Nullable Throwable cause) {
        Outcome outcome = Outcome.error(message, cause);
        Results.publish(identity, outcome);
        return new IllegalStateException(text(outcome), cause);
    }

    void explore(Options options, Lifecycle test) throws Throwable {
        long start = System.nanoTime();
        Outcome outcome;
        try {
            outcome = Exploration.of(options, identity, test);
        } catch (InterruptedException e) {
            String note = "the test was interrupted, as by @Timeout, which counts the real time of all executions."
                    + " Set maxSeconds below it";
            // The search has not come back, so only the test knows how far it got.
            double seconds = (System.nanoTime() - start) / 1e9;
            Results.publish(
                    identity, new Outcome(Verdict.INCOMPLETE, test.executions, seconds, List.of(note), "", null));
            throw new InterruptedException(note);
        }
        boolean passes = outcome.verdict() == Verdict.COMPLETE || outcome.verdict() == Verdict.INCOMPLETE;
        if (passes && test.assumption != null) outcome = withAssumptions(outcome, test);
        Results.publish(identity, outcome);
        for (Task.Action publication : test.publications) publication.run();
        if (outcome.verdict() == Verdict.ERROR) throw new IllegalStateException(text(outcome), outcome.cause());
        if (!passes) throw new AssertionError(text(outcome), outcome.cause());
        if (test.cleanUpFailure != null) throw test.cleanUpFailure;
        if (test.assumption != null && !test.finished) throw test.assumption;
        if (outcome.verdict() == Verdict.INCOMPLETE && options.requireComplete()) {
            throw new AssertionError("requireComplete is set, but " + String.join("; ", outcome.notes()));
        }
    }

    private static Outcome withAssumptions(Outcome outcome, Lifecycle test) {
        boolean all = !test.finished;
        List<String> notes = new ArrayList<>(outcome.notes());
        notes.add((all ? "every execution" : "some executions") + " ended early: "
                + Objects.requireNonNull(test.assumption).getMessage());
        Verdict verdict = all ? Verdict.INCOMPLETE : outcome.verdict();
        return new Outcome(verdict, outcome.executions(), outcome.seconds(), notes, "", null, outcome.races(), null);
    }

    private String text(Outcome outcome) {
        return outcome.summary(identity.name()) + "\n" + outcome.report();
    }
}
