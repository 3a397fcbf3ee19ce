package dev.interloop.agent.model.sync;

import dev.interloop.agent.runtime.Task;

/** A refinement for one object. Objects older than the execution have no names, so they are refined all together. */
final class Fallback {
    private final String kind;
    private final String kindIfOld;

    Fallback(String kind) {
        this.kind = kind;
        kindIfOld = kind + ", which is older than the execution";
    }

    boolean holds(Task task, Object object) {
        return task.execution.refined(kindOf(task, object), object);
    }

    /** Returns only if the refinement already holds. */
    void require(Task task, Object object) {
        task.execution.require(kindOf(task, object), object);
    }

    /** For an execution that the real class may not allow: a failure then counts only if the real code repeats it. */
    void requireIfFailing(Task task, Object object) {
        task.execution.requireIfFailing(kindOf(task, object), object);
    }

    private String kindOf(Task task, Object object) {
        return task.heap.isNew(object) ? kind : kindIfOld;
    }
}
