package dev.interloop.engine.report.story;

import dev.interloop.agent.trace.Accesses;
import dev.interloop.agent.trace.Guard;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.StepDetail;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.steps.Traces;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Says what steps do. */
public final class Phrases {
    /** The subject, if there is one, follows the verb. */
    private record Verb(String present, String past) {}

    private static final Verb USES = new Verb("uses", "used");
    private static final Map<Op, Verb> VERBS = new EnumMap<>(Op.class);

    static {
        define("reads", "read", Op.READ, Op.VOLATILE_READ);
        define("writes", "wrote", Op.WRITE, Op.VOLATILE_WRITE);
        define("updates", "updated", Op.ATOMIC);
        define("starts", "started", Op.START);
        define("joins", "joined", Op.JOIN);
        define("changes", "changed", Op.INTERRUPT);
        define("looks at", "looked at", Op.QUERY);
        define("locks", "locked", Op.LOCK);
        define("tries to lock", "tried to lock", Op.TRY_LOCK);
        define("unlocks", "unlocked", Op.UNLOCK);
        define("begins to wait on", "began to wait on", Op.WAIT);
        define("wakes on", "woke on", Op.WAKE);
        define("notifies", "notified", Op.NOTIFY);
        define("takes", "took", Op.PARK);
        define("gives", "gave", Op.UNPARK);
        define("acquires", "acquired", Op.ACQUIRE);
        define("releases", "released", Op.RELEASE);
        define("awaits", "awaited", Op.AWAIT);
        define("completes", "completed", Op.COMPLETE);
        define("posts to", "posted to", Op.POST);

        define("cancels", "cancelled", Op.CANCEL);
        define("shuts down", "shut down", Op.SHUTDOWN);
        define("spins on", "spun on", Op.SPIN);
    }

    private final Trace trace;
    private final Cast cast;
    private final Subjects subjects;
    private final BitSet timedOut = new BitSet();

    Phrases(Trace trace, Cast cast) {
        this.trace = trace;
        this.cast = cast;
        subjects = new Subjects(trace);
        findTimeOuts();
    }

    private static void define(String present, String past, Op... ops) {
        for (Op op : ops) VERBS.put(op, new Verb(present, past));
    }

    /** A wait has timed out if its object was not ready, and the clock had rung its alarm. */
    private void findTimeOuts() {
        Accesses accesses = trace.accesses();
        long[] levels = new long[trace.locations()];
        BitSet rung = new BitSet();
        for (int step = 0; step < trace.executedSteps(); step++) {
            int first = trace.firstAccess(step);
            boolean waitedInVain = first < trace.accessEnd(step)
                    && accesses.guard(first) == Guard.AT_LEAST
                    && levels[accesses.location(first)] < accesses.operand(first);
            for (int access = first; access < trace.accessEnd(step); access++) {
                int location = accesses.location(access);
                levels[location] += accesses.delta(access);
                if (trace.op(step) == Op.TICK) rung.set(location);
                else if (waitedInVain && accesses.guard(access) != Guard.NONE && rung.get(location)) timedOut.set(step);
            }
        }
    }

    boolean timedOut(int step) {
        return timedOut.get(step);
    }

    /** What an executed step does, such as {@code reads Connection.open = false}. */
    public String of(int step) {
        String value = trace.stepDetails().get(step).value();
        List<Actor> offspring = cast.offspring(step);
        Op op = trace.op(step);
        if (op != Op.TICK && !offspring.isEmpty() && offspring.get(0).isHandler()) {
            return (cast.isDelayed(offspring.get(0)) ? "schedules " : "posts ")
                    + offspring.get(0).handler();
        }
        if (timedOut.get(step) && op != Op.SLEEP)
            return op == Op.PARK ? "times out" : "times out waiting for " + object(step);
        return switch (op) {
            case BEGIN -> "begins";
            case END -> "ends";
            case TAKE -> "is taken from the queue";
            case FINISH -> "returns from the test";
            case READ_CLOCK -> "reads the time";
            case SET_TIMER -> "sets a timer";
            case SLEEP -> timedOut.get(step) ? "wakes from its sleep" : "is interrupted in its sleep";
            case PARK -> "returns from park";
            case UNPARK -> "unparks " + object(step);
            case TICK ->
                "moves on to " + value + (Traces.isEarlyTick(trace, step) ? ", while threads can still run" : "");
            case ATOMIC ->
                changed(step)
                        ? "updates " + subject(step) + (value.isEmpty() ? "" : " to " + value)
                        : "tries to update " + subject(step) + staying(value);
            case TRY_LOCK -> (changed(step) ? "locks " : "fails to lock ") + object(step);
            case READ, WRITE, VOLATILE_READ, VOLATILE_WRITE -> verb(op).present + " " + withValue(step);
            case QUERY, INTERRUPT, CALL -> verb(op).present + " " + subject(step);
            default -> verb(op).present + " " + object(step);
        };
    }

    /** What a blocked step waits for. */
    String blocked(int step) {
        return switch (trace.op(step)) {
            case JOIN -> "waits for " + object(step) + " to end";
            case WAKE -> "waits to be notified on " + object(step);
            case PARK -> "is parked";
            case SLEEP -> "sleeps";
            case SPIN -> spinning(step);
            default -> "waits for " + subject(step);
        };
    }

    private String spinning(int step) {
        List<String> watched = trace.stepDetails().get(step).subjects().stream()
                .filter(subject -> !subject.object().equals("BusyWait"))
                .map(StepDetail.Subject::text)
                .toList();
        return watched.isEmpty() ? "spins, on nothing that can change" : "spins on " + String.join(", ", watched);
    }

    /** The verb for a step's access to a location, in the past tense. */
    static String past(Trace trace, int step, int location) {
        if (trace.op(step) == Op.ATOMIC && !Traces.changes(trace, step, location)) {
            return Traces.writes(trace, step, location) ? "tried to update" : "read";
        }
        if (Traces.mainLocation(trace, step) == location && trace.op(step) != Op.TAKE) return verb(trace.op(step)).past;
        return Traces.writes(trace, step, location) ? "changed" : "looked at";
    }

    private static String staying(String value) {
        return value.isEmpty() ? "" : ", which stays " + value;
    }

    private static Verb verb(Op op) {
        return VERBS.getOrDefault(op, USES);
    }

    private boolean changed(int step) {
        return Traces.changes(trace, step, Traces.mainLocation(trace, step));
    }

    private String withValue(int step) {
        int others = trace.accessEnd(step) - trace.firstAccess(step) - 1;
        String value = trace.stepDetails().get(step).value();
        if (others > 1) return subject(step) + " and more";
        return value.isEmpty() ? subject(step) : subject(step) + " = " + value;
    }

    private String subject(int step) {
        return subjects.shorten(
                Traces.subject(trace, step, Traces.mainLocation(trace, step)).text());
    }

    /** Which object a step's call is on, unless the name of the call has said as much. */
    String receiver(int step) {
        if (!cast.isModelled(step)) return "";
        String object =
                Traces.subject(trace, step, Traces.mainLocation(trace, step)).object();
        return cast.place(step).call().startsWith(object + ".") ? "" : " on " + subjects.shorten(object);
    }

    /** The subject without the model's word for its part. */
    String object(int step) {
        StepDetail.Subject subject = Traces.subject(trace, step, Traces.mainLocation(trace, step));
        return subjects.shorten(subject.object() + subject.member());
    }
}
