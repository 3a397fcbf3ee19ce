package dev.interloop.engine.report.story;

import dev.interloop.agent.rewrite.Scope;
import dev.interloop.agent.rewrite.Site;
import dev.interloop.agent.rewrite.Sites;
import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.StepDetail;
import dev.interloop.agent.trace.TaskDetail;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.steps.Place;
import dev.interloop.engine.report.steps.Plumbing;
import dev.interloop.engine.report.steps.Throwables;
import dev.interloop.engine.report.steps.Traces;
import dev.interloop.engine.search.IntList;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The actors of a detailed trace, and the place of each step. */
public final class Cast {
    public static final String CLOCK = "the clock";

    /** What the program knows by the name of the JDK's method. Locks, posts and threads have words of their own. */
    private static final Set<Op> CALLS = EnumSet.of(
            Op.READ,
            Op.WRITE,
            Op.VOLATILE_READ,
            Op.VOLATILE_WRITE,
            Op.ATOMIC,
            Op.CALL,
            Op.QUERY,
            Op.ACQUIRE,
            Op.RELEASE,
            Op.AWAIT,
            Op.COMPLETE,
            Op.CANCEL,
            Op.INTERRUPT);

    private static final String[] THREAD_SAFE = {"Concurrent", "Synchronized", "Hashtable.", "Stack.", "Vector."};

    private final Trace trace;
    private final int clockLocation;
    private final Place[] places;
    private final Actor[] actors;
    private final Sources sources;
    private final Map<Integer, List<Actor>> offspring = new HashMap<>();
    private final Map<Integer, String> lanes = new HashMap<>();
    private final Map<Integer, Actor> begun = new HashMap<>();
    /** By a timer's rank, the steps that set it. */
    private final Map<Long, IntList> timers = new HashMap<>();

    /** The steps of one actor. */
    private record Part(int task, TaskDetail.@Nullable Handler handler, IntList steps) {}

    Cast(Trace trace, UserCode user) {
        this.trace = trace;
        clockLocation = Traces.clockLocation(trace);
        places = new Place[trace.steps()];
        actors = new Actor[trace.steps()];
        Map<List<StackTraceElement>, Place> known = new IdentityHashMap<>();
        for (StepDetail step : trace.stepDetails()) known.computeIfAbsent(step.stack(), Place::of);
        Accessors accessors = new Accessors(known.values(), user);
        known.replaceAll((stack, place) -> accessors.skip(place));
        List<Part> parts = new ArrayList<>();
        int[] handlersBegun = new int[trace.tasks()];
        @Nullable Part[] latest = new Part[trace.tasks()];
        for (int step = 0; step < places.length; step++) {
            places[step] = Objects.requireNonNull(
                    known.get(trace.stepDetails().get(step).stack()));
            int task = trace.task(step);
            TaskDetail.Handler handler = handlerAt(step, handlersBegun);
            Part part = latest[task];
            if (part == null || firstStepOf(part.handler) != firstStepOf(handler)) {
                part = latest[task] = new Part(task, handler, new IntList());
                parts.add(part);
            }
            part.steps.add(step);
        }

        nameLanes(known.keySet());
        findTimers();
        sources = new Sources(trace, places);
        Map<Integer, String> names = new LinkedHashMap<>();
        for (Part part : parts) names.put(names.size(), handlerName(part, user));
        numberNamesakes(names);
        for (int i = 0; i < parts.size(); i++) add(parts.get(i), Objects.requireNonNull(names.get(i)));
    }

    private static int firstStepOf(TaskDetail.@Nullable Handler handler) {
        return handler == null ? Trace.NONE : handler.firstStep();
    }

    private TaskDetail.@Nullable Handler handlerAt(int step, int[] handlersBegun) {
        int task = trace.task(step);
        List<TaskDetail.Handler> handlers = trace.taskDetails().get(task).handlers();
        // A loop's task is its first handler from the start, while a thread is itself until it takes a message.
        int count = Math.max(handlersBegun[task], trace.loop(task) != Trace.NONE && !handlers.isEmpty() ? 1 : 0);
        while (count < handlers.size() && handlers.get(count).firstStep() <= step) count++;
        handlersBegun[task] = count;
        return count == 0 ? null : handlers.get(count - 1);
    }

    private void nameLanes(Set<List<StackTraceElement>> stacks) {
        Map<Integer, String> names = new LinkedHashMap<>();
        for (int task = 0; task < trace.tasks(); task++) {
            String name = trace.taskDetails().get(task).thread();
            if (trace.thread(task) != Trace.NONE)
                names.putIfAbsent(trace.thread(task), name.isBlank() ? "unnamed" : name);
        }
        // Android's main looper has the same name as the test's thread.
        if (usesAndroid(stacks) || Collections.frequency(names.values(), "main") > 1) {
            names.replace(trace.thread(0), "main", "test");
        }
        numberNamesakes(names);
        lanes.putAll(names);
    }

