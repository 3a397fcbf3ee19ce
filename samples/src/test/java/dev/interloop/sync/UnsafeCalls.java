package dev.interloop.sync;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.dynamic.DynamicType;
import net.bytebuddy.implementation.MethodCall;
import net.bytebuddy.matcher.ElementMatchers;

/** Ordinary calls to {@code sun.misc.Unsafe}. They are generated, since the compiler's warning cannot be suppressed. */
public interface UnsafeCalls {
    long objectFieldOffset(Field field);

    int arrayBaseOffset(Class<?> type);

    int getIntVolatile(Object base, long offset);

    void putOrderedInt(Object base, long offset, int value);

    void putLong(Object base, long offset, long value);

    boolean compareAndSwapInt(Object base, long offset, int expected, int value);

    int getAndAddInt(Object base, long offset, int amount);

    long allocateMemory(long bytes);

    void freeMemory(long address);

    byte getByte(long address);

    void putInt(long address, int value);

    void setMemory(long address, long bytes, byte value);

    void copyMemory(Object source, long from, Object target, long to, long bytes);

    static UnsafeCalls generate() {
        try {
            Class<?> type = Class.forName("sun.misc.Unsafe");
            Field instance = type.getDeclaredField("theUnsafe");
            instance.setAccessible(true);
            DynamicType.Builder<UnsafeCalls> calls =
                    new ByteBuddy().subclass(UnsafeCalls.class).name("generated.Calls");
            for (Method method : UnsafeCalls.class.getMethods()) {
                if (Modifier.isStatic(method.getModifiers())) continue;
                Method target = type.getMethod(method.getName(), method.getParameterTypes());
                calls = calls.method(ElementMatchers.is(method))
                        .intercept(
                                MethodCall.invoke(target).on(instance.get(null)).withAllArguments());
            }
            return calls.make()
                    .load(UnsafeCalls.class.getClassLoader())
                    .getLoaded()
                    .getConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }
}
