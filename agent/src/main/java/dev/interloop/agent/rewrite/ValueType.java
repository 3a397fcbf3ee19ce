package dev.interloop.agent.rewrite;

import dev.interloop.agent.bridge.Internals;

/** What a field or an array element holds. */
public enum ValueType {
    BOOLEAN(boolean[].class),
    BYTE(byte[].class),
    CHAR(char[].class),
    SHORT(short[].class),
    INT(int[].class),
    FLOAT(float[].class),
    LONG(long[].class),
    DOUBLE(double[].class),
    REFERENCE(Object[].class);

    private static final ValueType[] ALL = values();

    private final Class<?> arrayType;
    private final long arrayBase;
    private final int size;

    ValueType(Class<?> arrayType) {
        this.arrayType = arrayType;
        arrayBase = Internals.JVM.arrayBaseOffset(arrayType);
        size = Internals.JVM.arrayIndexScale(arrayType);
    }

    public static ValueType of(String descriptor) {
        int primitive = "ZBCSIFJD".indexOf(descriptor.charAt(0));
        return primitive < 0 ? REFERENCE : ALL[primitive];
    }

    public static ValueType ofElements(Object array) {
        if (array instanceof Object[]) return REFERENCE;
        int type = 0;
        while (ALL[type].arrayType != array.getClass()) type++;
        return ALL[type];
    }

    public int size() {
        return size;
    }

    public long elementOffset(long index) {
        return arrayBase + index * size;
    }

    public long elementIndex(long offset) {
        return (offset - arrayBase) / size;
    }

    /** The raw bits of a primitive. */
    public long load(Object base, long offset) {
        return switch (size) {
            case 1 -> Internals.JVM.getByte(base, offset);
            case 2 -> Internals.JVM.getShort(base, offset);
            case 4 -> Internals.JVM.getInt(base, offset);
            default -> Internals.JVM.getLong(base, offset);
        };
    }

    public void store(Object base, long offset, long bits) {
        switch (size) {
            case 1 -> Internals.JVM.putByte(base, offset, (byte) bits);
            case 2 -> Internals.JVM.putShort(base, offset, (short) bits);
            case 4 -> Internals.JVM.putInt(base, offset, (int) bits);
            default -> Internals.JVM.putLong(base, offset, bits);
        }
    }
}
