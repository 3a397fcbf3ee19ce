package dev.interloop.engine.report.story;

import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.StepDetail;
import dev.interloop.agent.trace.TaskDetail;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.steps.Place;
import dev.interloop.engine.report.steps.Traces;
import dev.interloop.engine.search.IntList;
import java.util.ArrayList;
import java.util.Collections;
import dev.interloop.agent.rewrite.Site;
import dev.interloop.agent.rewrite.Sites;
import java.util.EnumSet;
import java.util.Set;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The actors of a detailed trace, and the place of each step. */
public final class Cast {
    public static final String CLOCK = "the clock";

    private static final Set<Op> WHOLE_CALLS = EnumSet.range(Op.READ, Op.CALL);

    private final Trace trace;
    private final int clockLocation;
    private final Place[] places;
    private final Actor[] actors;
    private final Sources sources;
    private final Map<Integer, List<Actor>> offspring = new HashMap<>();
    private final Map<Integer, String> lanes = new HashMap<>();
    private final Map<Integer, Actor> begun = new HashMap<>();

    /** The steps of one actor. */
    private record Part(int task, TaskDetail.@Nullable Handler handler) {}

    Cast(Trace trace, UserCode user) {
        this.trace = trace;
        clockLocation = Traces.clockLocation(trace);
        places = new Place[trace.steps()];
        actors = new Actor[trace.steps()];
        Map<List<StackTraceElement>, Place> known = new IdentityHashMap<>();
        for (StepDetail step : trace.stepDetails()) known.computeIfAbsent(step.stack(), Place::of);
        Accessors accessors = new Accessors(known.values(), user);
        known.replaceAll((stack, place) -> accessors.skip(place));
        Map<Part, IntList> parts = new LinkedHashMap<>();
        for (int step = 0; step < places.length; step++) {
            places[step] = Objects.requireNonNull(
                    known.get(trace.stepDetails().get(step).stack()));
            parts.computeIfAbsent(partOf(step), first -> new IntList()).add(step);
        }

        nameLanes();
        sources = new Sources(trace, places);
        Map<Part, String> names = new LinkedHashMap<>();
        parts.forEach((part, steps) -> names.put(part, handlerName(part, steps, user)));
        numberNamesakes(names);
        parts.forEach((part, steps) -> add(part, steps, Objects.requireNonNull(names.get(part))));
    }

    private Part partOf(int step) {
        int task = trace.task(step);
        List<TaskDetail.Handler> handlers = trace.taskDetails().get(task).handlers();
        // A loop's task is its first handler from the start, while a thread is itself until it takes a message.
        TaskDetail.Handler current = trace.loop(task) != Trace.NONE && !handlers.isEmpty() ? handlers.get(0) : null;
        for (TaskDetail.Handler handler : handlers) {
            if (handler.firstStep() > step) break;
            current = handler;
        }
        return new Part(task, current);
    }

    private void nameLanes() {
        Map<Integer, String> names = new LinkedHashMap<>();
        for (int task = 0; task < trace.tasks(); task++) {
            String name = trace.taskDetails().get(task).thread();
            if (trace.thread(task) != Trace.NONE)
                names.putIfAbsent(trace.thread(task), name.isBlank() ? "unnamed" : name);
        }
        // Android's main looper has the same name as the test's thread.
        if (Collections.frequency(names.values(), "main") > 1) names.replace(trace.thread(0), "main", "test");
        numberNamesakes(names);
        lanes.putAll(names);
    }

    private static <K> void numberNamesakes(Map<K, String> names) {
        Map<String, Long> totals =
                names.values().stream().collect(Collectors.groupingBy(n -> n, Collectors.counting()));
        Map<String, Integer> seen = new HashMap<>();
        names.replaceAll((key, name) -> name.isEmpty() || totals.getOrDefault(name, 0L) == 1
                ? name
                : name + " #" + seen.merge(name, 1, Integer::sum));
    }

