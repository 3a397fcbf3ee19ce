package dev.interloop.engine.report.story;

import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.steps.Place;
import dev.interloop.engine.search.IntList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;

/** Groups the executed steps of a trace into rows. A long trace has many, so each gets its text only on demand. */
public final class Folding {

    private final Trace trace;
    private final Cast cast;
    private final Phrases phrases;
    private final UserCode user;
    private final Map<Integer, Row.Mark> marks;

    /** Each row's first step, and one past the last row's last. */
    private final IntList starts = new IntList();

    /** The rows that are what is left of a call once a step has been picked out of it. */
    private final BitSet remnants = new BitSet();

    Folding(Trace trace, Cast cast, Phrases phrases, UserCode user, Map<Integer, Row.Mark> marks) {
        this.trace = trace;
        this.cast = cast;
        this.phrases = phrases;
        this.user = user;
        this.marks = marks;
        int callStart = 0;
        boolean split = false;
        for (int step = 0; step <= trace.executedSteps(); step++) {
            boolean continues = step > 0 && step < trace.executedSteps() && inOneCall(step - 1, step);
            if (!continues) {
                for (int row = callStart; split && row < starts.size(); row++) {
                    remnants.set(row, !standsAlone(starts.get(row)));
                }
                callStart = starts.size();
                split = false;
            }
            if (continues && !standsAlone(step) && !standsAlone(step - 1)) continue;
            split |= continues;
            starts.add(step);
        }
    }

    private boolean inOneCall(int step, int next) {
        Place place = cast.place(step);
        boolean inJdk = !place.isKnown() || place.isInCollaborator();
        return inJdk && cast.actor(step).equals(cast.actor(next)) && place.equals(cast.place(next));
    }

    private boolean standsAlone(int step) {
        boolean marked = marks.containsKey(step) && !cast.isWholeCall(step);
        return marked || trace.op(step) == Op.TICK || phrases.timedOut(step) || posts(step);
    }

    public boolean posts(int step) {
        return cast.offspring(step).stream().anyMatch(Actor::isHandler);
    }

    public int size() {
        return starts.size() - 1;
    }

    public int first(int row) {
        return starts.get(row);
    }

    public int last(int row) {
        return starts.get(row + 1) - 1;
    }

    /** The row that has a step. */
    public int rowOf(int step) {
        return starts.countBelow(step + 1) - 1;
    }

    boolean isRemnant(int row) {
        return remnants.get(row);
    }

    public Row get(int row) {
        int first = first(row);
        Place place = cast.place(first);
        Row.Mark mark = Row.Mark.NONE;
        for (int step = first; step <= last(row) && mark != Row.Mark.CAUSE; step++) {
            mark = marks.getOrDefault(step, mark);
        }
        String text = text(first, last(row), place);
        return new Row(
                first,
                last(row),
                cast.actor(first),
                mark,
                text,
                place,
                List.of(),
                user.callerOf(place).orElse(null));
    }

    private String text(int first, int last, Place place) {
        String call = "calls " + place.call();
        boolean modelled = cast.isModelled(first);
        if (cast.isWholeCall(first) && !posts(first) && !phrases.timedOut(first)) {
            return call + phrases.receiver(first);
        }
        if (first < last) return place.isKnown() ? call : "runs code of the JDK";
        if (!place.isInCollaborator() || posts(first) || modelled) return phrases.of(first);
        return call + ", which " + phrases.of(first);
    }
}
