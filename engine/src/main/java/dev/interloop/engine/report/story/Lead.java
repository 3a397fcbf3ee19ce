package dev.interloop.engine.report.story;

import dev.interloop.agent.trace.Ending;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.cause.Cause;
import dev.interloop.engine.report.races.DataRace;
import dev.interloop.engine.report.races.RaceDetector;
import dev.interloop.engine.report.steps.Locks;
import dev.interloop.engine.report.steps.Traces;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The sentences that a report begins with. Names from the program stand between backticks. */
final class Lead {
    private static final int MAX_LOCK_ORDERS = 4;
    private static final int MAX_SUBJECTS = 2;

    private final Finding finding;
    private final Trace trace;
    private final Cast cast;
    private final Phrases phrases;
    private final Clauses clauses;
    private final UserCode user;
    private final List<LastRead> lastReads;
    private final List<String> sentences = new ArrayList<>();

    Lead(Finding finding, Cast cast, Phrases phrases, UserCode user, List<LastRead> lastReads) {
        this.finding = finding;
        this.cast = cast;
        this.phrases = phrases;
        this.user = user;
        this.lastReads = lastReads;
        trace = finding.trace();
        clauses = new Clauses(trace, cast, phrases);
    }

    List<String> write() {
        if (finding.isDataRace()) {
            say("A data race, and `failOnDataRace` is set: "
                    + clauses.inOrder(finding.causes().get(0)));
            say("No lock, volatile or hand-over orders the two");
            return sentences;
        }
        if (trace.ending() != Ending.FAILED) describeStandstill();
        if (!finding.causes().isEmpty()) blame(finding.causes().get(0));
        Set<Boolean> earlyTicks = new LinkedHashSet<>();
        for (int step = 0; step < trace.executedSteps(); step++) {
            if (Traces.isEarlyTick(trace, step)) earlyTicks.add(isTimeOut(step));
        }
        for (boolean isTimeOut : earlyTicks) explainEarlyTick(isTimeOut);
        if (sentences.isEmpty()) describeWithoutCause();
        return sentences;
    }

    private void say(String sentence) {
        // A thread's name keeps its case.
        boolean prose = sentence.startsWith("the ") || sentence.startsWith("a task ");
        sentences.add((prose ? Character.toUpperCase(sentence.charAt(0)) + sentence.substring(1) : sentence) + ".");
    }

    private void describeStandstill() {
        List<String> orders = new ArrayList<>();
        String kind = trace.ending() == Ending.DEADLOCK ? "Deadlock: " : "Livelock: ";
        int starved = 0;
        for (int step = trace.executedSteps(); step < trace.steps(); step++) {
            if (cast.lacksWorker(step)) starved++;
            if (trace.op(step) != Op.LOCK || orders.size() == MAX_LOCK_ORDERS) continue;
            Set<String> held = new LinkedHashSet<>();
            for (int lock : Locks.heldAt(trace, step)) {
                boolean sameCall =
                        cast.place(lock).isInCollaborator() && cast.place(lock).equals(cast.place(step));
                if (!sameCall) held.add("`" + phrases.object(lock) + "`");
            }
            String wanted = "`" + phrases.object(step) + "`";
            if (held.contains(wanted) && sentences.isEmpty()) {
                say(kind + cast.actor(step).lane() + " waits for " + wanted + " while it holds that lock itself");
            } else if (!held.isEmpty()) {
                orders.add(cast.actor(step).lane() + " takes " + String.join(", ", held) + " and then " + wanted);
            }
        }
        if (sentences.isEmpty()) say(kind + trace.message());
        if (orders.size() > 1) say(String.join("; ", orders));
        if (starved > 0) say("Every worker of a pool is waiting, with " + starved + " more in its queue");
    }

    private void describeWithoutCause() {
        int step = 1;
        while (step < trace.executedSteps() && !trace.course().preemptsAt(step)) step++;
        if (step < trace.executedSteps()) {
            say(cast.actor(step - 1).name() + " was overtaken by "
                    + cast.actor(step).name() + " after the step at "
                    + cast.place(step - 1).linkWithCall());
        } else if (trace.course().departures().isEmpty()) {
            say("The test fails when each thread simply runs until it blocks");
        }
        if (!finding.replayed()) say("No two steps were found whose other order lets the test pass");
    }

