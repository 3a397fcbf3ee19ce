package dev.interloop.engine.report;

import dev.interloop.Strategy;
import dev.interloop.agent.rewrite.Site;
import dev.interloop.agent.rewrite.Sites;
import dev.interloop.agent.runtime.Names;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.steps.Place;
import dev.interloop.engine.report.steps.Plumbing;
import dev.interloop.engine.report.steps.Traces;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** What would help a search to end within its budget, judged by one of its executions. */
public final class Advice {
    private static final int MAX_HOT_SPOTS = 3;
    private static final int LONG_EXECUTION = 50_000;

    private Advice() {}

    /** The budget is the attribute that ran out. */
    public static List<String> of(
            Trace sample, Strategy strategy, String budget, boolean timersRace, boolean timeoutsRace) {
        List<String> notes = new ArrayList<>();
        if (strategy == Strategy.RANDOM) return List.of("what would help: strategy = OPTIMAL, which can end complete");
        notes.add("what would help: a higher " + budget + ", or a smaller test; this one has " + size(sample));
        if (strategy != Strategy.OPTIMAL) notes.add("  strategy = OPTIMAL runs no behaviour twice");
        if (sample.steps() > LONG_EXECUTION) notes.add("  set-up that does not change can move to @BeforeAll");
        if (IntStream.range(0, sample.steps()).anyMatch(step -> sample.op(step) == Op.TICK)) {
            if (timersRace)
                notes.add("  timersRace = false, if no delayed task or sleep can end while threads still run");
            if (timeoutsRace) notes.add("  timeoutsRace = false, if no time-out can expire while threads still run");
        }
        List<String> hotSpots = hotSpots(sample);
        if (!hotSpots.isEmpty()) notes.add("  fewer tasks, or fewer turns of a loop, where tasks meet most:");
        for (String spot : hotSpots) notes.add("    " + spot);
        return notes;
    }

    private static String size(Trace trace) {
        long handlers = IntStream.range(0, trace.tasks())
                .filter(task -> trace.loop(task) != Trace.NONE)
                .count();
        long threads = IntStream.range(0, trace.tasks())
                .map(trace::thread)
                .filter(id -> id != Trace.NONE)
                .distinct()
                .count();
        return threads + " threads" + (handlers == 0 ? "" : ", " + handlers + " handlers") + " and "
                + trace.executedSteps() + " steps";
    }

    /** The sites with the most steps on locations that other tasks change, leaving out the test's own set-up. */
    private static List<String> hotSpots(Trace trace) {
        int[] writers = new int[trace.locations()];
        int many = -1;
        for (int step = 0; step < trace.executedSteps(); step++) {
            int location = Traces.mainLocation(trace, step);
            int task = trace.task(step);
            if (task == 0 || location == Trace.NONE || !Traces.writes(trace, step, location)) continue;
            writers[location] = writers[location] == 0 || writers[location] == task ? task : many;
        }
        Map<String, Integer> counts = new TreeMap<>();
        for (int step = 0; step < trace.executedSteps(); step++) {
            int location = Traces.mainLocation(trace, step);
            if (location == Trace.NONE || writers[location] == 0 || writers[location] == trace.task(step)) continue;
            if (!Plumbing.includes(trace, step) && trace.op(step) != Op.UNLOCK)
                counts.merge(describe(trace, step), 1, Integer::sum);
        }
        return counts.entrySet().stream()
                .filter(spot -> spot.getValue() > 1)
                .sorted(Map.Entry.<String, Integer>comparingByValue().reversed())
                .limit(MAX_HOT_SPOTS)
                .map(spot -> spot.getValue() + " x " + spot.getKey())
                .toList();
    }

    private static String describe(Trace trace, int step) {
        String verb = trace.op(step).name().toLowerCase(Locale.ROOT).replace('_', ' ');
        Site site = Sites.find(trace.site(step));
        if (site == null) return verb;
        if (site.holder.jdk) return verb + " in " + Names.simple(site.holder.name) + "." + site.method;
        return verb + (site.field == null ? "" : " of " + site.field.name()) + " at " + Place.link(site.frame());
    }
}
