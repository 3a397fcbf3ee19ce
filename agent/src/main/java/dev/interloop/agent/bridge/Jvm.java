package dev.interloop.agent.bridge;

import org.jspecify.annotations.Nullable;

/** What the agent needs from inside {@code java.base}: the state that the hooks test, and the internal Unsafe. */
public interface Jvm {
    /** The one real thread that runs controlled code now; null between executions. */
    @Nullable
    Thread getOwner();

    void setOwner(@Nullable Thread owner);

    /** How deeply the owner is muted. Hooks make steps only at zero. */
    int getDepth();

    void setDepth(int depth);

    /** Mutes the calling thread, if it is the owner, until {@link #unmute}. */
    void mute();

    void unmute();

    long objectFieldOffset(Class<?> type, String name);

    long arrayBaseOffset(Class<?> arrayType);

    int arrayIndexScale(Class<?> arrayType);

    byte getByte(@Nullable Object base, long offset);

    short getShort(@Nullable Object base, long offset);

    int getInt(@Nullable Object base, long offset);

    long getLong(@Nullable Object base, long offset);

    @Nullable
    Object getReference(@Nullable Object base, long offset);

    void putByte(Object base, long offset, byte value);

    void putShort(Object base, long offset, short value);

    void putInt(Object base, long offset, int value);

    void putLong(Object base, long offset, long value);

    void putReference(Object base, long offset, @Nullable Object value);

    boolean compareAndSetLong(Object base, long offset, long expected, long value);

    void park(boolean absolute, long time);

    void unpark(Object thread);

    void throwException(Throwable thrown);
}
