package dev.interloop.engine.search.optimal;

/**
 * A <em>member</em> of a run is a task's latest access in it. A run's members are listed by task name. As the answer to
 * a {@link Question}, a member is one long: its position, whether it is a write, and whether the list ends with it.
 */
final class Member {
    /** The answer when the list has no further member. */
    static final long NONE = -3;

    /** In place of the task name after which a list goes on: start with its first member. */
    static final int FROM_START = -1;

    static final int FLAG_BITS = 2;
    static final int WRITE = 2;
    static final int LAST = 1;

    private Member() {}

    static long of(long position, int flags) {
        return position << FLAG_BITS | flags;
    }

    static long position(long member) {
        return member >>> FLAG_BITS;
    }

    static int taskName(long member) {
        return (int) (position(member) >>> 32);
    }

    static boolean writes(long member) {
        return (member & WRITE) != 0;
    }

    static boolean isLast(long member) {
        return (member & LAST) != 0;
    }
}
