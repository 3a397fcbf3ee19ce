package dev.interloop.agent.runtime;

import dev.interloop.agent.rewrite.Site;
import dev.interloop.agent.rewrite.Sites;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.StepDetail;
import dev.interloop.agent.trace.TaskDetail;
import dev.interloop.agent.trace.Trace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Gathers, for an execution that is reported, what each step touched and where in the program it was. It calls none of
 * the program's code, so the execution is the same with and without it.
 */
public final class Details {
    private static final int SUBJECTS_PER_STEP = 16;

    /** After this many steps, the stack of a thread or a loop at a site is taken to be what it last was there. */
    private static final int EXACT_STACKS = 50_000;

    private static final class Step {
        final List<Location> subjects;
        final List<StackTraceElement> stack;

        /** Text, or an object that gets its name at the end. */
        Object value = "";

        Step(List<Location> subjects, List<StackTraceElement> stack) {
            this.subjects = subjects;
            this.stack = stack;
        }
    }

    private final Trace trace;
    private final Heap heap;
    private final List<Step> steps = new ArrayList<>();
    private final List<Task> tasks = new ArrayList<>();
    private final Map<Task, List<TaskDetail.Handler>> handlers = new HashMap<>();
    private final Map<Task, List<StackTraceElement>> pendingStacks = new HashMap<>();
    private final Map<Long, List<StackTraceElement>> stacksAtSites = new HashMap<>();
    private final Map<List<StackTraceElement>, List<StackTraceElement>> distinctStacks = new HashMap<>();
    private final Set<Class<?>> classesOnStacks = new LinkedHashSet<>();

    /** The memory whose value belongs to the latest step; a write has not happened when its step is taken. */
    private @Nullable Location unread;

    Details(Trace trace, Heap heap) {
        this.trace = trace;
        this.heap = heap;
    }

    /** The number of the step that the task has just taken, for a model to keep with a message that it posts. */
    public static int latestStep(Task task) {
        return task.execution.trace.steps() - 1;
    }

    /**
     * Says that, from the step just taken, the task handles a message. Only a model whose tasks are not one message
     * each, posted by the step that spawned them, needs to call this.
     *
     * @param code the object whose method runs
     * @param note asked for only if the execution is reported; see {@link TaskDetail.Handler}
     */
    public static void handles(Task task, int postStep, Object code, Supplier<String> note) {
        Details details = task.execution.details;
        if (details == null) return;
        TaskDetail.Handler handler = new TaskDetail.Handler(Names.ofCode(code), note.get(), postStep, latestStep(task));
        details.handlers.computeIfAbsent(task, first -> new ArrayList<>()).add(handler);
    }

    /** A step, as far as its site tells. */
    static String describe(int siteId) {
        Site site = Sites.find(siteId);
        Op op = site == null ? Op.of(siteId - 1) : site.op;
        String verb = op.name().toLowerCase(Locale.ROOT).replace('_', ' ');
        if (site == null) return verb;
        return verb + (site.field == null ? "" : " of " + site.field.name()) + " at " + Stacks.text(site.frame());
    }

    void added(Task task) {
        tasks.add(task);
    }

    void declared(Task task) {
        settle();
        boolean hasStack = task.carrier != null && task.pending.op != Op.BEGIN;
        pendingStacks.put(task, hasStack ? stackOf(task) : List.of());
    }

    private List<StackTraceElement> stackOf(Task task) {
        long place = (long) (task.loop == null ? task.id : ~task.loop.id) << 32 | task.pending.site;
        // A step that blocks may be where the execution is stuck.
        boolean exact = steps.size() < EXACT_STACKS || (task.pending.op != Op.TAKE && !task.pending.enabled());
        List<StackTraceElement> stack = exact ? null : stacksAtSites.get(place);
        if (stack != null) return stack;
        stack = distinctStacks.computeIfAbsent(Stacks.capture(), unseen -> {
            classesOnStacks.addAll(Stacks.programClasses());
            return unseen;
        });
        stacksAtSites.put(place, stack);
        return stack;
    }

    void taken(Task task) {
        int step = trace.steps() - 1;
        int first = trace.firstAccess(step);
        List<Location> subjects = new ArrayList<>(1);
        for (int access = first; access < Math.min(trace.accessEnd(step), first + SUBJECTS_PER_STEP); access++) {
            subjects.add(heap.get(trace.accesses().location(access)));
        }
        add(task, subjects);
        if (subjects.isEmpty()) return;
        Location cell = subjects.get(0);
        if (cell.aspect == null && cell.base != Heap.NATIVE_MEMORY) unread = cell;
    }

    void blocked(Task task) {
        add(task, List.of(Arrays.copyOf(task.pending.locations, Math.min(task.pending.count, SUBJECTS_PER_STEP))));
    }

    private void add(Task task, List<Location> subjects) {
        steps.add(new Step(subjects, pendingStacks.getOrDefault(task, List.of())));
    }

    void annotate(Clock clock) {
        steps.get(steps.size() - 1).value = Names.duration(clock.now());
    }

    void settle() {
        if (unread != null) steps.get(steps.size() - 1).value = Names.contentOf(unread);
        unread = null;
    }

    /** Call before the heap is cleared. */
    void finish() {
        List<Object> subjects = new ArrayList<>();
        List<Object> values = new ArrayList<>();
        for (Step step : steps) {
            for (Location subject : step.subjects) subjects.add(subject.base);
            if (!(step.value instanceof String)) values.add(step.value);
        }
        Names names = new Names(subjects, values, new Holders(heap, trace.locations(), classesOnStacks));
        for (Step step : steps) {
            String value = step.value instanceof String text ? text : names.ofValue(step.value);
            trace.stepDetails()
                    .add(new StepDetail(step.subjects.stream().map(names::of).toList(), value, step.stack));
        }
        for (Task task : tasks) {
            String thread = task.thread == null ? "" : task.thread.thread.getName();
            trace.taskDetails().add(new TaskDetail(thread, handlersOf(task)));
        }
    }

    private List<TaskDetail.Handler> handlersOf(Task task) {
        List<TaskDetail.Handler> declared = handlers.get(task);
        if (declared != null) return declared;
        Object code = task.body.handler();
        if (code == null) return List.of();
        return List.of(new TaskDetail.Handler(Names.ofCode(code), "", trace.origin(task.id), 0));
    }
}
