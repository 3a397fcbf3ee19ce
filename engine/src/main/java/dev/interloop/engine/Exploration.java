package dev.interloop.engine;

import dev.interloop.agent.Agent;
import dev.interloop.agent.runtime.Session;
import dev.interloop.agent.runtime.TestBody;
import dev.interloop.agent.runtime.Watchdog;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.FailureReport;
import dev.interloop.engine.report.TestIdentity;
import dev.interloop.engine.search.Divergence;
import dev.interloop.engine.search.RandomSearch;
import dev.interloop.engine.search.Search;
import dev.interloop.engine.search.optimal.OptimalSearch;
import dev.interloop.engine.search.paper.DporSearch;
import dev.interloop.engine.search.paper.EmDporSearch;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Explores one test, and gives its verdict. */
public final class Exploration {
    /** A cache that warms up makes a program diverge once; a program that keeps doing so is not deterministic. */
    private static final int MAX_RESTARTS = 12;

    private final Options options;
    private final Session session;
    private final Supervisor supervisor;
    private int restarts;

    private Exploration(Options options, Session session) {
        this.options = options;
        this.session = session;
        supervisor = new Supervisor(session, options);
    }

    public static Outcome of(Options options, TestIdentity test, TestBody body) throws InterruptedException {
        return of(options, body);
    }

    public static Outcome of(Options options, TestBody body) throws InterruptedException {
        try {
            Agent.ensureRewritten();
            return Session.explore(options.settings(), body, session -> new Exploration(options, session).explore());
        } catch (Agent.Unavailable | Watchdog.Stuck e) {
            return Outcome.error(Objects.requireNonNull(e.getMessage()), e);
        }
    }

    private Outcome explore() {
        while (true) {
            Outcome outcome = search(newSearch());
            boolean passes = outcome != null && outcome.report().isEmpty();
            // A class that was loaded without its hooks may have hidden steps, which would void a pass.
            if (outcome != null && !(Agent.ensureRewritten() && passes)) return outcome;
        }
    }

    private Search newSearch() {
        return switch (options.strategy()) {
            case OPTIMAL -> new OptimalSearch(OptimalSearch.Options.withSeed(options.seed()));
            case EM_DPOR -> new EmDporSearch();
            case DPOR -> new DporSearch();
            case RANDOM -> new RandomSearch(options.seed());
        };
    }

    /** Returns nothing if the search must start again. */
    private @Nullable Outcome search(Search search) {
        try {
            return passed(search.explore(supervisor, supervisor::checkTime).stream());
        } catch (Supervisor.OutOfBudget e) {
            return passed(Stream.concat(Stream.ofNullable(e.getMessage()), search.shortfall().stream()));
        } catch (Divergence e) {
            return diverged(Objects.requireNonNull(e.getMessage()));
        } catch (Supervisor.Halt e) {
            Trace trace = supervisor.last();
            return switch (trace.ending()) {
                case REMODELLED, FINISHED -> null;
                case DIVERGED -> diverged(trace.message());
                case ERROR, ESCAPED -> outcome(Verdict.ERROR, List.of(), trace.message(), trace.thrown());
                case FAILED -> failed(Verdict.FAILED, trace);
                case DEADLOCK -> failed(Verdict.DEADLOCK, trace);
                case LIVELOCK -> failed(Verdict.LIVELOCK, trace);
            };
        }
    }

    private Outcome passed(Stream<String> shortfalls) {
        List<String> notes =
                Stream.concat(shortfalls, supervisor.gap().stream()).toList();
        return outcome(notes.isEmpty() ? Verdict.COMPLETE : Verdict.INCOMPLETE, notes, "", null);
    }

    private @Nullable Outcome diverged(String difference) {
        if (++restarts <= MAX_RESTARTS) return null;
        String message = "the test is not deterministic: under the same schedule, " + difference + ". Look for state"
                + " that outlives an execution (a file, a native call, an outside thread),"
                + " and reset it in @BeforeEach";
        return outcome(Verdict.ERROR, List.of(), message, null);
    }

    private Outcome failed(Verdict verdict, Trace trace) {
        double seconds = supervisor.seconds();
        Throwable thrown = trace.thrown();
        String report = FailureReport.of(session, trace);
        return new Outcome(verdict, supervisor.executions(), seconds, List.of(), report, thrown);
    }

    private Outcome outcome(Verdict verdict, List<String> notes, String report, @Nullable Throwable cause) {
        return new Outcome(verdict, supervisor.executions(), supervisor.seconds(), notes, report, cause);
    }
}
