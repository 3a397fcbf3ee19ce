package dev.interloop.agent.runtime;

import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Trace;
import java.util.ArrayDeque;
import java.util.Deque;

/** A FIFO queue of messages, whose handlers run one at a time. Posts to it do not conflict. */
public final class Loop {
    final int id;
    final long name;
    /** The messages that have not ended; only the first can run. */
    final Deque<Task> queue = new ArrayDeque<>();

    private final Trace trace;

    /** The owner names the loop from one execution to the next. */
    public Loop(Execution execution, Object owner) {
        trace = execution.trace;
        name = Hashing.mix(-1, System.identityHashCode(owner));
        id = trace.addLoop(name);
    }

    /** Call when the program sees the queue's order in some other way than by running its handlers. */
    public void orderObserved() {
        trace.markOrderObserved(id);
    }
}
