package dev.interloop.android;

import dev.interloop.android.Script.Action;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Every outcome of a script, found by trying every order of its steps on a plain copy of Android's rules. It shares
 * no code with the agent or the search. An outcome is what each thread and each message saw, in sorted order.
 */
final class ScriptOracle {
    private static final int FRONT = Integer.MIN_VALUE;

    /** A barrier has no action. */
    private record Queued(int when, @Nullable Action post, int barrier) {}

    /** A thread of the script, or a looper's: the lines still to run, of which the first may have begun. */
    private record Runner(List<Line> lines, int next, String seen, int wakesAt) {
        static Runner of(List<Line> lines) {
            return new Runner(lines, 0, "", -1);
        }
    }

    /** A thread's or a message's actions. */
    private record Line(String name, int index, boolean isThread) {}

    private record Queue(List<Queued> items, List<Integer> idle, boolean owesIdle, boolean quit, int barriers) {
        Queue with(List<Queued> changed) {
            return new Queue(changed, idle, owesIdle, quit, barriers);
        }

        Queue without(Predicate<Queued> unwanted) {
            return with(items.stream().filter(unwanted.negate()).toList());
        }

        Queue plus(Queued item) {
            List<Queued> changed = new ArrayList<>(items);
            changed.add(0, item);
            if (item.when == FRONT) return with(changed);
            changed.add(changed.remove(0));
            changed.sort(Comparator.comparingInt(Queued::when));
            return with(changed);
        }
    }

    /** The first two runners are the loopers'. */
    private record State(List<Runner> runners, List<Queue> queues, List<Integer> memory, int now, List<String> log) {
        State with(int index, Runner runner) {
            return new State(replaced(runners, index, runner), queues, memory, now, log);
        }

        State with(int index, Queue queue) {
            return new State(runners, replaced(queues, index, queue), memory, now, log);
        }
    }

    private final Script script;
    private final Set<State> visited = new HashSet<>();
    private final Set<String> outcomes = new TreeSet<>();

    private ScriptOracle(Script script) {
        this.script = script;
    }

    /** Nothing if the script has more than {@code maxStates} states. */
    static Optional<Set<String>> outcomesOf(Script script, int maxStates) {
        List<Runner> runners = new ArrayList<>(List.of(Runner.of(List.of()), Runner.of(List.of())));
        for (int i = 0; i < script.threads().size(); i++) runners.add(Runner.of(List.of(new Line("t" + i, i, true))));
        List<Queue> queues = List.of(
                new Queue(List.of(), List.of(), false, false, 0), new Queue(List.of(), List.of(), true, false, 0));
        Deque<State> pending = new ArrayDeque<>();
        pending.push(new State(runners, queues, Collections.nCopies(Script.VARIABLES, 0), 0, List.of()));
        ScriptOracle oracle = new ScriptOracle(script);
        while (!pending.isEmpty()) {
            if (oracle.visited.size() > maxStates) return Optional.empty();
            State state = pending.pop();
            if (oracle.visited.add(state)) oracle.successors(state).forEach(pending::push);
        }
        return Optional.of(oracle.outcomes);
    }

    private static <T> List<T> replaced(List<T> list, int index, T value) {
        List<T> copy = new ArrayList<>(list);
        copy.set(index, value);
        return copy;
    }

    private static <T> List<T> appended(List<T> list, T value) {
        return Stream.concat(list.stream(), Stream.of(value)).toList();
    }

    private List<State> successors(State state) {
        List<State> next = new ArrayList<>();
        for (int i = 0; i < state.runners.size(); i++) {
            State after = state.runners.get(i).lines.isEmpty() ? take(state, i) : step(state, i);
            if (after != null) next.add(after);
        }
        if (script.timersRace() || next.isEmpty()) {
            Stream.concat(
                            state.runners.stream().map(Runner::wakesAt),
                            state.queues.stream()
                                    .flatMap(queue -> queue.items.stream())
                                    .map(Queued::when))
                    .filter(time -> time > state.now)
                    .min(Integer::compare)
                    .ifPresent(time -> next.add(new State(state.runners, state.queues, state.memory, time, state.log)));
        }
        if (next.isEmpty()) outcomes.add(String.join("; ", state.log) + " => " + state.memory);
        return next;
    }

    private static @Nullable Queued runnable(Queue queue, int now) {
        boolean stalled = !queue.items.isEmpty() && queue.items.get(0).post == null;
        return queue.items.stream()
                .filter(item -> item.post != null && (!stalled || Script.isAsynchronous(item.post.target())))
                .findFirst()
                .filter(item -> item.when <= now)
                .orElse(null);
    }

