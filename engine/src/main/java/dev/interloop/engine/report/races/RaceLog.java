package dev.interloop.engine.report.races;

import dev.interloop.agent.rewrite.Site;
import dev.interloop.agent.rewrite.Sites;
import dev.interloop.agent.runtime.Names;
import dev.interloop.agent.trace.Runner;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.StepDetail;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.steps.Place;
import dev.interloop.engine.report.steps.Traces;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Gathers the data races of a search's passing executions, for its notes. */
public final class RaceLog {
    /** Every execution is checked until this many steps have been; after that only one in {@link #STRIDE}. */
    private static final long THOROUGH_STEPS = 200_000;

    private static final int STRIDE = 31;
    private static final int MAX_RERUNS = 3;

    private final RaceDetector detector;
    private final Set<Long> sitesSeen = new HashSet<>();

    /** One for each field, and for each line that uses an array or an object of the JDK. */
    private final Map<String, RaceNote> notes = new LinkedHashMap<>();

    /** Executions with a race inside the JDK. Only their stacks can tell which line of the program it is. */
    private final List<Schedule> unplaced = new ArrayList<>();

    private long stepsChecked;
    private long executions;

    public RaceLog(RaceDetector detector) {
        this.detector = detector;
    }

    public void sample(Trace trace) {
        if (++executions % STRIDE != 0 && stepsChecked >= THOROUGH_STEPS) return;
        stepsChecked += trace.steps();
        boolean needsStacks = false;
        for (DataRace race : detector.in(trace)) {
            if (!sitesSeen.add(RaceDetector.sitesOf(trace, race))) continue;
            if (isInProgram(trace, race)) addBySites(trace, race);
            else needsStacks = true;
        }
        if (needsStacks && unplaced.size() < MAX_RERUNS) unplaced.add(Schedule.of(trace));
    }

    /** Call when the search is over, since it may run an execution again. */
    public List<RaceNote> notes(Runner runner) {
        for (Schedule schedule : unplaced) {
            schedule.requestDetails();
            Trace trace = runner.run(schedule);
            for (DataRace race : detector.in(trace)) {
                if (!isInProgram(trace, race)) addPlaced(notes, trace, race);
            }
        }
        unplaced.clear();
        return List.copyOf(notes.values());
    }

    /** The races of a detailed trace. */
    public static List<RaceNote> describe(Trace trace, List<DataRace> races) {
        Map<String, RaceNote> notes = new LinkedHashMap<>();
        for (DataRace race : races) addPlaced(notes, trace, race);
        return List.copyOf(notes.values());
    }

    private static boolean isInProgram(Trace trace, DataRace race) {
        Site first = Sites.find(trace.site(race.first()));
        Site second = Sites.find(trace.site(race.second()));
        return first != null && second != null && !first.holder.jdk && !second.holder.jdk;
    }

    private void addBySites(Trace trace, DataRace race) {
        Site first = Sites.get(trace.site(race.first()));
        Site second = Sites.get(trace.site(race.second()));
        Site.FieldName field = first.field != null ? first.field : second.field;
        String subject = field == null ? "an array element" : Names.simple(field.owner()) + "." + field.name();
        RaceNote note = note(trace, race, subject, Place.link(first.frame()), Place.link(second.frame()));
        notes.putIfAbsent(field == null ? note.second().place() : field.owner() + field.name(), note);
    }

    private static void addPlaced(Map<String, RaceNote> notes, Trace trace, DataRace race) {
        Place first = Place.of(trace.stepDetails().get(race.first()).stack());
        Place second = Place.of(trace.stepDetails().get(race.second()).stack());
        StepDetail.Subject memory = Traces.subject(trace, race.second(), race.location());
        // Which field of a list it is tells its user nothing.
        boolean inside = first.isInCollaborator()
                && second.isInCollaborator()
                && memory.member().startsWith(".");
        String subject = inside ? memory.object() : memory.text();
        String lines = Stream.of(first.link(), second.link()).sorted().collect(Collectors.joining());
        notes.putIfAbsent(lines, note(trace, race, subject, first.linkWithCall(), second.linkWithCall()));
    }

    private static RaceNote note(Trace trace, DataRace race, String subject, String firstPlace, String secondPlace) {
        return new RaceNote(
                subject,
                new RaceNote.Access(Traces.writes(trace, race.first(), race.location()), firstPlace),
                new RaceNote.Access(Traces.writes(trace, race.second(), race.location()), secondPlace));
    }
}