    private void blame(Cause cause) {
        Cause.Missing missing = cause.missing();
        if (cause.second() == Trace.NONE) {
            if (missing == null) say(clauses.tooEarly(cause));
            else say(clauses.beforeMissing(cause, missing, new Cast(missing.passing(), user)));
            say("The test passes when " + cast.actor(cause.first()).name() + " comes later");
            return;
        }
        int resumed = cause.resumption(trace);
        boolean sameLoop = !trace.modelled(cause.location()) && areOfOneLoop(cause.first(), cause.second());
        if (trace.modelled(cause.location())) describeOrderOfHandlers();
        if (resumed != Trace.NONE) say(clauses.between(cause, resumed));
        else say(sameLoop ? wholeHandlers(cause, finding.causes()) : clauses.inOrder(cause));
        String passes = resumed == Trace.NONE
                ? "In the other order the test passes"
                : "The test passes when " + cast.actor(cause.second()).lane() + " goes first";
        if (sameLoop)
            passes += "; nothing orders their posts to "
                    + cast.actor(cause.first()).lane();
        say(isDataRace(cause) ? passes + ". Nothing synchronises these accesses: this is a data race" : passes);
    }

    /** A race on a queue matters through the order that it gives two handlers, so that comes first. */
    private void describeOrderOfHandlers() {
        if (lastReads.isEmpty()) return;
        LastRead last = lastReads.get(0);
        if (last.write() == Trace.NONE || !areOfOneLoop(last.write(), last.read())) return;
        Cause order = Cause.between(trace, last.write(), last.read());
        if (order.location() != Trace.NONE) say(wholeHandlers(order, List.of(order)));
    }

    private boolean areOfOneLoop(int step, int other) {
        Actor first = cast.actor(step);
        Actor second = cast.actor(other);
        boolean isLoop = trace.loop(trace.task(step)) != Trace.NONE || trace.task(step) == trace.task(other);
        return isLoop && first.isHandler() && second.isHandler() && first.lane().equals(second.lane());
    }

    private boolean isDataRace(Cause cause) {
        long sites = RaceDetector.sitesOf(trace, new DataRace(cause.first(), cause.second(), cause.location()));
        for (DataRace race : finding.races()) {
            if (race.location() == cause.location() && RaceDetector.sitesOf(trace, race) == sites) return true;
        }
        return false;
    }

    private String wholeHandlers(Cause cause, List<Cause> all) {
        Actor first = cast.actor(cause.first());
        Actor second = cast.actor(cause.second());
        Set<String> subjects = new LinkedHashSet<>();
        for (Cause other : all) {
            boolean alike = other.second() != Trace.NONE
                    && cast.actor(other.first()).equals(first)
                    && cast.actor(other.second()).equals(second);
            if (alike && subjects.size() < MAX_SUBJECTS) subjects.add(clauses.subject(other));
        }
        return first.handler() + " ran before " + second.handler() + "; both touch " + String.join(" and ", subjects);
    }

    /** Whether a tick ends a blocking call, as opposed to a sleep or the delay of a task. */
    private boolean isTimeOut(int tick) {
        if (!finding.settings().timeoutsRace() || !finding.settings().timersRace()) {
            return finding.settings().timeoutsRace();
        }
        int alarm = trace.firstAccess(tick) + 1;
        if (alarm >= trace.accessEnd(tick)) return false;
        int location = trace.accesses().location(alarm);
        for (int step = tick + 1; step < trace.steps(); step++) {
            int access = Traces.access(trace, step, location);
            if (access == Trace.NONE) continue;
            return access > trace.firstAccess(step) && trace.op(step) != Op.SLEEP && trace.op(step) != Op.TAKE;
        }
        return false;
    }

    private void explainEarlyTick(boolean timeOut) {
        String what = timeOut ? "a time-out to expire" : "a timer to come due";
        say("The failure needs " + what + " early, while threads can still run; `"
                + (timeOut ? "timeoutsRace" : "timersRace") + " = false` rules that out");
    }
}
