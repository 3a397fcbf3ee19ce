package dev.interloop.agent.model.memory;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Op;
import java.lang.reflect.Array;
import org.jspecify.annotations.Nullable;

/** {@code Arrays.fill} of a large range is one step, like a copy: one for each element would use up the budget. */
public final class Fills {
    private static final String FILL = "java/util/Arrays.fill([";

    private Fills() {}

    private static int lengthOf(@Nullable Object array) {
        return array == null ? 0 : Array.getLength(array);
    }

    private static Object fill(Task task, @Nullable Object array, int from, int to, Runnable setFirst) {
        long length = (long) to - from;
        if (array == null || length <= ArrayParts.LARGE || !BulkAccess.holds(array, from, length))
            return Bridge.PROCEED;
        ArrayParts.addRange(new CallStep(task, Op.WRITE, Op.WRITE.site()), array, from, to - from, true);
        setFirst.run();
        for (long done = 1; done < length; done *= 2) {
            System.arraycopy(array, from, array, (int) (from + done), (int) Math.min(done, length - done));
        }
        return array;
    }

    @Intercept(FILL + "JIIJ)V")
    public static Object bitsInRange(Task task, @Nullable Object array, int from, int to, long bits) {
        if (array == null) return Bridge.PROCEED;
        ValueType type = ValueType.ofElements(array);
        return fill(task, array, from, to, () -> type.store(array, type.elementOffset(from), bits));
    }

    @Intercept({FILL + "ZIIZ)V", FILL + "BIIB)V", FILL + "CIIC)V", FILL + "SIIS)V", FILL + "IIII)V"})
    public static Object intsInRange(Task task, @Nullable Object array, int from, int to, int value) {
        return bitsInRange(task, array, from, to, value);
    }

    @Intercept(FILL + "FIIF)V")
    public static Object floatsInRange(Task task, @Nullable Object array, int from, int to, float value) {
        return bitsInRange(task, array, from, to, Float.floatToRawIntBits(value));
    }

    @Intercept(FILL + "DIID)V")
    public static Object doublesInRange(Task task, @Nullable Object array, int from, int to, double value) {
        return bitsInRange(task, array, from, to, Double.doubleToRawLongBits(value));
    }

    @Intercept(FILL + "Ljava/lang/Object;IILjava/lang/Object;)V")
    public static Object objectsInRange(
            Task task, @Nullable Object @Nullable [] array, int from, int to, @Nullable Object value) {
        return array == null ? Bridge.PROCEED : fill(task, array, from, to, () -> array[from] = value);
    }

    @Intercept(FILL + "JJ)V")
    public static Object bits(Task task, @Nullable Object array, long bits) {
        return bitsInRange(task, array, 0, lengthOf(array), bits);
    }

    @Intercept({FILL + "ZZ)V", FILL + "BB)V", FILL + "CC)V", FILL + "SS)V", FILL + "II)V"})
    public static Object ints(Task task, @Nullable Object array, int value) {
        return bits(task, array, value);
    }

    @Intercept(FILL + "FF)V")
    public static Object floats(Task task, @Nullable Object array, float value) {
        return floatsInRange(task, array, 0, lengthOf(array), value);
    }

    @Intercept(FILL + "DD)V")
    public static Object doubles(Task task, @Nullable Object array, double value) {
        return doublesInRange(task, array, 0, lengthOf(array), value);
    }

    @Intercept(FILL + "Ljava/lang/Object;Ljava/lang/Object;)V")
    public static Object objects(Task task, @Nullable Object @Nullable [] array, @Nullable Object value) {
        return objectsInRange(task, array, 0, lengthOf(array), value);
    }
}
