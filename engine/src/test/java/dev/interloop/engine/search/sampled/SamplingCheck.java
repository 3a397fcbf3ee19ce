package dev.interloop.engine.search.sampled;

import dev.interloop.agent.Agent;
import dev.interloop.agent.runtime.Session;
import dev.interloop.agent.runtime.Settings;
import dev.interloop.agent.trace.Ending;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.search.Budget;
import dev.interloop.engine.search.Divergence;
import dev.interloop.engine.search.OracleCheck.Subject;
import dev.interloop.engine.search.Search;
import dev.interloop.subjects.Script;
import dev.interloop.subjects.Topic;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.LongFunction;
import java.util.stream.Stream;

/**
 * Holds the verdict "complete" against chance, on scripts that use the real models: once a search has ended, no random
 * schedule may reach an outcome that it has not. That fails if a model lets two steps commute that do not, or makes a
 * kind of step that the search gets wrong. For a long run, pass {@link #main} a subject, a first seed, a number of
 * scripts, and optionally topics.
 */
public final class SamplingCheck {
    private static final int MAX_EXECUTIONS = 300;
    private static final int SAMPLES = 100;
    private static final int MAX_STEPS = 20_000;

    /** Caches that warm up, and models that refine themselves, each cost a restart. */
    private static final int MAX_RESTARTS = 12;

    private enum Result {
        AGREES,
        TOO_LARGE,
        INCOMPLETE,
        WRONG
    }

    private static final class Restart extends RuntimeException {
        private static final long serialVersionUID = 1;

        Restart(String reason) {
            super(reason);
        }
    }

    final List<String> failures = new ArrayList<>();
    private final Map<Result, Integer> tally = new EnumMap<>(Result.class);
    private final LongFunction<Search> searchWithSeed;
    private Set<String> outcomes = new HashSet<>();
    private boolean hasGap;

    SamplingCheck(LongFunction<Search> searchWithSeed) {
        this.searchWithSeed = searchWithSeed;
    }

    int agreements() {
        return tally.getOrDefault(Result.AGREES, 0);
    }

    /** Takes each of the topics in turn, and in two scripts of three mixes in another. */
    SamplingCheck on(List<Topic> topics, long firstSeed, int scripts) throws InterruptedException {
        Agent.ensureRewritten();
        List<Topic> partners = new ArrayList<>(topics);
        // Interrupts and handlers change what the other operations mean, so they come up more often.
        for (int i = 0; i < topics.size() / 2; i++) partners.addAll(List.of(Topic.THREADS, Topic.LOOP));
        for (long seed = firstSeed; seed < firstSeed + scripts; seed++) {
            SplittableRandom random = new SplittableRandom(seed).split();
            Topic topic = topics.get((int) (seed % topics.size()));
            Topic partner = partners.get(random.nextInt(partners.size()));
            Script script = random.nextInt(3) == 0 ? new Script(seed, topic) : new Script(seed, topic, partner);
            Settings settings = new Settings(seed, MAX_STEPS, true, random.nextInt(3) == 0);
            Result result = Session.explore(
                    settings, task -> task.run(script::run), session -> check(session, script, settings));
            tally.merge(result, 1, Integer::sum);
        }
        return this;
    }

    private Result check(Session session, Script script, Settings settings) {
        String fault = "";
        for (int restarts = 0; restarts <= MAX_RESTARTS; restarts++) {
            try {
                return compare(session, settings.seed());
            } catch (Restart | Divergence e) {
                fault = "it keeps starting again: " + e.getMessage();
            } catch (Budget.Spent e) {
                return Result.TOO_LARGE;
            } catch (AssertionError | RuntimeException e) {
                fault = e.toString();
                break;
            }
        }
        failures.add(script + " under " + settings + ": " + fault);
        return Result.WRONG;
    }

    private Result compare(Session session, long seed) {
        Set<String> searched = new HashSet<>();
        outcomes = searched;
        hasGap = false;
        Search search = searchWithSeed.apply(seed);
        Budget budget = new Budget(schedule -> run(session, schedule), MAX_EXECUTIONS);
        if (search.explore(budget, () -> {}).isPresent() || hasGap) return Result.INCOMPLETE;

        outcomes = new HashSet<>();
        SplittableRandom random = new SplittableRandom(seed);
        Schedule schedule = new Schedule();
        for (int sample = 0; sample < SAMPLES; sample++) {
            schedule.thenSample(random.nextLong());
            run(session, schedule);
        }
        outcomes.removeAll(searched);
        if (outcomes.isEmpty()) return Result.AGREES;
        throw new AssertionError("the search missed " + outcomes.iterator().next() + " and found " + searched);
    }

    private Trace run(Session session, Schedule schedule) {
        Trace trace = session.run(schedule);
        Map<Integer, String> results = Notebook.take();
        Ending ending = trace.ending();
        switch (ending) {
            case REMODELLED, DIVERGED -> throw new Restart(trace.message());
            case FAILED, ESCAPED, ERROR ->
                throw new AssertionError(ending + " " + trace.message() + " " + trace.thrown());
            case FINISHED, DEADLOCK, LIVELOCK -> outcomes.add(results + (ending.isFailure() ? " stuck" : ""));
        }
        hasGap |= trace.gap() != null;
        return trace;
    }

    public static void main(String[] args) throws InterruptedException {
        List<Topic> topics = args.length == 3
                ? List.of(Topic.values())
                : Stream.of(args).skip(3).map(Topic::valueOf).toList();
        SamplingCheck check = new SamplingCheck(Subject.valueOf(args[0])::withSeed)
                .on(topics, Long.parseLong(args[1]), Integer.parseInt(args[2]));
        check.failures.forEach(System.out::println);
        System.out.println(check.tally);
        System.exit(check.failures.isEmpty() ? 0 : 1);
    }
}
