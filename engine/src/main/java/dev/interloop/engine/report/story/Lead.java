package dev.interloop.engine.report.story;

import dev.interloop.agent.trace.Ending;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.cause.Cause;
import dev.interloop.engine.report.races.DataRace;
import dev.interloop.engine.report.races.RaceDetector;
import dev.interloop.engine.report.steps.Place;
import dev.interloop.engine.report.steps.Traces;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The sentences that a report begins with. Names from the program stand between backticks. */
final class Lead {
    private static final int MAX_LOCK_ORDERS = 4;

    private final Finding finding;
    private final Trace trace;
    private final Cast cast;
    private final Phrases phrases;
    private final UserCode user;
    private final List<String> sentences = new ArrayList<>();

    private Lead(Finding finding, Cast cast, Phrases phrases, UserCode user) {
        this.phrases = phrases;
        this.finding = finding;
        this.cast = cast;
        this.user = user;
        trace = finding.trace();
    }

    static List<String> of(Finding finding, Cast cast, Phrases phrases, UserCode user) {
        return new Lead(finding, cast, phrases, user).write();
    }

    private List<String> write() {
        boolean stuck = trace.ending() == Ending.DEADLOCK || trace.ending() == Ending.LIVELOCK;
        if (stuck) say((trace.ending() == Ending.DEADLOCK ? "Deadlock: " : "Livelock: ") + trace.message());
        describeLockOrders();
        if (finding.isDataRace()) {
            Cause race = finding.causes().get(0);
            say("A data race, and `failOnDataRace` is set: " + inOrder(race));
            say("No lock, volatile or hand-over orders the two");
            return sentences;
        }
        if (!finding.causes().isEmpty()) blame(finding.causes().get(0));
        IntStream.range(0, trace.executedSteps())
                .filter(step -> Traces.isEarlyTick(trace, step))
                .mapToObj(this::isTimeOut)
                .distinct()
                .forEach(this::explainEarlyTick);
        if (sentences.isEmpty()) describeWithoutCause();
        return sentences;
    }

    private void describeWithoutCause() {
        OptionalInt preempting = IntStream.range(0, trace.executedSteps())
                .filter(trace.course()::preemptsAt)
                .findFirst();
        if (preempting.isPresent()) {
            int step = preempting.getAsInt();
            say(who(cast, step - 1) + " was overtaken by " + cast.actor(step).name() + " after the step at "
                    + cast.place(step - 1).linkWithCall());
        } else if (trace.course().departures().isEmpty()) {
            say("The test fails when each thread simply runs until it blocks");
        }
        if (!finding.replayed()) say("No two steps were found whose other order lets the test pass");
    }

    /** For threads that wait for a lock while they hold another. */
    private void describeLockOrders() {
        List<String> orders = new ArrayList<>();
        for (int step = trace.executedSteps(); step < trace.steps() && orders.size() < MAX_LOCK_ORDERS; step++) {
            List<Integer> held = trace.op(step) == Op.LOCK ? Traces.locksHeld(trace, step) : List.of();
            if (held.isEmpty()) continue;
            String locks =
                    held.stream().map(lock -> "`" + phrases.object(lock) + "`").collect(Collectors.joining(", "));
            orders.add(cast.actor(step).lane() + " takes " + locks + " and then `" + phrases.object(step) + "`");
        }
        if (orders.size() > 1) say(String.join("; ", orders));
    }

    private void say(String sentence) {
        // A thread's name keeps its case.
        boolean prose = sentence.startsWith("the ") || sentence.startsWith("a task ");
        sentences.add((prose ? Character.toUpperCase(sentence.charAt(0)) + sentence.substring(1) : sentence) + ".");
    }

    private void blame(Cause cause) {
        if (cause.second() == Trace.NONE) {
            say(tooEarly(cause));
            say("When that waits for the other threads, the test passes");
            return;
        }
        int resumed = cause.resumption(trace);
        if (resumed != Trace.NONE) say(between(cause, resumed));
        else say(sameLoop(cause) ? wholeHandlers(cause) : inOrder(cause));
        String passes = resumed == Trace.NONE
                ? "In the other order the test passes"
                : "The test passes when " + cast.actor(cause.second()).lane() + " goes first";
        if (sameLoop(cause))
            passes += "; nothing orders their posts to "
                    + cast.actor(cause.first()).lane();
        say(isDataRace(cause) ? passes + ". Nothing synchronises these accesses: this is a data race" : passes);
    }

