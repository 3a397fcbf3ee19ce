package dev.interloop.agent.runtime;

import java.util.function.Consumer;

/** Something that is to happen at a virtual time. */
public final class Timer implements Comparable<Timer> {
    final long due;
    /** Whether it may come due while other tasks can still run. */
    boolean races;
    /** Timers of one group, such as one loop's, come due in the order set. Those of different groups commute. */
    final int group;

    final Consumer<Task> action;
    long sequence;
    long delay;
    boolean pending;

    /** The action runs as part of the clock's step, and is given the clock's task. */
    public Timer(long due, boolean races, Object group, Consumer<Task> action) {
        this.due = due;
        this.races = races;
        this.group = System.identityHashCode(group);
        this.action = action;
    }

    /** Valid in a step that reads the clock. */
    public boolean isPending() {
        return pending;
    }

    /** Sorts by due time; at the same time, the racing timers first. */
    long rank() {
        return 2 * due + (races ? 0 : 1);
    }

    long weight() {
        return races ? 1 : -1;
    }

    @Override
    public int compareTo(Timer other) {
        if (rank() != other.rank()) return Long.compare(rank(), other.rank());
        return group != other.group ? Integer.compare(group, other.group) : Long.compare(sequence, other.sequence);
    }
}