    private static boolean usesAndroid(Set<List<StackTraceElement>> stacks) {
        for (List<StackTraceElement> stack : stacks) {
            for (StackTraceElement frame : stack) {
                if (frame.getClassName().startsWith("android.os.")) return true;
            }
        }
        return false;
    }

    private void findTimers() {
        for (int step = 0; step < trace.executedSteps(); step++) {
            int access = Traces.access(trace, step, clockLocation);
            if (access == Trace.NONE
                    || trace.op(step) == Op.TICK
                    || trace.accesses().delta(access) == 0) continue;
            timers.computeIfAbsent(trace.accesses().operand(access), rank -> new IntList())
                    .add(step);
        }
    }

    private static void numberNamesakes(Map<Integer, String> names) {
        Map<String, Integer> totals = new HashMap<>();
        for (String name : names.values()) totals.put(name, totals.getOrDefault(name, 0) + 1);
        Map<String, Integer> seen = new HashMap<>();
        names.replaceAll((key, name) -> name.isEmpty() || totals.getOrDefault(name, 0) == 1
                ? name
                : name + " #" + seen.merge(name, 1, Integer::sum));
    }

    private String handlerName(Part part, UserCode user) {
        IntList steps = part.steps;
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

    private void add(Part part, String handler) {
        IntList steps = part.steps;
        String lane = Traces.isClock(trace, part.task) ? CLOCK : lanes.getOrDefault(trace.thread(part.task), "");
        int origin = scheduler(part.handler == null ? trace.origin(part.task) : part.handler.postStep(), part.task);
        Actor actor = new Actor(steps.get(0), lane, handler, origin, sources.of(origin, steps));
        for (int i = 0; i < steps.size(); i++) actors[steps.get(i)] = actor;
        begun.putIfAbsent(part.task, actor);
        if (!lane.isEmpty() || actor.isHandler())
            offspring
                    .computeIfAbsent(actor.origin(), first -> new ArrayList<>())
                    .add(actor);
    }

    /** The clock posts a delayed task, but a reader wants the step that set its timer. */
    private int scheduler(int origin, int task) {
        if (origin == Trace.NONE || trace.op(origin) != Op.TICK) return origin;

        IntList setters = timers.getOrDefault(trace.accesses().operand(trace.firstAccess(origin)), new IntList());
        int fallback = origin;
        for (int i = 0; i < setters.size() && setters.get(i) < origin; i++) {
            int step = setters.get(i);
            if (offspring.containsKey(step)) continue;
            if (setters.size() == 1 || isParent(step, task)) return step;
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
    boolean isWholeCall(int step) {
        if (!places[step].isInCollaborator()) return false;
        if (Scope.startsWithAny(places[step].call(), THREAD_SAFE)) return true;
        Site site = Sites.find(trace.site(step));
        return site == null ? CALLS.contains(trace.op(step)) : site.holder.name.startsWith("java/util/concurrent/");
    }

    /** Whether a step could help a reader, if it is near the failure. */
    boolean isTelling(int step) {
        if (!places[step].isKnown() || places[step].isInConstructor() || Plumbing.includes(trace, step)) return false;
        if (Traces.mainLocation(trace, step) == Trace.NONE) return false;
        Op op = trace.op(step);
        return op != Op.POST && op != Op.SHUTDOWN && op != Op.AWAIT && op != Op.SPIN;
    }

    /** The last step in the program of the actor that threw. The JDK takes more as it passes a throwable on. */
    int lastPlacedStep(Throwable thrown) {
        Place origin = Throwables.place(thrown);
        int last = trace.executedSteps() - 1;
        int own = Trace.NONE;
        for (int step = last; step >= 0; step--) {
            if (!places[step].isKnown() || !actors[step].lane().equals(actors[last].lane())) continue;
            // A pool's thread dies of what its job has thrown, in steps of its own.
            boolean isOwn = actors[step].equals(actors[last]);
            if ((isOwn || !actors[last].isHandler()) && origin.beginsLike(places[step])) return step;
            if (isOwn && own == Trace.NONE) own = step;
        }
        return own == Trace.NONE ? last : own;
    }

    /** Whether a step's actor has been in the program's code before that step. */
    boolean hasBegun(int step) {
        for (int earlier = actors[step].id(); earlier < step; earlier++) {
            if (actors[earlier].equals(actors[step]) && places[earlier].isKnown()) return true;
        }
        return false;
    }

    /** Whether a blocked step is that of a job which no worker has taken. */
    boolean lacksWorker(int step) {
        return trace.op(step) == Op.TAKE
                && actors[step].isHandler()
                && actors[step].lane().isEmpty();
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

    /** Which of Android's Handlers a post went through; empty for an executor's. */
    public String sender(int post) {
        String call = places[post].call();
        if (!call.startsWith("Handler.") && !call.startsWith("Message.")) return "";
        return Traces.subject(trace, post, Traces.mainLocation(trace, post)).object();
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
