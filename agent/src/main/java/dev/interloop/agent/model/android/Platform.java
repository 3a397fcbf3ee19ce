package dev.interloop.agent.model.android;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.runtime.Task;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The Android classes of one class loader, and its main looper. */
final class Platform {
    /** The methods that the model calls as the program would, because a subclass or a mock may stand behind them. */
    enum Virtual {
        DISPATCH_MESSAGE("os.Handler", "dispatchMessage", 1),
        HANDLE_MESSAGE("os.Handler", "handleMessage", 1),
        SEND_MESSAGE("os.Handler", "sendMessage", 1),
        SEND_MESSAGE_DELAYED("os.Handler", "sendMessageDelayed", 2),
        SEND_MESSAGE_AT_TIME("os.Handler", "sendMessageAtTime", 2),
        CALLBACK("os.Handler$Callback", "handleMessage", 1),
        QUEUE_IDLE("os.MessageQueue$IdleHandler", "queueIdle", 0),
        ON_LOOPER_PREPARED("os.HandlerThread", "onLooperPrepared", 0),
        GET_LOOPER("os.HandlerThread", "getLooper", 0),
        RUN("os.HandlerThread", "run", 0),
        DO_IN_BACKGROUND("os.AsyncTask", "doInBackground", 1),
        ON_PRE_EXECUTE("os.AsyncTask", "onPreExecute", 0),
        ON_PROGRESS_UPDATE("os.AsyncTask", "onProgressUpdate", 1),
        ON_POST_EXECUTE("os.AsyncTask", "onPostExecute", 1),
        ON_CANCELLED_WITH_RESULT("os.AsyncTask", "onCancelled", 1),
        ON_CANCELLED("os.AsyncTask", "onCancelled", 0),
        ON_TICK("os.CountDownTimer", "onTick", 1),
        ON_FINISH("os.CountDownTimer", "onFinish", 0),
        CLONE_BUNDLE("os.Bundle", "clone", 0),
        PRINTLN("util.Printer", "println", 1);

        private final String owner;
        private final String name;
        private final int parameters;

        Virtual(String owner, String name, int parameters) {
            this.owner = owner;
            this.name = name;
            this.parameters = parameters;
        }
    }

    private static final Class<?> UNSAFE = Internals.type("jdk.internal.misc.Unsafe");
    private static final MethodHandle ALLOCATE = Internals.method(UNSAFE, "allocateInstance", Class.class)
            .bindTo(Internals.field(UNSAFE, Internals.offset(UNSAFE, "theUnsafe"), Object.class));
    private static final ClassValue<Platform> BY_CLASS = new ClassValue<>() {
        @Override
        protected Platform computeValue(Class<?> type) {
            Class<?> looper = load(type, "os.Looper");
            return type == looper ? new Platform(looper) : get(looper);
        }
    };

    final Class<?> looperType;
    final Class<?> queueType;
    final Class<?> handlerType;
    final Class<?> messageType;
    final MessageFields messageFields;
    final MainThread mainThread = new MainThread();

    private final Map<Virtual, Method> methods = new EnumMap<>(Virtual.class);
    private final Map<Virtual, MethodHandle> handles = new EnumMap<>(Virtual.class);
    private final Map<Class<?>, Map<Virtual, Boolean>> overridden = new HashMap<>();
    private @Nullable LooperPeer main;

    private Platform(Class<?> looperType) {
        this.looperType = looperType;
        queueType = type("os.MessageQueue");
        handlerType = type("os.Handler");
        messageType = type("os.Message");
        messageFields = new MessageFields(messageType);
    }

    static Platform of(Class<?> androidClass) {
        return BY_CLASS.get(androidClass);
    }

    private static Class<?> load(Class<?> neighbour, String name) {
        try {
            return Class.forName("android." + name, false, neighbour.getClassLoader());
        } catch (ClassNotFoundException e) {
            throw new IllegalStateException("the Android jar on the class path lacks android." + name, e);
        }
    }

    Class<?> type(String name) {
        return load(looperType, name);
    }

    /** One object for all executions, so that a static field may keep it. Its queue is new in each. */
    LooperPeer mainLooper() {
        if (main == null) main = LooperPeer.main(this, mainThread.thread);
        return main;
    }

    /** An instance whose constructor has not run. */
    static Object allocate(Class<?> type) {
        try {
            return (Object) ALLOCATE.invokeExact(type);
        } catch (Throwable thrown) {
            throw Task.rethrow(thrown);
        }
    }

    /** Calls the program, with the receiver first among the arguments. */
    @Nullable
    Object invoke(Task task, Virtual method, @Nullable Object... arguments) {
        MethodHandle handle = handles.computeIfAbsent(method, this::link);
        return asProgram(task, () -> (Object) handle.invokeExact(arguments));
    }

    /** Runs the program's code; inside a class initialiser it stays unrecorded. */
    static @Nullable Object asProgram(Task task, Task.Call<@Nullable Object> code) {
        if (!task.muted()) return task.<@Nullable Object>call(code);
        try {
            return code.call();
        } catch (Throwable thrown) {
            throw Task.rethrow(thrown);
        }
    }

    private MethodHandle link(Virtual virtual) {
        Method method = declared(virtual);
        int count = virtual.parameters + 1;
        return Internals.method(method.getDeclaringClass(), method.getName(), method.getParameterTypes())
                .asFixedArity()
                .asType(MethodType.genericMethodType(count))
                .asSpreader(Object[].class, count);
    }

    private Method declared(Virtual virtual) {
        return methods.computeIfAbsent(
                virtual,
                wanted -> Stream.of(type(wanted.owner).getDeclaredMethods())
                        .filter(each ->
                                each.getName().equals(wanted.name) && each.getParameterCount() == wanted.parameters)
                        .findFirst()
                        .orElseThrow());
    }

    /** Whether the object's class overrides a public method. */
    boolean overrides(Object object, Virtual virtual) {
        return overridden
                .computeIfAbsent(object.getClass(), type -> new EnumMap<>(Virtual.class))
                .computeIfAbsent(virtual, wanted -> isOverridden(object.getClass(), declared(wanted)));
    }

    private static boolean isOverridden(Class<?> type, Method method) {
        try {
            return !type.getMethod(method.getName(), method.getParameterTypes()).equals(method);
        } catch (NoSuchMethodException | LinkageError e) {
            // Some other method mentions a class that is missing. Calling through the object is always right.
            return true;
        }
    }
}
