package dev.interloop.agent.runtime;

import dev.interloop.agent.rewrite.Site;
import dev.interloop.agent.rewrite.Sites;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.StepDetail;
import dev.interloop.agent.trace.TaskDetail;
import dev.interloop.agent.trace.Trace;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Gathers, for the one execution that is reported, what each step touched and where in the program it was. */
final class Details {
    private final Trace trace;
    private final Names names = new Names();
    private final Heap heap;
    private final List<Task> tasks = new ArrayList<>();
    private final Map<Task, List<StackTraceElement>> stacks = new IdentityHashMap<>();
    /** The memory whose value belongs to the latest step; a write has not happened when its step is taken. */
    private @Nullable Location unread;

    Details(Trace trace, Heap heap) {
        this.trace = trace;
        this.heap = heap;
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
        stacks.put(task, hasStack ? Stacks.capture() : List.of());
    }

    void taken(Task task) {
        int step = trace.steps() - 1;
        Location first = trace.accessEnd(step) > trace.firstAccess(step)
                ? heap.get(trace.accesses().location(trace.firstAccess(step)))
                : null;
        add(task, first, "");
        if (first != null && first.aspect == null && first.base != Heap.NATIVE_MEMORY) unread = first;
    }

    void blocked(Task task) {
        Location first = task.pending.locations[0];
        add(task, first, first.holder == null ? "" : "held by " + first.holder.thread.getName());
    }

    private void add(Task task, @Nullable Location subject, String value) {
        String name = subject == null ? "" : names.of(subject);
        trace.stepDetails().add(new StepDetail(name, value, stacks.getOrDefault(task, List.of())));
    }

    void annotate(Clock clock) {
        setValue(Names.duration(clock.now()));
    }

    void settle() {
        if (unread != null) setValue(names.valueOf(unread));
        unread = null;
    }

    private void setValue(String value) {
        List<StepDetail> steps = trace.stepDetails();
        StepDetail last = steps.get(steps.size() - 1);
        steps.set(steps.size() - 1, new StepDetail(last.subject(), value, last.stack()));
    }

    void finish() {
        for (Task task : tasks) {
            String thread = task.thread == null ? "" : task.thread.thread.getName();
            Object handler = task.body.handler();
            trace.taskDetails()
                    .add(new TaskDetail(
                            task == task.execution.clock.task ? "clock" : thread,
                            handler == null ? "" : Names.simple(handler.getClass())));
        }
    }
}