    private boolean sameLoop(Cause cause) {
        Actor first = cast.actor(cause.first());
        Actor second = cast.actor(cause.second());
        return first.isHandler()
                && second.isHandler()
                && first.lane().equals(second.lane())
                && trace.loop(trace.task(cause.first())) != Trace.NONE;
    }

    private boolean isDataRace(Cause cause) {
        long sites = RaceDetector.sitesOf(trace, new DataRace(cause.first(), cause.second(), cause.location()));
        return finding.races().stream()
                .anyMatch(race -> race.location() == cause.location() && RaceDetector.sitesOf(trace, race) == sites);
    }

    private String wholeHandlers(Cause cause) {
        String subjects = finding.causes().stream()
                .filter(other -> other.second() != Trace.NONE
                        && cast.actor(other.first()).equals(cast.actor(cause.first()))
                        && cast.actor(other.second()).equals(cast.actor(cause.second())))
                .map(this::subject)
                .distinct()
                .limit(2)
                .collect(Collectors.joining(" and "));
        return cast.actor(cause.first()).handler() + " ran before "
                + cast.actor(cause.second()).handler() + "; both touch " + subjects;
    }

    private boolean isBetweenCalls(Cause cause) {
        return cast.isInThreadSafeCall(cause.first()) && cast.isInThreadSafeCall(cause.second());
    }

    private String called(int step) {
        return inProgram(cast, step) + " called `" + cast.place(step).call() + "`";
    }

    /** The inside of a class that runs as real code has no name that a reader would know. */
    private String sharedObject(Cause cause) {
        if (!cast.isModelled(cause.first()) || phrases.receiver(cause.first()).isEmpty()) return "";
        return "; both touch `" + Traces.subject(trace, cause.first(), cause.location()).object() + "`";
    }

    private String inOrder(Cause cause) {
        if (isBetweenCalls(cause)) {
            return called(cause.first()) + " before " + called(cause.second()) + sharedObject(cause);
        }
        return did(cause.first(), cause) + " " + subject(cause) + " before " + did(cause.second(), cause) + " it";
    }

    private String between(Cause cause, int resumed) {
        String lane = cast.actor(resumed).lane();
        if (isBetweenCalls(cause)) {
            String next = cast.place(resumed).equals(cast.place(cause.first()))
                    ? "went on"
                    : cast.place(resumed).isInCollaborator() ? "called `" + cast.place(resumed).call() + "`" : "used it";
            return called(cause.first()) + ", then " + called(cause.second()) + ", then " + lane + " " + next
                    + sharedObject(cause);
        }
        String verb = Phrases.past(trace, resumed, cause.location());
        String last = verb + " it";
        if (verb.equals("wrote") && Traces.writes(trace, cause.second(), cause.location())) last = "overwrote it";
        else if (verb.equals(Phrases.past(trace, cause.first(), cause.location()))) last += " again";
        return did(cause.first(), cause) + " " + subject(cause) + ", then " + did(cause.second(), cause) + " it, then "
                + lane + " " + last;
    }

    private String tooEarly(Cause cause) {
        String start = did(cause.first(), cause) + " " + subject(cause);
        Cause.Missing missing = cause.missing();
        if (missing == null) return start + " too early";
        Cast others = new Cast(missing.passing(), user);
        Place place = others.place(missing.step());
        return start + " before " + who(others, missing.step()) + " "
                + Phrases.past(missing.passing(), missing.step(), missing.location()) + " it"
                + (place.isKnown() ? ", which it would have done at " + place.link() : "");
    }

    private String did(int step, Cause cause) {
        return who(cast, step) + " " + Phrases.past(trace, step, cause.location());
    }

    private static String who(Cast cast, int step) {
        Place place = cast.place(step);
        // What a model does is said in the program's terms already.
        if (!place.isInCollaborator() || cast.isModelled(step)) return inProgram(cast, step);
        if (isInMethod(place)) return inProgram(cast, step) + ", in `" + place.call() + "`,";
        return "`" + place.call() + "` on " + cast.actor(step).lane();
    }

    private static String inProgram(Cast cast, int step) {
        Actor actor = cast.actor(step);
        Place place = cast.place(step);
        return isInMethod(place) ? HandlerNames.byMethod(place.frames().get(0)) + " on " + actor.lane() : actor.name();
    }

    private static boolean isInMethod(Place place) {
        return place.isKnown() && !Place.isLambda(place.frames().get(0));
    }

    private String subject(Cause cause) {
        return "`" + Traces.subject(trace, cause.first(), cause.location()).text() + "`";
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
