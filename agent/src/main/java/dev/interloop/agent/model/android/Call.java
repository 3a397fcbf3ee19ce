package dev.interloop.agent.model.android;

import dev.interloop.agent.runtime.Stacks;
import dev.interloop.agent.runtime.Task;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One call to a supplied method. Overloads differ only in which arguments they have, so arguments are found by type.
 *
 * @param parameters the simple names of the parameter types, with commas between
 */
@SuppressWarnings("ArrayRecordComponent") // Calls are never compared.
record Call(
        Task task,
        Class<?> owner,
        String method,
        String parameters,
        @Nullable Object receiver,
        @Nullable Object[] arguments) {
    private static final Map<String, List<String>> PARAMETER_TYPES = new HashMap<>();

    @Nullable
    Object dispatch() {
        return switch (owner.getName()) {
            case "android.os.Handler" -> HandlerCalls.run(this);
            case "android.os.Looper" -> LooperCalls.onLooper(this);
            case "android.os.MessageQueue" -> LooperCalls.onQueue(this);
            case "android.os.Message" -> MessageCalls.run(this);
            case "android.os.Messenger" -> MessengerCalls.run(this);
            case "android.os.HandlerThread" -> HandlerThreadCalls.run(this);
            case "android.os.AsyncTask" -> AsyncTaskCalls.run(this);
            case "android.os.CountDownTimer" -> CountDownTimerPeer.on(this);
            case "android.os.ConditionVariable" -> ConditionVariablePeer.on(this);
            case "android.os.SystemClock" -> SystemCalls.onClock(this);
            case "android.os.Process" -> SystemCalls.onProcess(this);
            default -> SystemCalls.onLog(this);
        };
    }

    /** The same call, made by another task. */
    Call by(Task caller) {
        return new Call(caller, owner, method, parameters, receiver, arguments);
    }

    Platform platform() {
        return Platform.of(owner);
    }

    Object self() {
        return Objects.requireNonNull(receiver);
    }

    private List<String> types() {
        return PARAMETER_TYPES.computeIfAbsent(parameters, names -> List.of(names.split(",", -1)));
    }

    boolean has(String type) {
        return types().contains(type);
    }

    /** The first argument of a type; null if this overload has none. */
    @Nullable
    Object argument(String type) {
        int index = types().indexOf(type);
        return index < 0 ? null : arguments[index];
    }

    Object required(String type) {
        return Objects.requireNonNull(argument(type), () -> type.toLowerCase(Locale.ROOT) + " must not be null");
    }

    @Nullable
    Runnable runnable() {
        return (Runnable) argument("Runnable");
    }

    /** One of the {@code int} arguments, which stand next to each other; zero if this overload has fewer. */
    int integer(int position) {
        int index = types().indexOf("int") + position;
        boolean present = index >= position && index <= types().lastIndexOf("int");
        return present && arguments[index] instanceof Integer value ? value : 0;
    }

    long millis() {
        return argument("long") instanceof Long value ? value : 0;
    }

    boolean flag() {
        return argument("boolean") instanceof Boolean value && value;
    }

    /** Ends the execution: the jar's own code would find none of its state, or would quietly do nothing. */
    Error unsupported() {
        return refused("is not among the Android methods that Interloop supplies. Keep it out of the explored code");
    }

    Error madeOutside() {
        return refused("has an object that was made outside an explored test, or is a spy. Create it inside the test");
    }

    Error refused(String reason) {
        return task.execution.error(
                owner.getName() + "." + method + "(" + parameters + "), called at " + Stacks.caller() + ", " + reason);
    }
}
