package dev.interloop.agent.model.executor;

import dev.interloop.agent.rewrite.Scope;
import dev.interloop.agent.rewrite.Site;
import dev.interloop.agent.rewrite.Sites;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import org.jspecify.annotations.Nullable;

/**
 * A one-shot delayed task that has passed its check for cancellation takes its own first step before a cancel can
 * follow. Otherwise a program could never tell "cancelled in time" from "has fired": the task would have to come due
 * early and then stall before doing anything. With {@code timeoutsRace}, which allows any stall, this rule is off.
 */
final class PromptStart implements Task.Watcher {
    private static final Aspect STARTING = new Aspect("(start)");
    private static final String[] FUTURE_CODE = {
        "java/util/concurrent/FutureTask", "java/util/concurrent/ScheduledThreadPoolExecutor"
    };

    private final Location gate;

    private PromptStart(Location gate) {
        this.gate = gate;
    }

    /** Applies the rule to a future, as its timer is set. */
    static void cover(Task task, Object future) {
        if (!task.execution.settings.timeoutsRace()) task.heap.of(future, STARTING).state = future;
    }

    static void beforeRun(Task task, Object future) {
        Location gate = enter(task, future);
        if (gate != null) task.watcher = new PromptStart(gate);
    }

    static void beforeCancel(Task task, Object future) {
        if (task.watcher instanceof PromptStart starting) starting.willBlock(task);
        enter(task, future);
    }

    static void afterCancel(Task task, Object future) {
        Location gate = task.heap.of(future, STARTING);
        if (gate.state != null) new PromptStart(gate).leave(task);
    }

    private static @Nullable Location enter(Task task, Object future) {
        Location gate = task.heap.of(future, STARTING);
        if (gate.state == null) return null;
        task.await(gate, Mode.MUTEX, 0).step(Op.TAKE);
        task.change(gate, -1);
        return gate;
    }

    private void leave(Task task) {
        task.access(gate, Mode.MUTEX).step(Op.TAKE);
        task.change(gate, 1);
    }

    @Override
    public void stepped(Task task, Op op, int siteId) {
        Site site = Sites.find(siteId);
        if (site == null ? op == Op.QUERY : Scope.startsWithAny(site.holder.name, FUTURE_CODE)) return;
        task.watcher = null;
        task.change(gate, Mode.MUTEX, 1);
    }

    @Override
    public void willBlock(Task task) {
        task.watcher = null;
        leave(task);
    }
}
