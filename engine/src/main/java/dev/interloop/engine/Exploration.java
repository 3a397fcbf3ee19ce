package dev.interloop.engine;

import dev.interloop.agent.Agent;
import dev.interloop.agent.runtime.Session;
import dev.interloop.agent.runtime.Stalls;
import dev.interloop.agent.runtime.TestBody;
import dev.interloop.agent.runtime.Watchdog;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.Advice;
import dev.interloop.engine.report.ProgramOutput;
import dev.interloop.engine.report.Progress;
import dev.interloop.engine.report.TestIdentity;
import dev.interloop.engine.report.cause.Symptom;
import dev.interloop.engine.report.races.RaceLog;
import dev.interloop.engine.report.replay.Token;
import dev.interloop.engine.search.Divergence;
import dev.interloop.engine.search.RandomSearch;
import dev.interloop.engine.search.Search;
import dev.interloop.engine.search.optimal.OptimalSearch;
import dev.interloop.engine.search.paper.DporSearch;
import dev.interloop.engine.search.paper.EmDporSearch;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.opentest4j.TestAbortedException;

/** Explores one test, and gives its verdict. */
public final class Exploration {
    /** A cache that warms up makes a program diverge once; a program that keeps doing so is not deterministic. */
    private static final int MAX_RESTARTS = 12;

    /** Ends a search at an execution that has a data race. */
    private static final class Racy extends RuntimeException {
        private static final long serialVersionUID = 1;

        Racy() {
            super(null, null, false, false);
        }
    }

    private final Options options;
    private final TestIdentity test;
    private final Session session;
    private final Stalls stalls;
    private final Supervisor supervisor;
    private final ProgramOutput output;
    private final Progress progress;
    private final Judge judge;
    private final RaceLog races;

    /** A failure, as soon as it is found, in case another order really blocks while it is explained. */
    private volatile @Nullable Outcome found;

    private int restarts;

    private Exploration(Options options, TestIdentity test, Session session, ProgramOutput output) {
        this.options = options;
        this.test = test;
        this.session = session;
        this.output = output;

        stalls = new Stalls(session);
        supervisor = new Supervisor(this::runUnchecked, options);
        progress = new Progress(System.out, test.name());
        judge = new Judge(options.failOnDataRace());
        races = new RaceLog(judge.detector);
    }

    public static Outcome of(Options options, TestIdentity test, TestBody body) throws InterruptedException {
        try {
            Token token = options.replay().isEmpty() ? null : Token.parse(options.replay());
            Agent.ensureRewritten();
            if (token == null) return explore(options, test, body);
            if (token.test() == test.hash()) return new Replay(test, token).of(body);
            return explore(options, test, body).withNote("explored as usual: the replay token is for another test");
        } catch (Token.Unreadable e) {
            return Outcome.error(Objects.requireNonNull(e.getMessage()), null);
        } catch (Agent.Unavailable e) {
            return Outcome.error(Objects.requireNonNull(e.getMessage()), e);
        }
    }

    /** Synchronized, as there is one {@code System.out}. */
    private static synchronized Outcome explore(Options options, TestIdentity test, TestBody body)
            throws InterruptedException {
        AtomicReference<@Nullable Exploration> begun = new AtomicReference<>();
        try (ProgramOutput output = new ProgramOutput()) {
            try {
                return Session.explore(options.settings(), body, session -> {
                    Exploration exploration = new Exploration(options, test, session, output);
                    begun.set(exploration);
                    return exploration.explore();
                });
            } catch (Watchdog.Stuck e) {
                return Objects.requireNonNull(begun.get()).stuck(e);
            }
        }
    }

    /** Called on the test's real thread. The execution that has not ended counts too. */
    private Outcome stuck(Watchdog.Stuck cause) {
        Outcome failure = found;
        if (failure != null) return failure;
        output.keep();
        String message = Objects.requireNonNull(cause.getMessage());
        return new Outcome(Verdict.ERROR, supervisor.executions() + 1, supervisor.seconds(), List.of(), message, cause);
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
            return passed(search.explore(this::run, this::checkpoint).stream(), List.of());
        } catch (Supervisor.OutOfBudget e) {
            String budget = supervisor.executions() >= options.maxExecutions() ? "maxExecutions" : "maxSeconds";
            return passed(
                    Stream.concat(Stream.ofNullable(e.getMessage()), search.shortfall().stream()),
                    Advice.of(
                            supervisor.last(),
                            options.strategy(),
                            budget,
                            options.timersRace(),
                            options.timeoutsRace()));
        } catch (Divergence e) {
            return diverged(Objects.requireNonNull(e.getMessage()));
        } catch (Racy e) {
            return failed(supervisor.last());
        } catch (Supervisor.Halt e) {
            Trace trace = supervisor.last();
            return switch (trace.ending()) {
                case REMODELLED, FINISHED -> null;
                case DIVERGED -> diverged(trace.message());
                case ERROR, ESCAPED -> error(trace.message(), trace.thrown());
                case FAILED, DEADLOCK, LIVELOCK -> failed(trace);
            };
        }
    }

    private Trace runUnchecked(Schedule schedule) {
        output.begin();
        return stalls.run(schedule);
    }

    private Trace run(Schedule schedule) {
        Trace trace = supervisor.run(schedule);
        output.keepIfFirst();
        progress.update(supervisor.executions(), supervisor.seconds());
        // What orders an outsider's steps is not in the trace.
        if (trace.gap() != null) return trace;
        if (!judge.failOnDataRace) races.sample(trace);
        else if (judge.symptom(trace) != null) throw new Racy();
        return trace;
    }

    private void checkpoint() {
        supervisor.checkTime();
        progress.update(supervisor.executions(), supervisor.seconds());
    }

    private Outcome passed(Stream<String> shortfalls, List<String> advice) {
        List<String> notes = new ArrayList<>(
                Stream.concat(shortfalls, supervisor.gap().stream()).toList());
        Verdict verdict = notes.isEmpty() ? Verdict.COMPLETE : Verdict.INCOMPLETE;
        notes.addAll(advice);
        double seconds = supervisor.seconds();
        return new Outcome(
                verdict, supervisor.executions(), seconds, notes, "", null, races.notes(this::runUnchecked), null);
    }

    private @Nullable Outcome diverged(String difference) {
        if (++restarts <= MAX_RESTARTS) return null;
        String message = "the test is not deterministic: under the same schedule, " + difference + ". Look for state"
                + " that outlives an execution (a file, a native call, an outside thread),"
                + " and reset it in @BeforeEach";
        return error(message, null);
    }

    private Outcome failed(Trace trace) {
        output.keep();
        long executions = supervisor.executions();
        double seconds = supervisor.seconds();
        Symptom symptom = Objects.requireNonNull(judge.symptom(trace));
        if (trace.thrown() instanceof TestAbortedException)
            return Investigation.bare(trace, executions, seconds, "an assumption failed");
        found = Investigation.bare(trace, executions, seconds, "a thread really blocked when other orders were tried");
        return new Investigation(test, options.settings(), session, judge, output)
                .explain(trace, symptom, executions, seconds);
    }

    private Outcome error(String message, @Nullable Throwable cause) {
        output.keep();
        return new Outcome(Verdict.ERROR, supervisor.executions(), supervisor.seconds(), List.of(), message, cause);
    }
}