    private String handlerName(Part part, IntList steps, UserCode user) {
        TaskDetail.Handler handler = part.handler;
        if (handler == null) return "";
        // The frames around a loop that the program runs itself are not the handler's.
        int outside = handler.firstStep() == 0
                ? 0
                : places[handler.firstStep()].frames().size();
        List<List<StackTraceElement>> stacks = new ArrayList<>();
        for (int i = 0; i < steps.size(); i++) {
            List<StackTraceElement> frames = places[steps.get(i)].frames();
            if (frames.size() > outside) stacks.add(frames.subList(0, frames.size() - outside));
        }
        return HandlerNames.of(handler, stacks, sources.of(scheduler(handler.postStep(), part.task), steps), user);
    }

    private void add(Part part, IntList steps, String handler) {
        String lane = Traces.isClock(trace, part.task) ? CLOCK : lanes.getOrDefault(trace.thread(part.task), "");
        int origin = scheduler(part.handler == null ? trace.origin(part.task) : part.handler.postStep(), part.task);
        Actor actor = new Actor(steps.get(0), lane, handler, origin, sources.of(origin, steps));
        for (int i = 0; i < steps.size(); i++) actors[steps.get(i)] = actor;
        begun.putIfAbsent(part.task, actor);
        if (!lane.isEmpty())
            offspring
                    .computeIfAbsent(actor.origin(), first -> new ArrayList<>())
                    .add(actor);
    }

    /** The clock posts a delayed task, but a reader wants the step that set its timer. */
    private int scheduler(int origin, int task) {
        if (origin == Trace.NONE || trace.op(origin) != Op.TICK) return origin;

        long rank = trace.accesses().operand(trace.firstAccess(origin));
        int fallback = origin;
        for (int step = 0; step < origin; step++) {
            int access = Traces.access(trace, step, clockLocation);
            if (access == Trace.NONE || trace.accesses().delta(access) == 0) continue;
            if (trace.accesses().operand(access) != rank || offspring.containsKey(step)) continue;
            if (isParent(step, task)) return step;
            fallback = step;
        }
        return fallback;
    }

    private boolean isParent(int step, int child) {
        long parent = trace.taskName(trace.task(step));
        return IntStream.rangeClosed(0, Math.min(step, 1 << 10))
                .anyMatch(index -> Hashing.childName(parent, index) == trace.taskName(child));
    }

    public Actor actor(int step) {
        return actors[step];
    }

    public Place place(int step) {
        return places[step];
    }

    /** Whether a model made a step, as opposed to an instruction. */
    boolean isModelled(int step) {
        return Sites.find(trace.site(step)) == null;
    }

    /** Whether a step is inside a thread-safe collection or the like, where only the call as a whole means anything. */
    boolean isInThreadSafeCall(int step) {
        if (!places[step].isInCollaborator()) return false;
        Site site = Sites.find(trace.site(step));
        if (site != null) return site.holder.name.startsWith("java/util/concurrent/");
        return places[step].call().startsWith("Concurrent") || WHOLE_CALLS.contains(trace.op(step));
    }

    /** The handlers that a step posted, and the threads that it started, as far as they ran. */
    public List<Actor> offspring(int step) {
        return offspring.getOrDefault(step, List.of());
    }

    /** Whether a handler was posted for a later time. */
    public boolean isDelayed(Actor handler) {
        int clock = Traces.access(trace, handler.origin(), clockLocation);
        return clock != Trace.NONE && trace.accesses().delta(clock) != 0;
    }

    /** The posts that led to a handler, latest first. */
    public List<Integer> posts(Actor handler) {
        List<Integer> posts = new ArrayList<>();
        for (Actor each = handler; each.isHandler() && each.origin() != Trace.NONE; each = actors[each.origin()]) {
            posts.add(each.origin());
        }
        return posts;
    }

    /** How many messages wait in the queue behind a task. */
    int queuedBehind(int task) {
        if (trace.loop(task) == Trace.NONE) return 0;
        return (int) IntStream.range(task + 1, trace.tasks())
                .filter(other -> trace.loop(other) == trace.loop(task) && !begun.containsKey(other))
                .count();
    }
}
