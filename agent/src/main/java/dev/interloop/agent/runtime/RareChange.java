package dev.interloop.agent.runtime;

import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;

/**
 * A kind of state that most tests only read. Reading it is no step until some execution changes it, which starts the
 * search again.
 */
public final class RareChange {
    private final String refinement;
    private final Aspect aspect;

    public RareChange(String refinement, String label) {
        this.refinement = refinement;
        aspect = new Aspect(label);
    }

    public void read(Task task, Object holder) {
        if (task.execution.refined(refinement, null)) {
            task.access(task.heap.of(holder, aspect), Mode.READ).step(Op.QUERY);
        }
    }

    public void write(Task task, Object holder) {
        task.execution.require(refinement, null);
        Location state = task.heap.of(holder, aspect);
        task.access(state, Mode.WRITE).step(Op.CALL);
        task.change(state, 1);
    }
}
