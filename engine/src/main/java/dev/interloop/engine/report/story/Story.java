package dev.interloop.engine.report.story;

import dev.interloop.agent.runtime.Names;
import dev.interloop.agent.trace.Ending;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.cause.Cause;
import dev.interloop.engine.report.steps.Place;
import dev.interloop.engine.report.steps.Throwables;
import dev.interloop.engine.report.steps.Traces;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A failure as a reader needs it. The text and the picture are two layouts of this. */
public final class Story {
    private static final int MAX_CAUSES_OF_THROWABLE = 4;

    public final Finding finding;
    public final Cast cast;
    public final Phrases phrases;
    public final Folding rows;
    public final List<String> lead;

    /** The numbers of the rows that matter, the most important first. */
    public final List<Integer> relevant;

    /** Who holds and who waits; empty unless the execution is stuck. */
    public final List<Row> waits;

    /** Where the execution threw, if it did. */
    public final @Nullable Row thrown;

    public Story(Finding finding, UserCode user) {
        this.finding = finding;
        Trace trace = finding.trace();
        cast = new Cast(trace, user);
        phrases = new Phrases(trace, cast);
        Map<Integer, Row.Mark> marks = marks(finding);
        rows = new Folding(trace, cast, phrases, user, marks);
        Throwable throwable = trace.thrown();
        int last = throwable == null ? Trace.NONE : cast.lastPlacedStep(throwable);
        List<LastRead> lastReads = throwable == null ? List.of() : LastRead.of(trace, cast, last);
        lead = new Lead(finding, cast, phrases, user, lastReads).write();
        relevant = new Relevance(trace, cast, phrases, rows, marks.keySet()).pick(finding, marks.keySet(), lastReads);
        boolean stuck = trace.ending() == Ending.DEADLOCK || trace.ending() == Ending.LIVELOCK;
        waits = stuck ? Waits.of(trace, cast, phrases, user) : List.of();
        thrown = throwable == null ? null : throwing(throwable, last, trace.executedSteps(), cast, user);
    }

    private static Map<Integer, Row.Mark> marks(Finding finding) {
        Map<Integer, Row.Mark> marks = new LinkedHashMap<>();
        Trace trace = finding.trace();
        for (Cause cause : finding.causes()) {
            Row.Mark mark = marks.isEmpty() ? Row.Mark.CAUSE : Row.Mark.ALSO;
            marks.putIfAbsent(cause.first(), mark);
            if (cause.second() != Trace.NONE) marks.putIfAbsent(cause.second(), mark);
            int resumed = cause.resumption(trace);
            if (mark == Row.Mark.CAUSE && resumed != Trace.NONE) marks.put(resumed, mark);
        }
        for (int step = 0; step < trace.executedSteps(); step++) {
            if (Traces.isEarlyTick(trace, step)) marks.put(step, Row.Mark.CAUSE);
        }
        return marks;
    }

    /** The throwable and its causes, each as its own text. */
    public List<String> throwables() {
        Throwable throwable = finding.trace().thrown();
        if (throwable == null) return List.of();
        List<String> texts = new ArrayList<>();
        Throwable root = throwable;
        for (Throwable each : Throwables.chain(throwable, MAX_CAUSES_OF_THROWABLE)) {
            String text = Throwables.text(each).strip();
            // A wrapper's message is often its cause's text.
            if (texts.stream().noneMatch(outer -> outer.contains(text)))
                texts.add(texts.isEmpty() ? text : "Caused by: " + text);
            root = each;
        }
        // A future passes a throwable on, and the steps show only where that came out.
        Place origin = Throwables.place(root);
        if (origin.isKnown()
                && thrown != null
                && !origin.link().equals(thrown.place().link())) {
            texts.add("The " + Names.simple(root.getClass().getName()) + " comes from " + origin.link());
        }
        return texts;
    }

    private static Row throwing(Throwable throwable, int last, int end, Cast cast, UserCode user) {
        Place place = Throwables.place(throwable);
        Place latest = cast.place(last);
        // A throwable has the stack of the thread that made it, which need not be the one that throws it.
        if (latest.isKnown() && !place.beginsLike(latest)) place = latest;
        StackTraceElement caller = user.callerOf(place).orElse(null);
        // A method that throws without having taken a step is a helper for checks, and its caller tells more.
        boolean inHelper =
                latest.isKnown() && place.frames().size() > latest.frames().size();
        if (caller == null && inHelper) caller = place.frames().get(1);
        String text = "throws " + Names.simple(throwable.getClass().getName());
        return new Row(end, end, cast.actor(last), Row.Mark.END, text, place, List.of(), caller);
    }
}
