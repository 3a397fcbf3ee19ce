package dev.interloop.agent.runtime;

import dev.interloop.agent.rewrite.Site;
import dev.interloop.agent.rewrite.ValueType;
import org.jspecify.annotations.Nullable;

/** Something that steps conflict on, during one execution: a field, an element, or an aspect of an object. */
public final class Location {
    /** In place of a birth: the object is older than the execution, or was made by code without hooks. */
    static final int OLD = -1;

    Object base = this;
    long key;
    int id;
    /** Which task made the object, and in the low half how many it had made by then. */
    long born;

    @Nullable
    Aspect aspect;

    ValueType type = ValueType.REFERENCE;
    long level;
    /** The index of the latest access in the trace. */
    int lastAccess;

    boolean saved;
    long savedBits;

    @Nullable
    Object savedReference;

    /** Who last used the memory, and where: sampling switches only at sites where tasks have met. */
    @Nullable
    Task lastUser;

    @Nullable
    Site lastSite;

    /** The thread that holds it, if it is a lock. */
    public @Nullable ControlledThread holder;
    /** Whatever the model keeps here. */
    public @Nullable Object state;

    Location() {}

    /** Zero at the start of the execution, plus every change since. */
    public long level() {
        return level;
    }

    void reset(Object base, long key, int id, long born) {
        this.base = base;
        this.key = key;
        this.id = id;
        this.born = born;
        aspect = null;
        level = 0;
        lastAccess = -1;
        saved = false;
        savedReference = state = null;
        lastUser = null;
        lastSite = null;
        holder = null;
    }
}
