package dev.interloop.engine.report.story;

import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.steps.Place;
import dev.interloop.engine.report.steps.Traces;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Who holds what and who waits for what, at the end of an execution that is stuck. */
final class Waits {
    private static final int MAX_LIBRARY_FRAMES = 4;

    private final Trace trace;
    private final Cast cast;
    private final Phrases phrases;
    private final UserCode user;

    /** For each lock that is held, the step that took it. */
    private final Map<Integer, Integer> holders = new LinkedHashMap<>();

    private Waits(Trace trace, Cast cast, Phrases phrases, UserCode user) {
        this.trace = trace;
        this.cast = cast;
        this.phrases = phrases;
        this.user = user;
    }

    /** The rows of each blocked thread stand together, those that wait for a lock first and mere joins last. */
    static List<Row> of(Trace trace, Cast cast, Phrases phrases, UserCode user) {
        return new Waits(trace, cast, phrases, user).rows();
    }

    private List<Row> rows() {
        List<Integer> blocked = IntStream.range(trace.executedSteps(), trace.steps())
                .filter(step -> trace.op(step) != Op.TAKE && trace.op(step) != Op.TICK)
                .filter(step -> cast.place(step).isKnown() || trace.op(step) != Op.PARK)
                .boxed()
                .sorted(Comparator.comparingInt(this::rank))
                .toList();
        for (int step = 0; step < trace.executedSteps(); step++) {
            Op op = trace.op(step);
            if (op == Op.UNLOCK || op == Op.WAIT) holders.remove(Traces.mainLocation(trace, step));
            else if (Traces.takesLock(trace, step)) holders.put(Traces.mainLocation(trace, step), step);
        }
        List<Row> rows = new ArrayList<>();
        Set<Integer> listed = new HashSet<>();
        for (int step : blocked) {
            for (int lock : Traces.locksHeld(trace, step)) {
                listed.add(lock);
                rows.add(row(lock, cast.actor(step), Row.Mark.NONE, "holds " + phrases.object(lock)));
            }
            rows.add(row(step, cast.actor(step), Row.Mark.END, waiting(step)));
        }
        for (int step : blocked) {
            Integer lock = holders.get(Traces.mainLocation(trace, step));
            if (lock == null || !listed.add(lock)) continue;
            rows.add(row(
                    lock, cast.actor(lock), Row.Mark.NONE, "took " + phrases.object(lock) + " and never released it"));
        }
        return rows;
    }

    private int rank(int step) {
        return trace.op(step) == Op.LOCK ? 0 : trace.op(step) == Op.JOIN ? 2 : 1;
    }

    private String waiting(int step) {
        Integer lock = holders.get(Traces.mainLocation(trace, step));
        String call = cast.place(step).call();
        String text = phrases.blocked(step);
        if (lock != null)
            text = "waits for " + phrases.object(step) + ", which "
                    + cast.actor(lock).lane() + " holds";
        else if (!call.isEmpty() && !call.startsWith("LockSupport") && trace.op(step) != Op.JOIN)
            text += ", in " + call;
        int queued = cast.queuedBehind(trace.task(step));
        return queued == 0 ? text : text + "; " + queued + " queued behind it";
    }

    private Row row(int step, Actor actor, Row.Mark mark, String text) {
        Place place = cast.place(step);
        StackTraceElement caller = user.callerOf(place).orElse(null);
        // A library waits deep inside a helper, and what it waits for shows only further out.
        boolean isDeep = caller != null && mark == Row.Mark.END && trace.op(step) != Op.LOCK;
        int end = isDeep ? Math.min(place.frames().indexOf(caller), 1 + MAX_LIBRARY_FRAMES) : 0;
        return new Row(step, step, actor, mark, text, place, place.frames().subList(Math.min(1, end), end), caller);
    }
}
