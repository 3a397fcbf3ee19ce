package dev.interloop.engine.report.story;

import dev.interloop.agent.rewrite.Scope;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.steps.Locks;
import dev.interloop.engine.report.steps.Place;
import dev.interloop.engine.report.steps.Traces;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Who holds what and who waits for what, at the end of an execution that is stuck. */
final class Waits {
    private static final int MAX_LIBRARY_FRAMES = 4;

    private static final String QUEUE = "a pool's queue";
    private static final String[] PRIMITIVES = {"LockSupport.", "Object.", "ConditionObject.", "Thread."};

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
        List<Integer> blocked = new ArrayList<>();
        for (int step = trace.executedSteps(); step < trace.steps(); step++) {
            Op op = trace.op(step);
            boolean idle = op == Op.TAKE
                    || op == Op.TICK
                    || (op == Op.PARK && !cast.place(step).isKnown());
            if (!idle || cast.lacksWorker(step)) blocked.add(step);
        }
        blocked.sort(Comparator.comparingInt(this::rank));
        for (int lock : Locks.heldAtEnd(trace)) holders.put(Locks.takenBy(trace, lock), lock);
        List<Row> rows = new ArrayList<>();
        Set<Integer> listed = new HashSet<>();
        for (int step : blocked) {
            Actor actor = cast.actor(step);
            for (int lock : Locks.heldAt(trace, step)) {
                listed.add(lock);
                // A writer has shut the gate behind it before it waits for the readers, but holds nothing yet.
                if (!side(lock).isEmpty() && cast.place(lock).equals(cast.place(step))) continue;
                String text = "holds " + phrases.object(lock) + side(lock);
                // A lock can have several parts, each taken in a step of its own.
                if (rows.isEmpty() || !repeats(rows.get(rows.size() - 1), actor, text)) {
                    rows.add(row(lock, actor, Row.Mark.NONE, text));
                }
            }
            if (cast.lacksWorker(step)) rows.add(queued(step, actor));
            else rows.add(row(step, actor, Row.Mark.END, waiting(step)));
        }
        for (int step : blocked) {
            Integer lock = holders.get(Traces.mainLocation(trace, step));
            if (lock == null || !listed.add(lock)) continue;
            String text = "took " + phrases.object(lock) + side(lock) + " and never released it";
            rows.add(row(lock, cast.actor(lock), Row.Mark.NONE, text));
        }
        return rows;
    }

    private static boolean repeats(Row previous, Actor actor, String text) {
        return previous.actor().equals(actor) && previous.text().equals(text);
    }

    private int rank(int step) {
        Op op = trace.op(step);
        return op == Op.LOCK ? 0 : op == Op.JOIN || op == Op.TAKE ? 2 : 1;
    }

    /** Which side of a read-write lock a step is about. */
    private String side(int step) {
        String call = cast.place(step).call();
        if (call.startsWith("ReadLock") || call.endsWith(".readLock")) return " for reading";
        return call.startsWith("WriteLock") || call.endsWith(".writeLock") ? " for writing" : "";
    }

    private Row queued(int step, Actor job) {
        Actor queue = new Actor(Trace.NONE, QUEUE, "", Trace.NONE, Place.UNKNOWN);
        String text = job.handler() + " waits for a free worker";
        return new Row(step, step, queue, Row.Mark.END, text, job.source(), List.of(), null);
    }

    private String waiting(int step) {
        int queued = cast.queuedBehind(trace.task(step));
        return queued == 0 ? awaited(step) : awaited(step) + "; " + queued + " queued behind it";
    }

    private String awaited(int step) {
        Integer lock = holders.get(Traces.mainLocation(trace, step));
        if (lock != null) {
            return "waits for " + phrases.object(step) + side(step) + ", which "
                    + cast.actor(lock).lane() + " holds";
        }
        Op op = trace.op(step);
        String call = cast.place(step).call();
        if (call.isEmpty() || op == Op.JOIN || Scope.startsWithAny(call, PRIMITIVES)) return phrases.blocked(step);
        // What a class of the JDK waits on inside is its own affair.
        if (op == Op.WAKE || op == Op.PARK || op == Op.SPIN) return "waits in " + call;
        return op == Op.SLEEP ? phrases.blocked(step) : "waits for " + phrases.object(step) + ", in " + call;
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