    /** An idle looper takes a message, or runs its idle handlers. */
    private static @Nullable State take(State state, int looper) {
        if (looper >= state.queues.size()) return null;
        Queue queue = state.queues.get(looper);
        Queued item = runnable(queue, state.now);
        if (item != null) {
            List<Queued> rest = new ArrayList<>(queue.items);
            rest.remove(item);
            int body = Objects.requireNonNull(item.post).body();
            return state.with(looper, new Queue(rest, queue.idle, true, queue.quit, queue.barriers))
                    .with(looper, Runner.of(List.of(new Line("m" + body, body, false))));
        }
        if (queue.quit) return end(state, looper);
        if (!queue.owesIdle || !(queue.items.isEmpty() || queue.items.get(0).when > state.now)) return null;
        List<Line> handlers = queue.idle.stream()
                .map(body -> new Line("i" + body, body, false))
                .toList();
        return state.with(looper, new Queue(queue.items, List.of(), false, false, queue.barriers))
                .with(looper, Runner.of(handlers));
    }

    /** A looper's thread has ended when it sleeps for ever. */
    private static State end(State state, int looper) {
        return state.with(looper, new Runner(List.of(new Line("ended", 0, false)), 0, "", FRONT));
    }

    private @Nullable State step(State state, int index) {
        Runner runner = state.runners.get(index);
        if (runner.wakesAt == FRONT) return null;
        Line line = runner.lines.get(0);
        List<Action> actions = (line.isThread ? script.threads() : script.bodies()).get(line.index);
        if (runner.next == actions.size()) {
            List<String> log = appended(state.log, line.name + runner.seen).stream()
                    .sorted()
                    .toList();
            return new State(state.runners, state.queues, state.memory, state.now, log)
                    .with(index, Runner.of(runner.lines.subList(1, runner.lines.size())));
        }
        Action action = actions.get(runner.next);
        if (action.verb() == Script.Verb.SLEEP && runner.wakesAt < 0) {
            return state.with(index, new Runner(runner.lines, runner.next, runner.seen, state.now + action.number()));
        }
        boolean joins = action.verb() == Script.Verb.JOIN_LOOPER;
        if (runner.wakesAt > state.now || (joins && state.runners.get(1).wakesAt != FRONT)) return null;
        String seen = runner.seen + " " + result(state, action);
        return effect(state, action).with(index, new Runner(runner.lines, runner.next + 1, seen, -1));
    }

    private Object result(State state, Action action) {
        Queue queue = state.queues.get(script.looperOf(action.target()));
        return switch (action.verb()) {
            case READ -> state.memory.get(action.target());
            case POST, POST_DELAYED, POST_AT, POST_AT_FRONT -> !queue.quit;
            case HAS -> queue.items.stream().anyMatch(item -> matches(action, item));
            case UPTIME -> state.now;
            case REMOVE_BARRIER -> queue.items.stream().anyMatch(ScriptOracle::isFirstBarrier);
            default -> "-";
        };
    }

    private static boolean isFirstBarrier(Queued item) {
        return item.post == null && item.barrier == 0;
    }

    private static boolean matches(Action filter, Queued item) {
        Action post = item.post;
        if (post == null || post.target() != filter.target()) return false;
        // hasCallbacks has no form with a token.
        boolean byToken = filter.tagged() && !(filter.verb() == Script.Verb.HAS && filter.runnable());
        if (byToken && !post.tagged()) return false;
        return filter.verb() == Script.Verb.REMOVE_ALL
                || (post.body() == filter.body() && post.runnable() == filter.runnable());
    }

    private State effect(State state, Action action) {
        if (action.verb() == Script.Verb.WRITE) {
            List<Integer> memory = replaced(state.memory, action.target(), action.number());
            return new State(state.runners, state.queues, memory, state.now, state.log);
        }
        boolean quits = action.verb() == Script.Verb.QUIT || action.verb() == Script.Verb.QUIT_SAFELY;
        int looper = quits ? 1 : script.looperOf(action.target());
        return state.with(looper, effect(state.queues.get(looper), action, state.now));
    }

    private static Queue effect(Queue queue, Action action, int now) {
        return switch (action.verb()) {
            case POST -> post(queue, action, now);
            case POST_DELAYED -> post(queue, action, now + action.number());
            case POST_AT -> post(queue, action, action.number());
            case POST_AT_FRONT -> post(queue, action, FRONT);
            case REMOVE, REMOVE_ALL -> queue.without(item -> matches(action, item));
            case QUIT -> quit(queue, item -> true);
            case QUIT_SAFELY -> quit(queue, item -> item.when > now);
            case POST_BARRIER ->
                new Queue(queue.items, queue.idle, queue.owesIdle, queue.quit, queue.barriers + 1)
                        .plus(new Queued(now, null, queue.barriers));
            case REMOVE_BARRIER -> queue.without(ScriptOracle::isFirstBarrier);
            case ADD_IDLE_HANDLER ->
                new Queue(queue.items, appended(queue.idle, action.body()), queue.owesIdle, queue.quit, queue.barriers);
            default -> queue;
        };
    }

    private static Queue post(Queue queue, Action action, int when) {
        return queue.quit ? queue : queue.plus(new Queued(when, action, 0));
    }

    private static Queue quit(Queue queue, Predicate<Queued> dropped) {
        if (queue.quit) return queue;
        return new Queue(queue.without(dropped).items, queue.idle, queue.owesIdle, true, queue.barriers);
    }
}
