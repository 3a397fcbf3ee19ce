package dev.interloop.engine.report.story;

import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.cause.Cause;
import dev.interloop.engine.report.steps.Place;
import dev.interloop.engine.report.steps.Plumbing;
import dev.interloop.engine.report.steps.Traces;
import java.util.List;

/** Says who did what, in the past tense, for the steps of a cause. Names from the program stand between backticks. */
final class Clauses {
    private final Trace trace;
    private final Cast cast;
    private final Phrases phrases;

    Clauses(Trace trace, Cast cast, Phrases phrases) {
        this.trace = trace;
        this.cast = cast;
        this.phrases = phrases;
    }

    /** Such as "A read x before B wrote it". */
    String inOrder(Cause cause) {
        if (meetsInside(cause))
            return action(cause.first()) + " before " + action(cause.second()) + receiver(cause, "; both touch ");
        return did(cause.first(), cause) + " " + subject(cause) + " before " + did(cause.second(), cause) + " it";
    }

    /** For a second step that came between two of the first one's task. */
    String between(Cause cause, int resumed) {
        String lane = cast.actor(resumed).lane();
        if (meetsInside(cause)) {
            String next = cast.place(resumed).equals(cast.place(cause.first())) ? "went on" : predicate(resumed);
            return action(cause.first()) + ", then " + action(cause.second()) + ", then " + lane + " " + next
                    + receiver(cause, ", all on ");
        }
        String verb = Phrases.past(trace, resumed, cause.location());
        String last = verb + " it";
        if (verb.equals("wrote") && Traces.writes(trace, cause.second(), cause.location())) last = "overwrote it";
        else if (verb.equals(Phrases.past(trace, cause.first(), cause.location()))) last += " again";
        return did(cause.first(), cause) + " " + subject(cause) + ", then " + did(cause.second(), cause) + " it, then "
                + lane + " " + last;
    }

    /** For a second step that the failure forestalled. The cast is that of the execution in which it was taken. */
    String beforeMissing(Cause cause, Cause.Missing missing, Cast others) {
        Place place = others.place(missing.step());
        Trace passing = missing.passing();
        String verb = Phrases.past(passing, missing.step(), missing.location());
        String start = did(cause.first(), cause) + " " + subject(cause);
        return start + " before " + who(others, missing.step()) + " " + verb + " it"
                + (place.isKnown() ? ", which it would have done at " + place.link() : "");
    }

    String tooEarly(Cause cause) {
        return did(cause.first(), cause) + " " + subject(cause) + " too early";
    }

    /** Whether two steps conflict on the inside of some object, for which the program has no word. */
    private boolean meetsInside(Cause cause) {
        if (isInsideJdk(cause.first()) && isInsideJdk(cause.second())) return true;
        if (!trace.modelled(cause.location())) return false;
        if (trace.op(cause.first()) == Op.POST && trace.op(cause.second()) == Op.POST) return true;
        for (int step : List.of(cause.first(), cause.second())) {
            boolean isAbout = Traces.mainLocation(trace, step) == cause.location() && trace.op(step) != Op.TAKE;
            if (!isAbout || cast.isWholeCall(step)) return true;
        }
        return false;
    }

    /** In a thread-safe call, or in what the JDK does before and after a handler. */
    private boolean isInsideJdk(int step) {
        return cast.isWholeCall(step) || (!cast.place(step).isKnown() && Plumbing.includes(trace, step));
    }

    private String action(int step) {
        return inProgram(cast, step) + " " + predicate(step);
    }

    private String predicate(int step) {
        Op op = trace.op(step);
        List<Actor> offspring = cast.offspring(step);
        if (!offspring.isEmpty() && offspring.get(0).isHandler())
            return "posted " + offspring.get(0).handler();
        if (op == Op.TAKE) return "was taken from the queue";
        if (op == Op.END) return "ended";
        if (!cast.place(step).isKnown() && cast.actor(step).isHandler()) return cast.hasBegun(step) ? "ended" : "began";
        boolean byCall = op != Op.POST && op != Op.SHUTDOWN && cast.place(step).isInCollaborator();
        if (byCall) return "called `" + cast.place(step).call() + "`";
        return Phrases.past(trace, step, Traces.mainLocation(trace, step)) + " `" + phrases.object(step) + "`";
    }

    /** The inside of a class that runs as real code has no name that a reader would know. */
    private String receiver(Cause cause, String words) {
        boolean named = cast.isWholeCall(cause.first())
                && !phrases.receiver(cause.first()).isEmpty();
        return named
                ? words + "`"
                        + Traces.subject(trace, cause.first(), cause.location()).object() + "`"
                : "";
    }

    private String did(int step, Cause cause) {
        return who(cast, step) + " " + Phrases.past(trace, step, cause.location());
    }

    String subject(Cause cause) {
        return "`" + Traces.subject(trace, cause.first(), cause.location()).text() + "`";
    }

    private static String who(Cast cast, int step) {
        Place place = cast.place(step);
        // What a model does is said in the program's terms already.
        if (!place.isInCollaborator() || cast.isModelled(step)) return inProgram(cast, step);
        if (isInMethod(cast, step)) return inProgram(cast, step) + ", in `" + place.call() + "`,";
        return "`" + place.call() + "` on " + cast.actor(step).lane();
    }

    private static String inProgram(Cast cast, int step) {
        Actor actor = cast.actor(step);
        if (!isInMethod(cast, step)) return actor.name();
        return HandlerNames.byMethod(cast.place(step).frames().get(0)) + " on " + actor.lane();
    }

    /** Whether the step's method has a name worth saying. The test's own is in the summary line. */
    private static boolean isInMethod(Cast cast, int step) {
        Place place = cast.place(step);
        boolean isTest =
                cast.actor(step).origin() == Trace.NONE && place.frames().size() == 1;
        return place.isKnown() && !isTest && !Place.isLambda(place.frames().get(0));
    }
}
